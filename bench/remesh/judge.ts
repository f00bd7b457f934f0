// Judges a mesh against the exact metric or field, not against what the remesher saw of it.
import { determinant, edgeForm, tensorWidth } from '../../src/math/symmetric.js';
import { verticesAroundVertices } from '../../src/mesh/adjacency.js';
import { type SimplexMesh, vertexCount } from '../../src/mesh/mesh.js';
import { cellVolume, SIMPLEX_EDGES, UNIT_SIMPLEX_VOLUME } from '../../src/mesh/simplex.js';
import { Barycentric } from '../../src/mesh/barycentric.js';
import { sample } from '../../test/support/grids.js';
import type { Case } from './cases.js';

export function fitTo(mesh: SimplexMesh, metricAt: Case['metric']): { inRange: number; mean: number; worst: number } {
  const { dim, points, cells } = mesh,
    width = tensorWidth(dim),
    ends = SIMPLEX_EDGES[dim];
  const metric: Float64Array = sample(mesh, metricAt);
  const { starts, items } = verticesAroundVertices(cells, dim + 1, vertexCount(mesh));
  let inRange = 0,
    sum = 0,
    worst = 1;
  for (let a = 0; a + 1 < starts.length; a++) {
    for (const b of items.subarray(starts[a], starts[a + 1])) {
      const [one, other] = [a, b].map((v) => Math.sqrt(edgeForm(dim, metric, width * v, points, a, b)));
      const length = Math.abs(one / other - 1) < 1e-6 ? one : (one - other) / Math.log(one / other);
      if (Math.abs(Math.log2(length)) <= 0.5) inRange++;
    }
  }
  const densities = Float64Array.from({ length: vertexCount(mesh) }, (_, v) =>
    Math.sqrt(determinant(dim, metric, width * v)),
  );
  for (let cell = 0; cell < mesh.cellTags.length; cell++) {
    const corners = cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
    const densest = corners.reduce((best, v) => (densities[v] > densities[best] ? v : best));
    let squares = 0;
    for (let k = 0; k < ends.length; k += 2)
      squares += edgeForm(dim, metric, width * densest, points, corners[ends[k]], corners[ends[k + 1]]);
    const size = (Math.abs(cellVolume(dim, points, cells, cell)) * densities[densest]) / UNIT_SIMPLEX_VOLUME[dim];
    const quality = (size ** (2 / dim) * ends.length) / (2 * squares);
    sum += quality;
    worst = Math.min(worst, quality);
  }
  return { inRange: inRange / items.length, mean: sum / mesh.cellTags.length, worst };
}

/** Barycentric coordinates, then a weight: Gauss–Legendre on a cube, folded onto the simplex. */
function quadrature(dim: number): number[][] {
  const line = [-0.8611363115940526, -0.3399810435848563, 0.3399810435848563, 0.8611363115940526].map((x) => ({
    at: (1 + x) / 2,
    weight: Math.abs(x) > 0.5 ? 0.1739274225687269 : 0.3260725774312731,
  }));
  if (dim === 0) return [[1, 1]];
  return quadrature(dim - 1).flatMap((lower) =>
    line.map(({ at, weight }) => [
      ...lower.slice(0, -1).map((x) => x * at),
      1 - at,
      lower[dim] * weight * dim * at ** (dim - 1),
    ]),
  );
}

/** The true interpolation error, times the power of the vertex count that makes it independent of the mesh's size. */
export function errorConstant(mesh: SimplexMesh, { field, norm }: Case): number {
  const { dim, points, cells } = mesh,
    u = (p: Float64Array): number => field!(p[0], p[1], p[2]);
  const values: Float64Array = sample(mesh, field),
    barycentric = new Barycentric(mesh);
  const midpoints = [
    [0.5, 0.5, 0, 0],
    [0, 0.5, 0.5, 0],
    [0.5, 0, 0.5, 0],
  ];
  const rule = [...quadrature(dim), ...(norm === 'Linf' && dim === 2 ? midpoints : [])],
    point = new Float64Array(3);
  let total = 0;
  for (let cell = 0; cell < mesh.cellTags.length; cell++) {
    const corners = cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1)),
      volume = Math.abs(cellVolume(dim, points, cells, cell));
    const errorAt = (p: Float64Array): number => {
      barycentric.weigh(cell, p, 0);
      return corners.reduce((rest, v, i) => rest - barycentric.weights[i] * values[v], u(p));
    };
    for (const node of rule) {
      for (let k = 0; k < dim; k++) point[k] = corners.reduce((sum, v, i) => sum + node[i] * points[dim * v + k], 0);
      const error = errorAt(point),
        weight = volume * node[dim + 1];
      if (norm === 'Linf') total = Math.max(total, error * error);
      if (norm === 'L2') total += weight * error * error;
      for (let k = 0; norm === 'H1' && k < dim; k++)
        total += weight * ((errorAt(point.with(k, point[k] + 1e-8)) - error) / 1e-8) ** 2;
    }
  }
  return Math.sqrt(total) * vertexCount(mesh) ** ((norm === 'H1' ? 1 : 2) / dim);
}
