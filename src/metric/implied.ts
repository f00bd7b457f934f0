// The metric that a mesh implies. Each cell is regular in one metric, and a vertex takes the log-Euclidean mean of its
// cells' (Arsigny, Fillard, Pennec and Ayache, 2006).
import { Eigen, tensorWidth } from '../math/symmetric.js';
import { cellVolume, SIMPLEX_EDGES, UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { CELL_FILL } from './calibration.js';
import { nodalDensity, setDensity } from './density.js';
import type { Domain } from './domain.js';
import { emptyMetric, scaledFamily } from './family.js';
import { LARGEST_ASPECT, NO_LIMITS } from './limits.js';
import { scaleToCount } from './scaling.js';

/**
 * Split squares and cubes have aspects of √3 and 2, and irregular cells about as much on average. That is a flaw to
 * mend. Only a stretch that neighbouring cells share, and that is clearly larger, was meant.
 */
const MEANT_ASPECT = { from: 2.1, fully: 2.6 };
/** Repeated cycles compound any miss in the count. */
const COUNT_TOLERANCE = 0.002;

/** Scaled so that it predicts as many vertices as the mesh has. */
export function impliedMetric(domain: Domain): Float64Array {
  const { dim, vertices } = domain;
  const eigen = new Eigen(dim),
    logs = meanLogarithms(domain),
    metric = emptyMetric(domain);
  for (let v = 0; v < vertices; v++) {
    const kept = meantShare(domain, logs, v, eigen);
    eigen.decompose(logs, tensorWidth(dim) * v);
    for (let k = 0; k < dim; k++) eigen.values[k] = Math.exp(kept * eigen.values[k]);
    eigen.compose(metric, tensorWidth(dim) * v);
  }
  setDensity(dim, metric, ownDensity(domain));
  const family = scaledFamily(domain, metric, NO_LIMITS);
  return scaleToCount(domain, family, domain.usedVertices, COUNT_TOLERANCE, NO_LIMITS).metric;
}

/**
 * Going from cells to vertices and back blurs the sizes, and cycles would add that up. One step of Van Cittert's
 * deconvolution takes most of it back.
 */
function ownDensity(domain: Domain): Float64Array {
  const { dim, mesh } = domain,
    density = nodalDensity(domain, () => 1),
    unit = CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim];
  const blurred = nodalDensity(domain, (cell) => {
    let product = 1;
    for (let i = 0; i <= dim; i++) product *= density[mesh.cells[(dim + 1) * cell + i]] ** (1 / (dim + 1));
    return (product * cellVolume(dim, mesh.points, mesh.cells, cell)) / unit;
  });
  return density.map((value, v) => value * (value / blurred[v]));
}

/** Of the cells' metrics, each up to a factor. The mean is by volume, so that slivers count for little. */
function meanLogarithms(domain: Domain): Float64Array {
  const { dim, vertexVolumes, mesh } = domain,
    { points, cells } = mesh;
  const width = tensorWidth(dim),
    ends = SIMPLEX_EDGES[dim];
  const eigen = new Eigen(dim),
    tensor = new Float64Array(width),
    logs = new Float64Array(width * domain.vertices);
  for (let cell = 0, first = 0; first < cells.length; cell++, first += dim + 1) {
    // The cell's metric is a multiple of the inverse of Σ e eᵀ over its edges e.
    tensor.fill(0);
    for (let k = 0; k < ends.length; k += 2) {
      const a = dim * cells[first + ends[k]],
        b = dim * cells[first + ends[k + 1]];
      for (let i = 0, at = 0; i < dim; i++)
        for (let j = 0; j <= i; j++) tensor[at++] += (points[b + i] - points[a + i]) * (points[b + j] - points[a + j]);
    }
    eigen.decompose(tensor, 0);
    const largest = Math.max(eigen.values[0], eigen.values[1], eigen.values[dim - 1]);
    for (let k = 0; k < dim; k++)
      eigen.values[k] = -Math.log(Math.max(eigen.values[k] / largest, LARGEST_ASPECT ** -2));
    eigen.compose(tensor, 0);
    const share = Math.abs(cellVolume(dim, points, cells, cell)) / (dim + 1);
    for (let i = 0; i <= dim; i++) {
      const v = cells[first + i];
      for (let k = 0; k < width; k++) logs[width * v + k] += (share / vertexVolumes[v]) * tensor[k];
    }
  }
  return logs;
}

const shared = new Float64Array(6);

/** From 0 to 1: how much of the stretch at a vertex to keep, judged together with its neighbours. */
function meantShare({ dim, around: { starts, items } }: Domain, logs: Float64Array, v: number, eigen: Eigen): number {
  const width = tensorWidth(dim);
  for (let k = 0; k < width; k++) {
    let sum = logs[width * v + k];
    for (let at = starts[v]; at < starts[v + 1]; at++) sum += logs[width * items[at] + k];
    shared[k] = sum / (1 + starts[v + 1] - starts[v]);
  }
  eigen.decompose(shared, 0);
  const aspect = Math.exp((Math.max(...eigen.values) - Math.min(...eigen.values)) / 2);
  return Math.min(1, Math.max(0, (aspect - MEANT_ASPECT.from) / (MEANT_ASPECT.fully - MEANT_ASPECT.from)));
}
