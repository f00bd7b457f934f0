import { mapEigenvalues } from '../math/symmetric.js';
import { ELEMENT_KINDS } from '../mesh/elements.js';
import type { Mesh } from '../mesh/mesh.js';
import { cellDimension } from '../mesh/split.js';

/** Symmetric tensors in the dimension of the mesh's points: one for each vertex, for each cell, or for the mesh. */
export interface Tensors {
  values: Float64Array;
  per: 'vertex' | 'cell' | 'mesh';
}

/** All that measures are computed from. Cells may be of any kinds of one dimension, and inverted or flat. */
export interface ScoringProblem {
  mesh: Mesh;
  /** Without one, bounds are those for a curvature of at most 1 in every direction. */
  hessian?: Tensors;
  /** |H|, where `withHessian` found it worth working out ahead. */
  absoluteHessian?: Tensors;
  /** Positive definite, like `metric`. The identity if absent. */
  diffusion?: Tensors;
  metric?: Tensors;
  /** Whether sound cells are listed clockwise (left-handed in 3D). */
  clockwise?: boolean;
  /** The two measures of `harmonicMean`, and the weight of the first. */
  harmonicMean?: { first: string; second: string; weight: number };
}

/** In 3D |H| is costly, and some twenty tetrahedra share each vertex. */
export function withHessian(problem: ScoringProblem, hessian: Tensors | undefined): ScoringProblem {
  if (!hessian || cellDimension(problem.mesh) === 2) return { ...problem, hessian };
  return { ...problem, hessian, absoluteHessian: { ...hessian, values: mapEigenvalues(3, hessian.values, Math.abs) } };
}

/** For each kind: whether its corners make a triangle or a tetrahedron. */
export const IS_SIMPLEX: boolean[] = ELEMENT_KINDS.map(
  ({ linear }) => linear === 'triangle' || linear === 'tetrahedron',
);

/** For each kind: how many of its nodes are corners. */
export const CORNER_COUNT: number[] = ELEMENT_KINDS.map(
  ({ linear }) => ELEMENT_KINDS.find(({ name }) => name === linear)!.nodes,
);
