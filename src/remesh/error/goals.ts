import type { ErrorField } from '../../metric/error-field.js';
import { ERROR_MODELS, type Norm } from '../../metric/error-model.js';
import type { Remesher } from '../remesher.js';
import type { ErrorMeasure, Restraints } from './aim.js';
import { cellExcess, estimateErrors } from './estimate.js';
import { weighAgainstMetric } from './pass-weights.js';
import { errorSource } from './source.js';

export type Tolerance = Required<ErrorMeasure>;

export interface ErrorGoal {
  field: ErrorField;
  norm: Norm;
  /** Whether to swap, move and trade vertices for a lower error. */
  minimise: boolean;
  restraints: Restraints;
  /** A norm over the mesh, or a pointwise error in every cell. */
  tolerances: Tolerance[];
}

/** The metric saw the whole input; a much coarser mesh would step over fronts, and its estimate would not see them. */
const LEAST_SCALE = 0.6;
/** Each costs a remeshing, and two are usually enough. */
const MAX_RESCALES = 5;
/** The most that one rescaling may change the metric by: it halves or doubles the sizes. */
const MAX_RESCALE_FACTOR = 4;
/** After so many rescalings, any result that meets the tolerance will do. */
const PATIENT_RESCALES = 2;
/** The error stage also mends the count, by up to this share; more would undo the fit to the metric. */
const MAX_COUNT_CHANGE = 0.03;
/** Scaling aims for this share of the tolerance, and is content from the second share up to all of it. */
const AIM = 0.985,
  CLOSE_ENOUGH = 0.96;
/** This share of cells meets a pointwise tolerance by scaling; refining the others one by one costs fewer vertices. */
const SHARE_BY_SCALING = 0.95;
/** Enough to find that share to a few percent, without sorting every cell. */
const QUANTILE_SAMPLES = 5000;

export const isPointwise = ({ kind }: ErrorMeasure): boolean => ERROR_MODELS[kind].pointwise;

/** The error stage: swaps, moves and trades vertices, and leaves about `vertices` of them. */
export function lowerError(
  remesher: Remesher,
  goal: ErrorGoal,
  { kind }: ErrorMeasure,
  vertices: number = remesher.vertices,
): void {
  const { field, minimise, restraints } = goal;
  const weights = minimise && weighAgainstMetric(field, kind, remesher);
  if (!weights) return;
  const growth = Math.min(1 + MAX_COUNT_CHANGE, Math.max(1 - MAX_COUNT_CHANGE, vertices / remesher.vertices));
  const error = errorSource(remesher.arrays.dim, field, weights);
  remesher.run('minimise', { error, aim: { measures: [{ kind }], ...restraints }, growth });
}

/** Scales the metric until the tolerances are just met, then mends the cells that still miss a pointwise one. */
export function meetTolerances(remesher: Remesher, goal: ErrorGoal, scales: [number, number]): void {
  const { field, tolerances, restraints } = goal;
  let binding = tolerances.length > 1 ? mostBinding(remesher, goal).tolerance : tolerances[0];
  for (let round = 0; !remesher.outOfTime; round++) {
    lowerError(remesher, goal, binding);
    const { tolerance, excess, factor } = mostBinding(remesher, goal);
    const change = Math.min(MAX_RESCALE_FACTOR, Math.max(1 / MAX_RESCALE_FACTOR, factor));
    const scale = Math.min(scales[1], Math.max(scales[0], LEAST_SCALE, remesher.scale * change));
    const met =
      excess <= (isPointwise(tolerance) ? 1 / CLOSE_ENOUGH : 1) &&
      (excess >= CLOSE_ENOUGH || round >= PATIENT_RESCALES);
    if (met || scale === remesher.scale || round === MAX_RESCALES) break;
    binding = tolerance;
    remesher.fitMetric(scale);
  }
  const measures = tolerances.filter(isPointwise);
  if (measures.length === 0) return;
  remesher.run('tolerance', { error: errorSource(remesher.arrays.dim, field), aim: { measures, ...restraints } });
}

/** The tolerance that asks for the finest mesh, the error over it, and what the metric must be multiplied by. */
function mostBinding(
  { problem, arrays, context }: Remesher,
  { field, tolerances }: ErrorGoal,
): { tolerance: Tolerance; excess: number; factor: number } {
  const subject = { problem: { ...problem, error: errorSource(arrays.dim, field) }, arrays };
  const demands = tolerances.map((tolerance) => {
    const excess = isPointwise(tolerance)
      ? quantile(cellExcess(subject, [tolerance], context))
      : estimateErrors(subject, [tolerance.kind], context)[0] / tolerance.limit;
    return { tolerance, excess, factor: (excess / AIM) ** (ERROR_MODELS[tolerance.kind].ofGradient ? 2 : 1) };
  });
  return demands.reduce((most, demand) => (demand.factor > most.factor ? demand : most));
}

function quantile(values: Float64Array): number {
  const samples = Float64Array.from(
    { length: QUANTILE_SAMPLES },
    (_, k) => values[Math.floor((k * values.length) / QUANTILE_SAMPLES)],
  );
  return samples.sort()[Math.floor(SHARE_BY_SCALING * QUANTILE_SAMPLES)];
}
