// Slow, plain reference computations on one simplex, given as an array of points.
import { determinant, EigenvalueDecomposition, inverse, Matrix, QrDecomposition } from 'ml-matrix';
import { SIMPLEX_EDGES } from '../../src/mesh/simplex.js';

export const range = (n) => [...Array(n).keys()];
export const sum = (list) => list.reduce((a, b) => a + b, 0);
export const minus = (a, b) => a.map((x, i) => x - b[i]);
export const dot = (a, b) => sum(a.map((x, i) => x * b[i]));
export const times = (matrix, v) => matrix.to2DArray().map((row) => dot(row, v));
export const packed = (matrix) => range(matrix.rows).flatMap((i) => range(i + 1).map((j) => matrix.get(i, j)));
export const eigenvalues = (matrix) =>
  new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues.toSorted((a, b) => a - b);

export function matrixFunction(matrix, f) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return eigenvectorMatrix.mmul(Matrix.diag(realEigenvalues.map(f))).mmul(eigenvectorMatrix.transpose());
}

export function edgesOf(points) {
  const ends = SIMPLEX_EDGES[points.length - 1];
  return range(ends.length / 2).map((k) => minus(points[ends[2 * k + 1]], points[ends[2 * k]]));
}

const affine = (points) => new Matrix(points.map((p) => [1, ...p]));
export const volumeOf = (points) => determinant(affine(points)) / (points.length === 3 ? 2 : 6);
/** Row i is the gradient of barycentric coordinate i. */
export const shapeGradients = (points) => inverse(affine(points)).removeRow(0).transpose();

export function randomRotation(dim, random) {
  const q = new QrDecomposition(Matrix.rand(dim, dim, { random }).sub(0.5)).orthogonalMatrix;
  return determinant(q) < 0 ? q.mulColumn(0, -1) : q;
}

/** Eigenvalues spread over `decades`, of either sign if `signed`. */
export function randomTensor(dim, random, { decades = 2, signed = false } = {}) {
  const values = range(dim).map(() => (signed && random() < 0.5 ? -1 : 1) * 10 ** (decades * (random() - 0.5)));
  const q = randomRotation(dim, random);
  return q.mmul(Matrix.diag(values)).mmul(q.transpose());
}

/** Positively oriented, and stretched by up to 10^decades. */
export function randomSimplex(dim, random, decades = 2) {
  const stretch = randomTensor(dim, random, { decades });
  const points = range(dim + 1).map(() => times(stretch, range(dim).map(random)));
  return volumeOf(points) > 0 ? points : [points[1], points[0], ...points.slice(2)];
}

/** The error of interpolating ½ xᵀHx, and its gradient, as functions of barycentric coordinates. */
export function interpolationError(points, hessian) {
  const u = (x) => dot(x, times(hessian, x)) / 2;
  const nodal = points.map(u);
  const slope = times(shapeGradients(points).transpose(), nodal);
  const place = (weights) => points[0].map((_, axis) => sum(points.map((p, i) => weights[i] * p[axis])));
  return {
    value: (weights) => dot(weights, nodal) - u(place(weights)),
    gradient: (weights) => minus(slope, times(hessian, place(weights))),
  };
}

/** The largest sqrt(∇eᵀB∇e); it is convex, so a vertex has it. */
export function largestGradientError(points, hessian, diffusion = Matrix.eye(hessian.rows)) {
  const { gradient } = interpolationError(points, hessian);
  const atVertices = points.map((_, i) => gradient(points.map((_, j) => +(i === j))));
  return Math.sqrt(Math.max(...atVertices.map((g) => dot(g, times(diffusion, g)))));
}

const GAUSS = [-1, 1].flatMap((side) =>
  [-1, 1].map((k) => ({
    x: (1 + side * Math.sqrt(3 / 7 + (k * 2 * Math.sqrt(1.2)) / 7)) / 2,
    weight: (18 - k * Math.sqrt(30)) / 72,
  })),
);

/** Gauss's four-point rule on a collapsed cube: exact to degree 5. */
export function integrate(points, f) {
  const over = (weights, left) =>
    weights.length === points.length - 1
      ? f([...weights, left])
      : left * sum(GAUSS.map(({ x, weight }) => weight * over([...weights, left * x], left * (1 - x))));
  return over([], 1) * Math.abs(determinant(affine(points)));
}

/** The largest |f| on a barycentric lattice of n steps. */
export function latticeMax(corners, n, f) {
  const over = (weights, left) =>
    weights.length === corners - 1
      ? Math.abs(f([...weights, left / n]))
      : Math.max(...range(left + 1).map((i) => over([...weights, i / n], left - i)));
  return over([], n);
}
