// Exact errors of linear interpolation of a quadratic on one simplex. `d` holds ½ aᵀHa for each edge vector a, in the
// order of SIMPLEX_EDGES. The error is Σ dᵢⱼ λᵢ λⱼ in barycentric coordinates, so any d will do: they need not come
// from one Hessian. Orientation does not matter. Gradient errors of a flat cell are Infinity.

/** ∫e² over a triangle. */
export function triangleL2Squared(d: Float64Array, area: number): number {
  const sum = d[0] + d[1] + d[2];
  return (Math.abs(area) / 180) * (sum * sum + d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
}

/** ∫e² over a tetrahedron. */
export function tetrahedronL2Squared(d: Float64Array, volume: number): number {
  const sum = d[0] + d[1] + d[2] + d[3] + d[4] + d[5];
  const squares = d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + d[3] * d[3] + d[4] * d[4] + d[5] * d[5];
  return (Math.abs(volume) / 420) * (sum * sum + squares - d[0] * d[5] - d[1] * d[4] - d[2] * d[3]);
}

/** ∫|∇e|² over the triangle with vertices a, b, c of 2D `points`. */
export function triangleH1Squared(d: Float64Array, points: Float64Array, a: number, b: number, c: number): number {
  const x0 = points[2 * c] - points[2 * b],
    y0 = points[2 * c + 1] - points[2 * b + 1];
  const x1 = points[2 * a] - points[2 * c],
    y1 = points[2 * a + 1] - points[2 * c + 1];
  const x2 = points[2 * b] - points[2 * a],
    y2 = points[2 * b + 1] - points[2 * a + 1];
  const twiceArea = Math.abs(x1 * y2 - y1 * x2);
  if (twiceArea === 0) return Infinity;
  // At the middle of an edge ∇e is normal to that edge, and the midpoint rule is exact for its square.
  const w0 = (d[1] + d[2] - d[0]) ** 2,
    w1 = (d[2] + d[0] - d[1]) ** 2,
    w2 = (d[0] + d[1] - d[2]) ** 2;
  return (w0 * (x0 * x0 + y0 * y0) + w1 * (x1 * x1 + y1 * y1) + w2 * (x2 * x2 + y2 * y2)) / (24 * twiceArea);
}

/** ∫|∇e|² over the tetrahedron with vertices a, b, c, e of 3D `points`. */
export function tetrahedronH1Squared(
  d: Float64Array,
  points: Float64Array,
  a: number,
  b: number,
  c: number,
  e: number,
): number {
  const x = points[3 * a],
    y = points[3 * a + 1],
    z = points[3 * a + 2];
  const ux = points[3 * b] - x,
    uy = points[3 * b + 1] - y,
    uz = points[3 * b + 2] - z;
  const vx = points[3 * c] - x,
    vy = points[3 * c + 1] - y,
    vz = points[3 * c + 2] - z;
  const wx = points[3 * e] - x,
    wy = points[3 * e + 1] - y,
    wz = points[3 * e + 2] - z;
  // 6V ∇λ for vertices 1, 2 and 3.
  const x1 = vy * wz - vz * wy,
    y1 = vz * wx - vx * wz,
    z1 = vx * wy - vy * wx;
  const x2 = wy * uz - wz * uy,
    y2 = wz * ux - wx * uz,
    z2 = wx * uy - wy * ux;
  const x3 = uy * vz - uz * vy,
    y3 = uz * vx - ux * vz,
    z3 = ux * vy - uy * vx;
  const sixVolume = Math.abs(ux * x1 + uy * y1 + uz * z1);
  if (sixVolume === 0) return Infinity;
  // ∇e is linear, so the integral is V/20 times the squares of its four vertex values and of their sum.
  let total = 0;
  for (let term = 0; term < 5; term++) {
    let p = d[0],
      q = d[1],
      r = d[2];
    if (term === 1) {
      p = -d[0];
      q = d[3] - d[0];
      r = d[4] - d[0];
    } else if (term === 2) {
      p = d[3] - d[1];
      q = -d[1];
      r = d[5] - d[1];
    } else if (term === 3) {
      p = d[4] - d[2];
      q = d[5] - d[2];
      r = -d[2];
    } else if (term === 4) {
      p = d[3] + d[4] - d[1] - d[2];
      q = d[3] + d[5] - d[0] - d[2];
      r = d[4] + d[5] - d[0] - d[1];
    }
    total += (p * x1 + q * x2 + r * x3) ** 2 + (p * y1 + q * y2 + r * y3) ** 2 + (p * z1 + q * z2 + r * z3) ** 2;
  }
  return total / (120 * sixVolume);
}
