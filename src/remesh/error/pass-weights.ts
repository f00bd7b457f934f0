import { vertexCount } from '../../mesh/mesh.js';
import { errorFactors, type ErrorField } from '../../metric/error-field.js';
import type { Objective } from '../../metric/error-model.js';
import { jobArray, rangeCount } from '../../runtime/tasks.js';
import type { Remesher } from '../remesher.js';
import { type PassWeights, unitErrorTask, withError } from './source.js';

/** Where a unit cell's error is within this factor of the usual, the error shapes the metric; elsewhere a limit does. */
const FREE_RANGE = 4;
/** Enough to find a median to a few percent. */
const MEDIAN_SAMPLES = 2000;
/** Where most of the mesh is flat the median says nothing, so the usual error also stays in range of this quantile. */
const HIGH_QUANTILE = 0.9;

/**
 * The weight makes a usual cell's error 1, and holds it down where `minSize` forbids the refinement that it calls for.
 * There is no freedom where a limit or the gradation set the density. Undefined if there is no error to work on.
 */
export function weighAgainstMetric(
  field: ErrorField,
  kind: Objective,
  { problem, arrays, scale, context }: Remesher,
): PassWeights | undefined {
  const { dim, cells } = field.opened;
  const ideal = jobArray(context, Float64Array, vertexCount(field.opened));
  context.runTasks(unitErrorTask, { problem: withError(problem, field), scale, kind, ideal }, rangeCount(ideal.length));
  const factors = errorFactors(field, kind);
  factors?.forEach((factor, v) => (ideal[v] *= factor));
  const samples = Float64Array.from(
    { length: MEDIAN_SAMPLES },
    (_, k) =>
      ideal[cells[(dim + 1) * arrays.backgroundCell[Math.floor((k * arrays.backgroundCell.length) / MEDIAN_SAMPLES)]]],
  ).sort();
  const usual = Math.max(samples[MEDIAN_SAMPLES / 2], samples[HIGH_QUANTILE * MEDIAN_SAMPLES] / FREE_RANGE);
  if (!(usual > 0 && usual < Infinity)) return undefined;
  const weight = new Float64Array(ideal.length),
    freedom = new Uint8Array(ideal.length);
  for (let v = 0; v < ideal.length; v++) {
    const ratio = ideal[v] / usual;
    weight[v] = (factors ? factors[v] : 1) / (usual * Math.max(1, ratio / FREE_RANGE));
    freedom[v] = ratio > 1 / FREE_RANGE && ratio < FREE_RANGE ? 1 : 0;
  }
  holdUnresolved(field, { weight, freedom });
  return { weight, freedom };
}

/** Beside a jump or a kink the derivatives say little of the error, so there the metric's mesh is left as it is. */
function holdUnresolved(
  { opened: { dim }, around: { starts, items }, solutions = [] }: ErrorField,
  { weight, freedom }: Required<PassWeights>,
): void {
  for (const { jumps, kinks } of solutions) {
    for (let v = 0; (jumps ?? kinks) && v < weight.length; v++) {
      if (!jumps?.[v] && !kinks?.[(dim + 1) * v + dim]) continue;
      weight[v] = freedom[v] = 0;
      for (let at = starts[v]; at < starts[v + 1]; at++) weight[items[at]] = freedom[items[at]] = 0;
    }
  }
}
