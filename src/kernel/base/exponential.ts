import { Doubles } from './memory';

/**
 * Replaces a symmetric tensor with its exponential, and returns the root of its determinant. This is done for every
 * point that is tried, so it avoids the eigendecomposition.
 */
export function exponentiate(t: Doubles): f64 {
  return DIM === 2 ? exponentiateInPlane(t) : exponentiateInSpace(t);
}

function exponentiateInPlane(t: Doubles): f64 {
  const mean = (t[0] + t[2]) / 2,
    half = (t[0] - t[2]) / 2,
    xy = t[1];
  const radius = sqrt(half * half + xy * xy);
  const size = Math.exp(mean),
    stretch = Math.exp(radius),
    small = size / stretch;
  const slope = radius > 1e-8 ? (size * stretch - small) / (2 * radius) : small;
  // One of radius ± half cancels, which would lose the small eigenvalue of a stretched tensor.
  const sum = radius + abs(half),
    difference = sum > 0 ? (xy * xy) / sum : 0;
  t[0] = small + slope * (half > 0 ? sum : difference);
  t[1] = slope * xy;
  t[2] = small + slope * (half > 0 ? difference : sum);
  return size;
}

const TAYLOR_TERMS = 12;
const RECIPROCALS = changetype<Doubles>(
  memory.data<f64>([0, 1, 1 / 2, 1 / 3, 1 / 4, 1 / 5, 1 / 6, 1 / 7, 1 / 8, 1 / 9, 1 / 10, 1 / 11, 1 / 12]),
);

/**
 * Scaling and squaring (Moler and Van Loan, "Nineteen dubious ways to compute the exponential of a matrix", 1978). The
 * series is summed as a + bA + cA², since a traceless A has A³ = pA + q.
 */
function exponentiateInSpace(t: Doubles): f64 {
  const mean = (t[0] + t[2] + t[5]) / 3;
  let xx = t[0] - mean,
    xy = t[1],
    yy = t[2] - mean,
    xz = t[3],
    yz = t[4],
    zz = t[5] - mean;
  let p = (xx * xx + yy * yy + zz * zz) / 2 + xy * xy + xz * xz + yz * yz;
  let squarings = 0,
    shrink = 1.0;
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
  let a = 1.0,
    b = 0.0,
    c = 0.0;
  for (let n = TAYLOR_TERMS; n > 0; n--) {
    const top = c * RECIPROCALS[n];
    c = b * RECIPROCALS[n];
    b = a * RECIPROCALS[n] + top * p;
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
  t[0] = size * xx;
  t[1] = size * xy;
  t[2] = size * yy;
  t[3] = size * xz;
  t[4] = size * yz;
  t[5] = size * zz;
  return size * sqrt(size);
}
