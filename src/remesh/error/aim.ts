import { ENERGY, GRADIENT, H1, L1, L2, LINF } from '../../kernel/shared.js';
import type { Objective } from '../../metric/error-model.js';

export const ERROR_CODES: Record<Objective, number> = { L1, L2, Linf: LINF, H1, energy: ENERGY, gradient: GRADIENT };

export interface ErrorMeasure {
  kind: Objective;
  /** The tolerance, if any. */
  limit?: number;
}

export interface Restraints {
  qualityFloor: number;
  /** From 0 to 1: how far a regular shape in the metric counts against the error. */
  conditioning: number;
  /** The one in force, given or not. */
  minSize: number;
  /** The limits that the caller set. With `inRows`, those on size vary, and are in the error's rows. */
  given?: { minSize?: number; maxSize?: number; maxAspect?: number; inRows: boolean };
}

export interface ErrorAim extends Restraints {
  /** One norm, or pointwise errors of which the largest against its limit counts. */
  measures: ErrorMeasure[];
}
