import { mapEigenvalues } from '../math/symmetric.js';
import { ELEMENT_KINDS, type Elements } from '../mesh/elements.js';
import type { Mesh } from '../mesh/mesh.js';
import { cornerNodes } from '../mesh/sides.js';
import { cellDimension } from '../mesh/split.js';

/** Symmetric tensors in the dimension of the mesh's points: one for each vertex, for each cell, or for the mesh. */
export interface Tensors {
  values: Float64Array;
  per: 'vertex' | 'cell' | 'mesh';
  /** Where regions have their own tensors at the vertices that they share: the row for each node of each cell. */
  rows?: Int32Array;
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
  /** For an axisymmetric mesh: each vertex's distance from the axis. */
  radii?: Float64Array;
  /** Whether sound cells are listed clockwise (left-handed in 3D). */
  clockwise?: boolean;
  /** Where simplices are listed either way round: 1 for each that is sound when clockwise. Overrides `clockwise`. */
  mirrored?: Uint8Array;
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

/** The mean radius of a cell's corners. */
export function centreRadius(radii: Float64Array, cells: Elements, cell: number): number {
  const corners = cornerNodes(cells, cell);
  return corners.reduce((sum, v) => sum + radii[v], 0) / corners.length;
}
