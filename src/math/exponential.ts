/**
 * Replaces the symmetric tensor at `t[at]` with its exponential. The remesher does this for every point that it
 * places, so it avoids the eigendecomposition.
 */
export function exponentiate(dim: number, t: Float64Array, at: number): void {
  if (dim === 2) exponentiate2(t, at);
  else exponentiate3(t, at);
}

function exponentiate2(t: Float64Array, at: number): void {
  const mean = (t[at] + t[at + 2]) / 2,
    half = (t[at] - t[at + 2]) / 2,
    xy = t[at + 1];
  const radius = Math.sqrt(half * half + xy * xy);
  const small = Math.exp(mean - radius);
  const slope = radius > 1e-8 ? (Math.exp(mean + radius) - small) / (2 * radius) : small;
  // One of radius ± half cancels, which would lose the small eigenvalue of a stretched tensor.
  const sum = radius + Math.abs(half),
    difference = sum > 0 ? (xy * xy) / sum : 0;
  t[at] = small + slope * (half > 0 ? sum : difference);
  t[at + 1] = slope * xy;
  t[at + 2] = small + slope * (half > 0 ? difference : sum);
}

const TAYLOR_TERMS = 12;

/** Scaling and squaring. The series is summed as a + bA + cA², since a traceless A has A³ = pA + q. */
function exponentiate3(t: Float64Array, at: number): void {
  const mean = (t[at] + t[at + 2] + t[at + 5]) / 3;
  let xx = t[at] - mean,
    xy = t[at + 1],
    yy = t[at + 2] - mean,
    xz = t[at + 3],
    yz = t[at + 4],
    zz = t[at + 5] - mean;
  let p = (xx * xx + yy * yy + zz * zz) / 2 + xy * xy + xz * xz + yz * yz;
  let squarings = 0,
    shrink = 1;
  for (; p > 0.5 && squarings < 16; squarings++) {
    p /= 4;
    shrink /= 2;
  }
  xx *= shrink;
  xy *= shrink;
  yy *= shrink;
  xz *= shrink;
  yz *= shrink;
  zz *= shrink;
  const q = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  let a = 1,
    b = 0,
    c = 0;
  for (let n = TAYLOR_TERMS; n > 0; n--) {
    const inverse = 1 / n,
      top = c * inverse;
    c = b * inverse;
    b = a * inverse + top * p;
    a = 1 + top * q;
  }
  for (let step = 0; step <= squarings; step++) {
    const sxx = a + b * xx + c * (xx * xx + xy * xy + xz * xz),
      sxy = b * xy + c * (xx * xy + xy * yy + xz * yz);
    const syy = a + b * yy + c * (xy * xy + yy * yy + yz * yz),
      sxz = b * xz + c * (xx * xz + xy * yz + xz * zz);
    const syz = b * yz + c * (xy * xz + yy * yz + yz * zz);
    zz = a + b * zz + c * (xz * xz + yz * yz + zz * zz);
    xx = sxx;
    xy = sxy;
    yy = syy;
    xz = sxz;
    yz = syz;
    a = b = 0;
    c = 1;
  }
  const size = Math.exp(mean);
  t[at] = size * xx;
  t[at + 1] = size * xy;
  t[at + 2] = size * yy;
  t[at + 3] = size * xz;
  t[at + 4] = size * yz;
  t[at + 5] = size * zz;
}
