import type { CheckedMesh } from '../mesh/mesh.js';
import type { CurvedSource } from './constraints/curved.js';
import type { PeriodicSource } from './constraints/twins.js';
import type { ErrorSource } from './error/cell-error.js';

/** Bits of `Problem.traits`. */
export const FROZEN = 1;
export const CURVED = 2;

/** Entity e of the features becomes 2e in a draft, and 2e + 1 where it is frozen. */
export const featureEntity = (draftEntity: number): number => draftEntity >> 1;

/** What stays the same while a mesh is remeshed, as plain data. */
export interface Problem {
  /** The input mesh. Tensors are always looked up here, so they do not diffuse as vertices move. */
  background: Pick<CheckedMesh, 'dim' | 'points' | 'cells' | 'neighbours'>;
  logMetric: Float64Array;
  /** Present while the error itself is worked on. */
  error?: ErrorSource;
  curved?: CurvedSource;
  periodic?: PeriodicSource[];
  /** For each entity, by dimension from 1. */
  traits: Uint8Array[];
}
