import type { VertexLists } from '../mesh/adjacency.js';
import type { OpenedMesh } from '../recovery/regions.js';
import type { Unresolved } from '../recovery/unresolved.js';
import { ERROR_MODELS, type Norm, type Objective } from './error-model.js';
import type { SizeBounds } from './size-bounds.js';

/** The data behind one component's derivatives, against which an estimate is checked. */
export interface NodalSolution extends Unresolved {
  readonly values: Float64Array;
  readonly range: number;
  /** Differences up to this are noise or rounding. */
  readonly floor: number;
}

/** Where the error counts more, or less. */
export interface ErrorWeighting {
  /** Multiplies the error. */
  readonly errorWeight?: Float64Array;
  /** Multiplies an area in an integral: the length of the circle that a point of an axisymmetric mesh stands for. */
  readonly circumference?: Float64Array;
}

/**
 * What the error of any mesh of the domain is computed from. It is nodal on the opened input mesh, and never changes.
 * The lists have one entry for each component of each field.
 */
export interface ErrorField extends ErrorWeighting {
  readonly opened: OpenedMesh;
  readonly around: VertexLists;
  readonly norm: Norm;
  /** Signed, in the field's own units. */
  readonly hessians: readonly Float64Array[];
  /** These two are absent for a supplied Hessian. Gradients are zeros for a component that is linear throughout. */
  readonly gradients?: readonly Float64Array[];
  readonly solutions?: readonly NodalSolution[];
  /** Set for quadratic elements, whose error they give. */
  readonly thirdDerivatives?: readonly Float64Array[];
  /** What each is multiplied by to be comparable with the others: its field's weight over its field's range. */
  readonly weights: readonly number[];
  /** What each is multiplied by before its error is reported or held against a tolerance: its field's weight. */
  readonly toleranceWeights: readonly number[];
  /** Set for the energy norm. */
  readonly diffusion?: Float64Array;
  readonly source: 'supplied' | 'estimated';
  /** Whether the mesh is to be finished by working on each cell's error. */
  readonly minimise: boolean;
  /** Set where they vary from vertex to vertex. The error stage must keep within them. */
  readonly sizeBounds?: SizeBounds;
  /** With an adjoint: the field whose squared norm is the error in the goal. */
  readonly goal?: ErrorField;
}

/**
 * What a cell's error in this norm is multiplied by at each vertex: its square, where squares are summed. Undefined
 * if that is 1 everywhere.
 */
export function errorFactors(
  { errorWeight, circumference }: ErrorWeighting,
  kind: Objective,
): Float64Array | undefined {
  const { pointwise, power } = ERROR_MODELS[kind];
  if (pointwise) return errorWeight;
  return (errorWeight ?? circumference)?.map((_, v) => (errorWeight?.[v] ?? 1) ** power * (circumference?.[v] ?? 1));
}
