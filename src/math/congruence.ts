/**
 * Writes A T Aᵀ for a symmetric tensor T and a full matrix A, stored row by row; or Aᵀ T A if `transposed`.
 * `out` may be `t`.
 */
export function congruence(
  dim: number,
  a: Float64Array,
  transposed: boolean,
  t: Float64Array,
  at: number,
  out: Float64Array,
  outAt: number,
): void {
  const row = transposed ? 1 : dim,
    column = transposed ? dim : 1;
  const xx = t[at],
    xy = t[at + 1],
    yy = t[at + 2];
  if (dim === 2) {
    const x0 = xx * a[0] + xy * a[column],
      y0 = xy * a[0] + yy * a[column];
    out[outAt] = a[0] * x0 + a[column] * y0;
    out[outAt + 1] = a[row] * x0 + a[3] * y0;
    out[outAt + 2] = a[row] * (xx * a[row] + xy * a[3]) + a[3] * (xy * a[row] + yy * a[3]);
    return;
  }
  const xz = t[at + 3],
    yz = t[at + 4],
    zz = t[at + 5];
  for (let i = 0; i < 3; i++) {
    const ax = a[row * i],
      ay = a[row * i + column],
      az = a[row * i + 2 * column];
    const x = xx * ax + xy * ay + xz * az,
      y = xy * ax + yy * ay + yz * az,
      z = xz * ax + yz * ay + zz * az;
    for (let j = 0; j <= i; j++) out[outAt++] = a[row * j] * x + a[row * j + column] * y + a[row * j + 2 * column] * z;
  }
}
