// Small symmetric systems, with the lower triangle packed row by row: the layout of tensors, at any size.

/**
 * Writes L, with L Lᵀ = A, to `factor`. Returns the least share of a diagonal entry that elimination leaves: 1 for a
 * diagonal matrix, near 0 for a nearly singular one, and 0 (with `factor` unfinished) unless A is positive definite.
 */
export function cholesky(size: number, matrix: Float64Array, at: number, factor: Float64Array): number {
  let least = 1;
  for (let i = 0, row = 0; i < size; row += ++i) {
    const diagonal = matrix[at + row + i];
    let pivot = diagonal;
    for (let j = 0, other = 0; j < i; other += ++j) {
      let sum = matrix[at + row + j];
      for (let k = 0; k < j; k++) sum -= factor[row + k] * factor[other + k];
      sum /= factor[other + j];
      factor[row + j] = sum;
      pivot -= sum * sum;
    }
    if (!(pivot > 0)) return 0;
    if (pivot < least * diagonal) least = pivot / diagonal;
    factor[row + i] = Math.sqrt(pivot);
  }
  return least;
}

/** Replaces x with L⁻¹ x. */
export function solveLower(size: number, factor: Float64Array, x: Float64Array): void {
  for (let i = 0, row = 0; i < size; row += ++i) {
    let sum = x[i];
    for (let k = 0; k < i; k++) sum -= factor[row + k] * x[k];
    x[i] = sum / factor[row + i];
  }
}

/** Replaces x with L⁻ᵀ x. */
export function solveUpper(size: number, factor: Float64Array, x: Float64Array): void {
  for (let i = size - 1, row = (i * size) / 2; i >= 0; row -= i--) {
    const value = (x[i] /= factor[row + i]);
    for (let k = 0; k < i; k++) x[k] -= factor[row + k] * value;
  }
}

/** Writes L⁻¹ as a full matrix, row by row. */
export function invertLower(size: number, factor: Float64Array, inverse: Float64Array): void {
  for (let i = 0, row = 0; i < size; row += ++i) {
    for (let j = 0; j < size; j++) {
      let sum = i === j ? 1 : 0;
      for (let k = j; k < i; k++) sum -= factor[row + k] * inverse[size * k + j];
      inverse[size * i + j] = sum / factor[row + i];
    }
  }
}

/** Writes L as a full matrix, row by row. */
export function expandLower(size: number, factor: Float64Array, full: Float64Array): void {
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j < size; j++) full[size * i + j] = j <= i ? factor[at++] : 0;
  }
}
