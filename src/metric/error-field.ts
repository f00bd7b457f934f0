import type { Norm } from './error-model.js';

/**
 * What the error of any mesh of the domain is computed from. It is nodal on the input mesh, and never changes. The
 * lists have one entry for each component of each field.
 */
export interface ErrorField {
  readonly norm: Norm;
  /** Signed, in the field's own units. */
  readonly hessians: readonly Float64Array[];
  /** Absent for a supplied Hessian. Zeros for a component that is linear throughout. */
  readonly gradients?: readonly Float64Array[];
  /** What each is multiplied by to be comparable with the others: its field's weight over its field's range. */
  readonly weights: readonly number[];
  /** What each is multiplied by before its error is reported or held against a tolerance: its field's weight. */
  readonly toleranceWeights: readonly number[];
  /** Set for the energy norm. */
  readonly diffusion?: Float64Array;
  readonly source: 'supplied' | 'estimated';
  /** Whether the mesh is to be finished by working on each cell's error. */
  readonly minimise: boolean;
}
