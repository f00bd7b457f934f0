import { Eigen, tensorIndex } from '../../src/math/symmetric.js';

export const tensorAt = (dim, tensors, v) => tensors.subarray(3 * (dim - 1) * v, 3 * (dim - 1) * (v + 1));

/** aᵀ T a. */
export const quadraticForm = (tensor, a) =>
  a.reduce((sum, x, i) => sum + a.reduce((row, y, j) => row + x * y * tensor[tensorIndex(i, j)], 0), 0);

/** The sizes that a nodal metric asks for at a vertex, smallest first. */
export function sizesAt(dim, metric, v) {
  const eigen = new Eigen(dim);
  eigen.decompose(tensorAt(dim, metric, v), 0);
  return Array.from(eigen.values, (value) => value ** -0.5).sort((a, b) => a - b);
}

/** An Eigen with random axes, whose `values` the caller sets. */
export function randomAxes(dim, random) {
  const eigen = new Eigen(dim);
  eigen.decompose(
    Float64Array.from({ length: 6 }, () => random() - 0.5),
    0,
  );
  return eigen;
}

/** A tensor with these eigenvalues along random axes. */
export function randomTensor(values, random) {
  const eigen = randomAxes(values.length, random);
  const tensor = new Float64Array(3 * (values.length - 1));
  eigen.values.set(values);
  eigen.compose(tensor, 0);
  return tensor;
}
