/** For each vertex of a tetrahedron, the edges to the other three in their order. See SIMPLEX_EDGES. */
const EDGES_AT = Int8Array.of(0, 1, 2, 0, 3, 4, 1, 3, 5, 2, 4, 5);
/** The Jacobian times the gradient of each barycentric coordinate. */
const slopes = new Float64Array(12);

/**
 * The largest |∇e| on a simplex whose edges bend by `d`, as in scoring/quadratic-error. ∇e is linear, so that is at a
 * vertex i, where it is Σ dᵢⱼ ∇λⱼ.
 */
export function largestGradientError(
  dim: number,
  d: Float64Array,
  p: Float64Array,
  a: number,
  b: number,
  c: number,
  e: number,
): number {
  const ux = p[dim * b] - p[dim * a],
    uy = p[dim * b + 1] - p[dim * a + 1];
  const vx = p[dim * c] - p[dim * a],
    vy = p[dim * c + 1] - p[dim * a + 1];
  if (dim === 2) {
    const wx = vx - ux,
      wy = vy - uy;
    const atA = (d[2] * vx - d[1] * ux) ** 2 + (d[2] * vy - d[1] * uy) ** 2;
    const atB = (d[2] * wx + d[0] * ux) ** 2 + (d[2] * wy + d[0] * uy) ** 2;
    const atC = (d[1] * wx - d[0] * vx) ** 2 + (d[1] * wy - d[0] * vy) ** 2;
    return Math.sqrt(Math.max(atA, atB, atC)) / Math.abs(ux * vy - uy * vx);
  }
  const uz = p[3 * b + 2] - p[3 * a + 2],
    vz = p[3 * c + 2] - p[3 * a + 2];
  const wx = p[3 * e] - p[3 * a],
    wy = p[3 * e + 1] - p[3 * a + 1],
    wz = p[3 * e + 2] - p[3 * a + 2];
  setCross(3, vx, vy, vz, wx, wy, wz);
  setCross(6, wx, wy, wz, ux, uy, uz);
  setCross(9, ux, uy, uz, vx, vy, vz);
  for (let k = 0; k < 3; k++) slopes[k] = -(slopes[3 + k] + slopes[6 + k] + slopes[9 + k]);
  let largest = 0;
  for (let i = 0; i < 4; i++) {
    let x = 0,
      y = 0,
      z = 0;
    for (let n = 0; n < 3; n++) {
      const at = 3 * (n < i ? n : n + 1),
        bend = d[EDGES_AT[3 * i + n]];
      x += bend * slopes[at];
      y += bend * slopes[at + 1];
      z += bend * slopes[at + 2];
    }
    largest = Math.max(largest, x * x + y * y + z * z);
  }
  return Math.sqrt(largest) / Math.abs(ux * slopes[3] + uy * slopes[4] + uz * slopes[5]);
}

function setCross(at: number, ax: number, ay: number, az: number, bx: number, by: number, bz: number): void {
  slopes[at] = ay * bz - az * by;
  slopes[at + 1] = az * bx - ax * bz;
  slopes[at + 2] = ax * by - ay * bx;
}
