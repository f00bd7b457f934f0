// Shewchuk's bounds on the error of the interpolated gradient. One formula covers his isotropic, anisotropic,
// superaccurate and skewed cases: the error at the incentre, plus how much it can grow on the way to a vertex.
// `forms` holds aᵀ Ct a for each edge vector a, and `curvature` the largest eigenvalue of Ct.
import { dot } from '../math/vectors.js';
import { absolute, crossLength, imageLength, newTensor } from './cell-tensor.js';
import { circumradius } from './simplex-geometry.js';
import { type Simplex, total } from './simplex.js';

const reaches = new Float64Array(6);
const growth = new Float64Array(4);
const scratchForms = new Float64Array(6);
const magnitude = newTensor();

/** The bound at the incentre. */
export function incentreBound({ dim, volume, sides, sideSum, ends, edgeCount }: Simplex, forms: Float64Array): number {
  if (volume === 0) return Infinity;
  let sum = 0;
  for (let k = 0; k < edgeCount; k++) sum += sides[ends[2 * k]] * sides[ends[2 * k + 1]] * forms[k];
  return sum / (2 * dim * Math.abs(volume) * sideSum);
}

/** `reaches` bounds the change of the gradient along each edge. */
function boundWithReaches(shape: Simplex, forms: Float64Array): number {
  if (shape.volume === 0) return Infinity;
  const { sides, ends } = shape;
  growth[0] = growth[1] = growth[2] = growth[3] = 0;
  for (let k = 0; k < shape.edgeCount; k++) {
    growth[ends[2 * k]] += sides[ends[2 * k + 1]] * reaches[k];
    growth[ends[2 * k + 1]] += sides[ends[2 * k]] * reaches[k];
  }
  return incentreBound(shape, forms) + Math.max(growth[0], growth[1], growth[2], growth[3]) / shape.sideSum;
}

function setReaches({ edgeCount }: Simplex, forms: Float64Array, curvature: number): void {
  for (let k = 0; k < edgeCount; k++) reaches[k] = Math.sqrt(curvature * forms[k]);
}

export function gradientBound(shape: Simplex, forms: Float64Array, curvature: number): number {
  setReaches(shape, forms, curvature);
  return boundWithReaches(shape, forms);
}

/** The smooth bound of Table 3. */
export function weakGradientBound(shape: Simplex, forms: Float64Array, curvature: number): number {
  setReaches(shape, forms, curvature);
  return incentreBound(shape, forms) + total(reaches, shape.edgeCount) / shape.dim;
}

/** For a Hessian that is constant in the cell. */
export function superaccurateBound(shape: Simplex, hessian: Float64Array): number {
  absolute(shape.dim, hessian, magnitude);
  for (let k = 0; k < shape.edgeCount; k++) reaches[k] = imageLength(hessian, shape.edges, 3 * k);
  return boundWithReaches(shape, shape.edgeForms(magnitude, scratchForms));
}

/** The three edges of the face opposite each vertex of a tetrahedron. */
const EDGES_OF_FACE = Int8Array.of(3, 4, 5, 1, 2, 5, 0, 2, 4, 0, 1, 3);

/** The largest gradient error among the paraboloids, saddles and cylinders of curvature 1 in §2.4. */
export function isotropicLowerBound(shape: Simplex): number {
  const { dim, sides, ends, lengths, edges, normals } = shape;
  const volume = Math.abs(shape.volume);
  let most = circumradius(shape);
  if (volume === 0) return most;
  for (let k = 0; k < shape.edgeCount; k++) {
    const i = ends[2 * k],
      j = ends[2 * k + 1];
    // sqrt(ℓ² - a²) is the edge's shadow on the side opposite one of its ends.
    most = Math.max(most, crossLength(edges, 3 * k, normals, 3 * i) / sides[i]);
    most = Math.max(most, crossLength(edges, 3 * k, normals, 3 * j) / sides[j]);
    if (dim === 2) most = Math.max(most, (2 * volume) / lengths[k]);
    else {
      const twist = crossLength(edges, 3 * k, edges, 15 - 3 * k);
      most = Math.max(most, (sides[i] * sides[j] * twist) / (3 * volume * shape.squares[5 - k]));
    }
  }
  for (let at = 0; dim === 3 && at < 12; at++) {
    most = Math.max(most, (2 * sides[(at / 3) | 0]) / lengths[EDGES_OF_FACE[at]]);
  }
  return most;
}

const slopes = new Float64Array(12);

/** d·V·∇e at each vertex, up to its sign, for the error with edge values `d`. The result is reused by the next call. */
export function scaledErrorGradients({ normals, ends, edgeCount }: Simplex, d: Float64Array): Float64Array {
  for (let k = 0; k < 12; k++) slopes[k] = 0;
  for (let k = 0; k < edgeCount; k++) {
    const i = 3 * ends[2 * k],
      j = 3 * ends[2 * k + 1];
    for (let axis = 0; axis < 3; axis++) {
      slopes[i + axis] += d[k] * normals[j + axis];
      slopes[j + axis] += d[k] * normals[i + axis];
    }
  }
  return slopes;
}

/** The exact largest |∇e|. ∇e is linear, so a vertex has it. */
export function maxGradientError(shape: Simplex, d: Float64Array): number {
  if (shape.volume === 0) return Infinity;
  const gradients = scaledErrorGradients(shape, d);
  let most = 0;
  for (let at = 0; at <= 3 * shape.dim; at += 3) most = Math.max(most, dot(gradients, at, gradients, at));
  return Math.sqrt(most) / Math.abs(shape.dim * shape.volume);
}
