// A metric is a density, which says how many cells a volume holds, and a shape, which says how they are stretched.
import { Eigen, tensorWidth } from '../math/symmetric.js';
import { UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { CELL_FILL } from './calibration.js';
import type { Domain } from './domain.js';

/** The nodal density √det M under which each cell becomes `cellsFor(cell)` cells. It is 1 at a vertex of no cell. */
export function nodalDensity(domain: Domain, cellsFor: (cell: number) => number): Float64Array {
  const { dim, vertexVolumes, mesh } = domain;
  const share = (CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim]) / (dim + 1),
    sums = new Float64Array(domain.vertices);
  for (let cell = 0, at = 0; at < mesh.cells.length; cell++) {
    const cells = cellsFor(cell);
    for (let i = 0; i <= dim; i++) sums[mesh.cells[at++]] += share * cells;
  }
  return sums.map((sum, v) => (vertexVolumes[v] > 0 ? sum / vertexVolumes[v] : 1));
}

/** Scales each tensor of a nodal metric, in place, to the given density. */
export function setDensity(dim: number, metric: Float64Array, density: Float64Array): void {
  const eigen = new Eigen(dim),
    width = tensorWidth(dim);
  for (let v = 0; v < density.length; v++) {
    eigen.decompose(metric, width * v);
    const present = eigen.values.reduce((product, value) => product * Math.sqrt(value), 1),
      factor = (density[v] / present) ** (2 / dim);
    for (let k = 0; k < width; k++) metric[width * v + k] *= factor;
  }
}
