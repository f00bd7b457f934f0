import { cholesky } from '../math/cholesky.js';
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import type { Dim, SimplexMesh } from '../mesh/mesh.js';
import { cellVolume, UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import { CELL_FILL, CELLS_PER_VERTEX } from './calibration.js';
import type { Domain } from './domain.js';

export interface Counts {
  vertices: number;
  cells: number;
}

/** The size of the mesh that fits a nodal metric, interpolated log-Euclidean. Not rounded. */
export function predictCounts(domain: Domain, metric: Float64Array): Counts {
  const { dim } = domain;
  const cells = complexity(domain, metric) / (CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim]);
  const sides = boundaryMeasure(domain, metric) / (dim === 2 ? 1 : UNIT_SIMPLEX_VOLUME[2]);
  // Euler's formula in 2D. In 3D, what the faces and the edges of a cubic lattice add.
  const onBoundary = dim === 2 ? sides / 2 : sides / 4 + Math.sqrt(0.75 * sides);
  return { vertices: Math.max(dim + 1, cells / CELLS_PER_VERTEX[dim] + onBoundary + 1), cells: Math.max(1, cells) };
}

/** Keeps logarithms finite where a metric has overflowed or vanished. */
const HUGE = 1e300,
  TINY = 1e-300;

const corners = new Float64Array(4);

/** The volume of the domain in the metric: the complexity of Loseille and Alauzet's continuous mesh. */
export function complexity({ mesh: { dim, points, cells }, vertices, team }: Domain, metric: Float64Array): number {
  const logDensities = jobArray(team, Float64Array, vertices);
  team.runTasks(densityTask, { dim, metric, logDensities }, rangeCount(vertices));
  const parts = team.runTasks(
    complexityTask,
    { dim, points, cells, logDensities },
    rangeCount(cells.length / (dim + 1)),
  );
  return parts.reduce((sum, part) => sum + part, 0);
}

export const densityTask: Task<{ dim: Dim; metric: Float64Array; logDensities: Float64Array }, void> = {
  name: 'density',
  run({ dim, metric, logDensities }, job) {
    const [from, to] = rangeOf(job, logDensities.length);
    const lower = new Float64Array(6);
    for (let v = from; v < to; v++) {
      // The plain determinant of a stretched 3D metric is lost to cancellation.
      const definite = cholesky(dim, metric, tensorWidth(dim) * v, lower) > 0;
      const overflowed = !Number.isFinite(metric[tensorWidth(dim) * v]);
      const density = definite ? lower[0] * lower[2] * (dim === 3 ? lower[5] : 1) : overflowed ? Infinity : 0;
      logDensities[v] = Math.log(Math.min(Math.max(density, TINY), HUGE));
    }
  },
};

export const complexityTask: Task<
  Pick<SimplexMesh, 'dim' | 'points' | 'cells'> & { logDensities: Float64Array },
  number
> = {
  name: 'complexity',
  run({ dim, points, cells, logDensities }, job) {
    const [from, to] = rangeOf(job, cells.length / (dim + 1));
    let total = 0;
    for (let cell = from, at = (dim + 1) * from; cell < to; cell++) {
      for (let i = 0; i <= dim; i++) corners[i] = logDensities[cells[at++]];
      total += cellVolume(dim, points, cells, cell) * meanExponential(corners, dim + 1);
    }
    return total;
  },
};

function boundaryMeasure({ mesh: { dim, points }, boundary }: Domain, metric: Float64Array): number {
  let total = 0;
  for (let side = 0; side < boundary.length; side += dim) {
    const a = boundary[side],
      b = boundary[side + 1],
      c = boundary[side + dim - 1];
    for (let i = 0; i < dim; i++) {
      const at = tensorWidth(dim) * boundary[side + i];
      let squared = edgeForm(dim, metric, at, points, a, b);
      if (dim === 3) {
        const ac = edgeForm(dim, metric, at, points, a, c);
        squared = (squared * ac - (squared + ac - edgeForm(dim, metric, at, points, b, c)) ** 2 / 4) / 4;
      }
      corners[i] = Math.log(squared > TINY ? Math.min(squared, HUGE) : TINY) / 2;
    }
    total += meanExponential(corners, dim);
  }
  return total;
}

/** The mean over a simplex of the exponential of the linear function with these corner values, which it sorts. */
function meanExponential(values: Float64Array, count: number): number {
  for (let i = 1; i < count; i++) {
    const value = values[i];
    let j = i;
    for (; j > 0 && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
  return sortedMeanExponential(values, 0, count);
}

/** A divided difference of exp (the Hermite–Genocchi formula), by its series where the values are close enough to cancel. */
function sortedMeanExponential(values: Float64Array, from: number, count: number): number {
  const spread = values[from + count - 1] - values[from];
  if (spread > 1) {
    const rise = sortedMeanExponential(values, from + 1, count - 1) - sortedMeanExponential(values, from, count - 1);
    return ((count - 1) * rise) / spread;
  }
  let mean = 0,
    squares = 0,
    cubes = 0;
  for (let i = 0; i < count; i++) mean += values[from + i];
  mean /= count;
  for (let i = 0; i < count; i++) {
    const offset = values[from + i] - mean;
    squares += offset * offset;
    cubes += offset * offset * offset;
  }
  return Math.exp(mean) * (1 + (squares / 2 + cubes / (3 * (count + 2))) / (count * (count + 1)));
}
