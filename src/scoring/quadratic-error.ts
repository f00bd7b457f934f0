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

const IDENTITY = Float64Array.of(1, 0, 1, 0, 0, 1);

/** ∫|∇e|² over the triangle with vertices a, b, c of 2D `points`. */
export function triangleH1Squared(d: Float64Array, points: Float64Array, a: number, b: number, c: number): number {
  return triangleEnergySquared(d, points, a, b, c, IDENTITY, 0);
}

/** ∫∇eᵀ B ∇e over a triangle, for the tensor B at `diffusion[at]`. */
export function triangleEnergySquared(
  d: Float64Array,
  points: Float64Array,
  a: number,
  b: number,
  c: number,
  diffusion: Float64Array,
  at: number,
): number {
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
  const xx = w0 * y0 * y0 + w1 * y1 * y1 + w2 * y2 * y2,
    xy = w0 * x0 * y0 + w1 * x1 * y1 + w2 * x2 * y2,
    yy = w0 * x0 * x0 + w1 * x1 * x1 + w2 * x2 * x2;
  return (diffusion[at] * xx - 2 * diffusion[at + 1] * xy + diffusion[at + 2] * yy) / (24 * twiceArea);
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
  return tetrahedronEnergySquared(d, points, a, b, c, e, IDENTITY, 0);
}

/** ∫∇eᵀ B ∇e over a tetrahedron, for the tensor B at `diffusion[at]`. */
export function tetrahedronEnergySquared(
  d: Float64Array,
  points: Float64Array,
  a: number,
  b: number,
  c: number,
  e: number,
  diffusion: Float64Array,
  at: number,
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
    total += form(diffusion, at, p * x1 + q * x2 + r * x3, p * y1 + q * y2 + r * y3, p * z1 + q * z2 + r * z3);
  }
  return total / (120 * sixVolume);
}

function form(t: Float64Array, at: number, x: number, y: number, z: number): number {
  return (
    x * (t[at] * x + 2 * (t[at + 1] * y + t[at + 3] * z)) + y * (t[at + 2] * y + 2 * t[at + 4] * z) + t[at + 5] * z * z
  );
}

/** |e| at its stationary point on a triangle, or 0 where that is no extreme inside the triangle. */
function faceExtreme(d0: number, d1: number, d2: number): number {
  const w0 = d0 * (d1 + d2 - d0),
    w1 = d1 * (d2 + d0 - d1),
    w2 = d2 * (d0 + d1 - d2);
  if (!(w0 > 0 && w1 > 0 && w2 > 0)) return 0;
  // Evaluating e at the point, rather than a closed form, keeps round-off in the weights from inflating the result.
  const scale = 1 / (w0 + w1 + w2),
    l0 = w0 * scale,
    l1 = w1 * scale,
    l2 = w2 * scale;
  return Math.abs(d0 * l1 * l2 + d1 * l2 * l0 + d2 * l0 * l1);
}

/** The largest |e| on a triangle. With squared edge lengths for d, it is the squared min-containment radius. */
export function triangleMaxError(d: Float64Array): number {
  return Math.max(Math.max(Math.abs(d[0]), Math.abs(d[1]), Math.abs(d[2])) / 4, faceExtreme(d[0], d[1], d[2]));
}

/** The largest |e| on a tetrahedron. With squared edge lengths for d, it is the squared min-containment radius. */
export function tetrahedronMaxError(d: Float64Array): number {
  const edges = Math.max(
    Math.abs(d[0]),
    Math.abs(d[1]),
    Math.abs(d[2]),
    Math.abs(d[3]),
    Math.abs(d[4]),
    Math.abs(d[5]),
  );
  return Math.max(
    edges / 4,
    faceExtreme(d[3], d[4], d[5]),
    faceExtreme(d[1], d[2], d[5]),
    faceExtreme(d[0], d[2], d[4]),
    faceExtreme(d[0], d[1], d[3]),
    interiorExtreme(d),
  );
}

/** In λ₁, λ₂, λ₃ the error is diag(G)·λ - λᵀGλ, stationary where 2Gλ = diag(G). */
function interiorExtreme(d: Float64Array): number {
  const g11 = d[0],
    g22 = d[1],
    g33 = d[2];
  const g12 = (g11 + g22 - d[3]) / 2,
    g13 = (g11 + g33 - d[4]) / 2,
    g23 = (g22 + g33 - d[5]) / 2;
  const c11 = g22 * g33 - g23 * g23,
    c22 = g11 * g33 - g13 * g13,
    c33 = g11 * g22 - g12 * g12;
  const c12 = g13 * g23 - g12 * g33,
    c13 = g12 * g23 - g13 * g22,
    c23 = g12 * g13 - g11 * g23;
  const scale = 0.5 / (g11 * c11 + g12 * c12 + g13 * c13);
  const l1 = (c11 * g11 + c12 * g22 + c13 * g33) * scale,
    l2 = (c12 * g11 + c22 * g22 + c23 * g33) * scale,
    l3 = (c13 * g11 + c23 * g22 + c33 * g33) * scale,
    l0 = 1 - l1 - l2 - l3;
  if (!(l0 > 0 && l1 > 0 && l2 > 0 && l3 > 0)) return 0;
  return Math.abs(l0 * (g11 * l1 + g22 * l2 + g33 * l3) + l1 * (d[3] * l2 + d[4] * l3) + d[5] * l2 * l3);
}
