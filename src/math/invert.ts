/** Inverts a small matrix by Gauss-Jordan elimination; small enough not to load a matrix library on every start. */
export function invert(matrix: number[][]): number[][] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => (i === j ? 1 : 0))]);
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    const leading = rows[pivot].map((entry, _, row) => entry / row[k]);
    rows[pivot] = rows[k];
    for (let i = 0; i < size; i++) {
      rows[i] = i === k ? leading : rows[i].map((entry, j, row) => entry - row[k] * leading[j]);
    }
  }
  return rows.map((row) => row.slice(size));
}
