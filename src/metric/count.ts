import { cholesky } from '../math/cholesky.js';
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import type { Dim, SimplexMesh } from '../mesh/mesh.js';
import { cellVolume, UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import { CELL_FILL, CELLS_PER_VERTEX } from './calibration.js';
import { finiteLog, logSmallestSize, meanDensity } from './cell-mean.js';
import type { Domain } from './domain.js';

export interface Counts {
  vertices: number;
  cells: number;
}

/**
 * The size of the mesh that fits a nodal metric. Not rounded. Where the metric asks for cells that are longer than the
 * domain is thick, its volume says too little, and the boundary sets the count.
 */
export function predictCounts(domain: Domain, metric: Float64Array): Counts {
  const { dim } = domain;
  const cells = complexity(domain, metric) / (CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim]);
  return dim === 2 ? planeCounts(domain, metric, cells) : solidCounts(domain, metric, cells);
}

/** By Euler's formula. A polygon of n sides has at least n - 2 triangles. */
function planeCounts(domain: Domain, metric: Float64Array, cellsByVolume: number): Counts {
  const sides = measure(domain, metric, domain.boundary, 2),
    cells = Math.max(1, cellsByVolume, sides - 2);
  return { vertices: Math.max(3, cells / 2 + sides / 2 + 1), cells };
}

function solidCounts(domain: Domain, metric: Float64Array, cellsByVolume: number): Counts {
  const sides = measure(domain, metric, domain.boundary, 3) / UNIT_SIMPLEX_VOLUME[2];
  const { ends, rightAngles } = domain.creases,
    onRidges = measure(domain, metric, ends, 2, rightAngles);
  // What the faces and the edges of a cubic lattice add.
  const ofSolid = cellsByVolume / CELLS_PER_VERTEX[3] + sides / 4 + Math.sqrt(0.75 * sides) + 1;
  // A plate that is one cell thick has 3 cells for every 2 sides. A bar has 6 for every 4 vertices on its ridges, less
  // the 4 that each end would count twice.
  const ofBar = onRidges - 8;
  return {
    vertices: Math.max(4, ofSolid, sides / 2, ofBar),
    cells: Math.max(1, cellsByVolume, 1.5 * (sides - 12), 1.5 * ofBar),
  };
}

/** The volume of the domain in the metric: the complexity of Loseille and Alauzet's continuous mesh. */
export function complexity({ mesh: { dim, points, cells }, vertices, team }: Domain, metric: Float64Array): number {
  const logs = jobArray(team, Float64Array, 2 * vertices);
  team.runTasks(densityTask, { dim, metric, logs }, rangeCount(vertices));
  const parts = team.runTasks(complexityTask, { dim, points, cells, logs }, rangeCount(cells.length / (dim + 1)));
  return parts.reduce((sum, part) => sum + part, 0);
}

/** Fills `logs` with the logarithms of each vertex's density and smallest size. */
export const densityTask: Task<{ dim: Dim; metric: Float64Array; logs: Float64Array }, void> = {
  name: 'density',
  run({ dim, metric, logs }, job) {
    const [from, to] = rangeOf(job, logs.length / 2);
    const lower = new Float64Array(6);
    for (let v = from; v < to; v++) {
      // The plain determinant of a stretched 3D metric is lost to cancellation.
      const definite = cholesky(dim, metric, tensorWidth(dim) * v, lower) > 0;
      const overflowed = !Number.isFinite(metric[tensorWidth(dim) * v]);
      const density = definite ? lower[0] * lower[2] * (dim === 3 ? lower[5] : 1) : overflowed ? Infinity : 0;
      logs[2 * v] = finiteLog(density);
      logs[2 * v + 1] = logSmallestSize(dim, metric, tensorWidth(dim) * v);
    }
  },
};

const logDensities = new Float64Array(4);
const logSizes = new Float64Array(4);

export const complexityTask: Task<Pick<SimplexMesh, 'dim' | 'points' | 'cells'> & { logs: Float64Array }, number> = {
  name: 'complexity',
  run({ dim, points, cells, logs }, job) {
    const [from, to] = rangeOf(job, cells.length / (dim + 1));
    let total = 0;
    for (let cell = from, at = (dim + 1) * from; cell < to; cell++) {
      for (let i = 0; i <= dim; i++, at++) {
        logDensities[i] = logs[2 * cells[at]];
        logSizes[i] = logs[2 * cells[at] + 1];
      }
      total += cellVolume(dim, points, cells, cell) * meanDensity(logDensities, logSizes, dim + 1);
    }
    return total;
  },
};

/** The length of some edges in the metric, or the area of some triangles. */
function measure(
  { mesh: { dim, points } }: Domain,
  metric: Float64Array,
  nodes: number[],
  width: number,
  weights?: number[],
): number {
  let total = 0;
  for (let first = 0; first < nodes.length; first += width) {
    const a = nodes[first],
      b = nodes[first + 1],
      c = nodes[first + width - 1];
    for (let i = 0; i < width; i++) {
      const at = tensorWidth(dim) * nodes[first + i];
      let squared = edgeForm(dim, metric, at, points, a, b);
      if (width === 3) {
        const ac = edgeForm(dim, metric, at, points, a, c);
        squared = (squared * ac - (squared + ac - edgeForm(dim, metric, at, points, b, c)) ** 2 / 4) / 4;
      }
      logDensities[i] = finiteLog(squared) / 2;
      logSizes[i] = logSmallestSize(dim, metric, at);
    }
    total += meanDensity(logDensities, logSizes, width) * (weights?.[first / width] ?? 1);
  }
  return total;
}
