import { SIMPLEX_EDGES, cellVolume } from '../../src/mesh/simplex.js';

const GAUSS = [-1, 1].flatMap((sign) => [
  [0.5 + sign * 0.16999052179242813, 0.32607257743127305],
  [0.5 + sign * 0.4305681557970263, 0.17392742256872692],
]);

/** Gauss's four-point rule collapsed onto a simplex, as [barycentric coordinates, weight]. */
function collapsedRule(dim) {
  if (dim === 0) return [[[1], 1]];
  return GAUSS.flatMap(([t, w]) =>
    collapsedRule(dim - 1).map(([rest, weight]) => [
      [t, ...rest.map((share) => share * (1 - t))],
      dim * w * (1 - t) ** (dim - 1) * weight,
    ]),
  );
}

const edgesOf = (dim) =>
  Array.from({ length: SIMPLEX_EDGES[dim].length / 2 }, (_, k) => [...SIMPLEX_EDGES[dim].subarray(2 * k, 2 * k + 2)]);

/** The gradient of each barycentric coordinate, by Cramer's rule. */
function slopesOf(corners) {
  const [a, b, c = [0, 0, 1]] = corners.slice(1).map((p) => [0, 1, 2].map((k) => (p[k] ?? 0) - (corners[0][k] ?? 0)));
  const cross = (p, q) => [0, 1, 2].map((k) => p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3]);
  const jacobian = cross(a, b).reduce((sum, x, k) => sum + x * c[k], 0);
  const rest = [cross(b, c), cross(c, a), cross(a, b)]
    .slice(0, corners.length - 1)
    .map((normal) => normal.map((x) => x / jacobian));
  return [[0, 1, 2].map((k) => -rest.reduce((sum, slope) => sum + slope[k], 0)), ...rest];
}

/**
 * The true error of interpolating u on triangles or tetrahedra, with elements of order 1 or 2. The squared errors are
 * multiplied by `density`. The largest errors are those at the rule's points and the middles of the edges.
 */
export function errorByQuadrature({ dim, points, cells }, u, { order = 1, density = () => 1 } = {}) {
  const edges = edgesOf(dim),
    step = 1e-7;
  const middles = edges.map((ends) => [Array.from({ length: dim + 1 }, (_, i) => (ends.includes(i) ? 0.5 : 0)), 0]);
  const rule = [...collapsedRule(dim), ...middles];
  const total = { L2: 0, H1: 0, Linf: 0, gradient: 0 };
  const [x, slope] = [0, 1].map(() => Array(dim).fill(0));
  for (let cell = 0; cell < cells.length / (dim + 1); cell++) {
    const corners = Array.from(cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1)), (v) => [
      ...points.subarray(dim * v, dim * (v + 1)),
    ]);
    const volume = Math.abs(cellVolume(dim, points, cells, cell)),
      slopes = slopesOf(corners),
      values = corners.map((p) => u(...p));
    const bubbles = (order === 2 ? edges : []).map(([i, j]) => {
      const middle = u(...corners[i].map((at, k) => (at + corners[j][k]) / 2));
      return { i, j, height: 4 * middle - 2 * (values[i] + values[j]) };
    });
    for (const [shares, weight] of rule) {
      let value = 0;
      x.fill(0);
      slope.fill(0);
      for (let i = 0; i <= dim; i++) {
        value += shares[i] * values[i];
        for (let k = 0; k < dim; k++) {
          x[k] += shares[i] * corners[i][k];
          slope[k] += values[i] * slopes[i][k];
        }
      }
      for (const { i, j, height } of bubbles) {
        value += height * shares[i] * shares[j];
        for (let k = 0; k < dim; k++) slope[k] += height * (shares[i] * slopes[j][k] + shares[j] * slopes[i][k]);
      }
      const exact = u(...x),
        factor = density(...x);
      total.L2 += volume * weight * factor * (exact - value) ** 2;
      if (factor > 0) total.Linf = Math.max(total.Linf, Math.abs(exact - value));
      if (weight === 0) continue;
      let squares = 0;
      for (let k = 0; k < dim; k++) squares += ((u(...x.with(k, x[k] + step)) - exact) / step - slope[k]) ** 2;
      total.H1 += volume * weight * factor * squares;
      if (factor > 0) total.gradient = Math.max(total.gradient, Math.sqrt(squares));
    }
  }
  return { ...total, L2: Math.sqrt(total.L2), H1: Math.sqrt(total.H1) };
}
