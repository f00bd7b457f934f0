// The largest of |Σ dᵢⱼ λᵢ λⱼ| over a simplex, with a d for each edge in the order of SIMPLEX_EDGES. With squared edge
// lengths for d, it is the squared radius of the smallest ball round the simplex. The kernel compiles this file too.

export function triangleMaxError(d0: number, d1: number, d2: number): number {
  return Math.max(Math.max(Math.max(Math.abs(d0), Math.abs(d1)), Math.abs(d2)) / 4, faceExtreme(d0, d1, d2));
}

export function tetrahedronMaxError(d0: number, d1: number, d2: number, d3: number, d4: number, d5: number): number {
  const one = Math.max(triangleMaxError(d3, d4, d5), triangleMaxError(d1, d2, d5)),
    other = Math.max(triangleMaxError(d0, d2, d4), faceExtreme(d0, d1, d3));
  return Math.max(Math.max(one, other), interiorExtreme(d0, d1, d2, d3, d4, d5));
}

/** At the stationary point on a triangle, or 0 where that is no extreme inside it. */
function faceExtreme(d0: number, d1: number, d2: number): number {
  const w0 = d0 * (d1 + d2 - d0),
    w1 = d1 * (d2 + d0 - d1),
    w2 = d2 * (d0 + d1 - d2);
  if (!(w0 > 0 && w1 > 0 && w2 > 0)) return 0;
  // Evaluating at the point, rather than a closed form, keeps round-off in the weights from inflating the result.
  // In the far tail of a field their sum can be so small that its inverse overflows.
  const sum = w0 + w1 + w2,
    l0 = w0 / sum,
    l1 = w1 / sum,
    l2 = w2 / sum;
  return Math.abs(d0 * l1 * l2 + d1 * l2 * l0 + d2 * l0 * l1);
}

/** In λ₁, λ₂, λ₃ the sum is diag(G)·λ - λᵀGλ, stationary where 2Gλ = diag(G). */
function interiorExtreme(g11: number, g22: number, g33: number, d3: number, d4: number, d5: number): number {
  const g12 = (g11 + g22 - d3) / 2,
    g13 = (g11 + g33 - d4) / 2,
    g23 = (g22 + g33 - d5) / 2;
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
  return Math.abs(l0 * (g11 * l1 + g22 * l2 + g33 * l3) + l1 * (d3 * l2 + d4 * l3) + d5 * l2 * l3);
}
