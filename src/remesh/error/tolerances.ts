import { vertexCount } from '../../mesh/mesh.js';
import { CELLS_PER_VERTEX } from '../../metric/calibration.js';
import type { ErrorField } from '../../metric/error-field.js';
import { errorModel } from '../../metric/error-model.js';
import { type UnresolvedZone, unresolvedZones } from '../../metric/unresolved-zones.js';
import type { Remesher } from '../remesher.js';
import { CheckedErrors } from './checked-errors.js';
import { totalError } from './estimate.js';
import { type ErrorGoal, isPointwise, lowerError, type Tolerance } from './goals.js';
import { withError } from './source.js';

/** The metric saw the whole input; a much coarser mesh would step over fronts that the next cycle could not find. */
const LEAST_SCALE = 0.6;
/** Each costs a remeshing, and two are usually enough. */
const MAX_RESCALES = 6;
/** The most that one rescaling may change the metric by: it halves or doubles the sizes. */
const MAX_RESCALE_FACTOR = 4;
/** After so many rescalings, any result that meets the tolerance will do. */
const PATIENT_RESCALES = 2;
/** Scaling aims for this share of the tolerance, and is content from the second share up to all of it. */
const AIM = 0.985,
  CLOSE_ENOUGH = 0.96;
/** The error of a jump falls with this power of the metric, in L2, which is the slowest that any error falls. */
const SLOWEST_RATE = 0.25;
/** This share of cells meets a pointwise tolerance by scaling; refining the others one by one costs fewer vertices. */
const SHARE_BY_SCALING = 0.95;
/** Enough to find that share to a few percent, without sorting every cell. */
const QUANTILE_SAMPLES = 5000;
/** A zone that has this share of its allowance is not worth another remeshing. */
const NEARLY_SPENT = 0.75;
/** How often the cells that fail the check are refined again. Each round halves them at least. */
const MAX_RECHECKS = 10;
/** Rechecks mend a few cells. If they multiply the count by this, they chase what the input does not resolve. */
const RECHECK_GROWTH = 2;
/** On a small mesh one weight reaches many cells, so it may grow by this many more. */
const SPARE_VERTICES = 1000;
/** A cell that failed the check must seem this far over the limit to the kernel, or a move would settle it. */
const RECHECK_EXCESS = 1.3;
/** The most that one round multiplies a weight by: where the kernel sees no error, no weight would be enough. */
const MAX_REWEIGHT = 16;

/** Scales the metric until the tolerances are just met, then mends the cells that still miss a pointwise one. */
export function meetTolerances(remesher: Remesher, goal: ErrorGoal, scales: [number, number]): void {
  const { field, tolerances } = goal;
  let binding = tolerances.length > 1 ? mostBinding(remesher, goal).tolerance : tolerances[0],
    last: (Demand & { scale: number }) | undefined;
  for (let round = 0; !remesher.outOfTime; round++) {
    lowerError(remesher, goal, binding);
    const demand = mostBinding(remesher, goal),
      { tolerance, excess } = demand;
    const seen = last && Math.log(last.excess / excess) / Math.log(remesher.scale / last.scale);
    const rate = seen && excess > 1 ? Math.min(demand.rate, Math.max(SLOWEST_RATE, seen)) : demand.rate;
    const change = Math.min(
      MAX_RESCALE_FACTOR,
      demand.room,
      Math.max(1 / MAX_RESCALE_FACTOR, (excess / AIM) ** (1 / rate)),
    );
    const scale = Math.min(scales[1], Math.max(scales[0], LEAST_SCALE, remesher.scale * change));
    const slack = isPointwise(tolerance) && !field.thirdDerivatives ? 1 / CLOSE_ENOUGH : 1;
    const met = excess <= slack && (excess >= CLOSE_ENOUGH || round >= PATIENT_RESCALES);
    if (met || scale === remesher.scale || round === MAX_RESCALES) break;
    binding = tolerance;
    last = { ...demand, scale: remesher.scale };
    remesher.fitMetric(scale);
  }
  if (!field.thirdDerivatives) refineFailingCells(remesher, goal);
}

interface Demand {
  tolerance: Tolerance;
  /** The error that refining can lower, over the tolerance. */
  excess: number;
  /** The power of the metric with which it falls, where the field is smooth. */
  rate: number;
  /** The most that the metric may be multiplied by before a zone has had its allowance. */
  room: number;
}

/** The tolerance that asks for the finest mesh. */
function mostBinding(remesher: Remesher, { field, tolerances }: ErrorGoal): Demand {
  const checked = check(remesher, field, tolerances);
  const demands = tolerances.map((tolerance): Demand => {
    const { kind, limit } = tolerance,
      { rate, power } = errorModel(kind, field.thirdDerivatives ? 2 : 1);
    const { errors, spent, room } = reducibleErrors(checked, field, tolerance);
    const byScaling = isPointwise(tolerance) && !field.thirdDerivatives;
    const excess = (byScaling ? quantile(errors) : totalError(errors, kind)) / limit;
    // Coarsening would take from a zone that still needs all that it has.
    const held = spent.some(({ converges }) => converges) && totalError(checked.of(kind), kind) > limit;
    return { tolerance, excess: held ? Math.max(excess, AIM) : excess, rate: rate / power, room };
  });
  const factor = ({ excess, rate }: Demand): number => (excess / AIM) ** (1 / rate);
  return demands.reduce((most, demand) => (factor(demand) > factor(most) ? demand : most));
}

const check = ({ problem, arrays, context }: Remesher, field: ErrorField, tolerances: Tolerance[]): CheckedErrors =>
  new CheckedErrors(
    field,
    { problem, arrays },
    tolerances.map(({ kind }) => kind),
    context,
  );

export const zonesOf = (field: ErrorField, { kind, limit }: Tolerance): UnresolvedZone[] =>
  (field.solutions ?? []).flatMap((solution, k) => unresolvedZones(field, solution, kind, limit / field.weights[k]));

/** The cells' errors, with 0 in the zones that are to get no more vertices. */
function reducibleErrors(
  checked: CheckedErrors,
  field: ErrorField,
  tolerance: Tolerance,
): { errors: Float64Array; spent: UnresolvedZone[]; room: number } {
  const { dim } = checked.mesh;
  let room = Infinity;
  const errors = checked.of(tolerance.kind).slice();
  const spent = zonesOf(field, tolerance).filter(({ marks, converges, allowance }) => {
    const cells = checked.cellsNear(marks);
    const used = cells.size / (allowance * CELLS_PER_VERTEX[dim]),
      isSpent = !converges || used > NEARLY_SPENT;
    if (isSpent) for (const cell of cells) errors[cell] = 0;
    else room = Math.min(room, used ** (-2 / dim));
    return isSpent;
  });
  return { errors, spent, room };
}

function quantile(values: Float64Array): number {
  const samples = Float64Array.from(
    { length: QUANTILE_SAMPLES },
    (_, k) => values[Math.floor((k * values.length) / QUANTILE_SAMPLES)],
  );
  return samples.sort()[Math.floor(SHARE_BY_SCALING * QUANTILE_SAMPLES)];
}

/** The kernel refines by its own estimate. Where the checked one is still too high, it is made to count for more. */
function refineFailingCells(remesher: Remesher, { field, tolerances, restraints }: ErrorGoal): void {
  const measures = tolerances.filter(isPointwise);
  if (measures.length === 0) return;
  const weight = field.errorWeight?.slice() ?? new Float64Array(vertexCount(field.opened)).fill(1);
  const zones = measures.flatMap((measure) => zonesOf(field, measure));
  passOver(
    weight,
    zones.filter(({ converges }) => !converges),
  );
  for (let round = 0, mostVertices = 0; round <= MAX_RECHECKS && !remesher.outOfTime; round++) {
    remesher.run('tolerance', {
      problem: withError(remesher.problem, field, { weight }),
      aim: { measures, ...restraints },
    });
    if (round === 0) mostVertices = RECHECK_GROWTH * remesher.vertices + SPARE_VERTICES;
    if (round === MAX_RECHECKS || remesher.vertices > mostVertices) break;
    if (!raiseWeights(weight, check(remesher, field, measures), field, measures)) break;
  }
}

function passOver(weight: Float64Array, zones: UnresolvedZone[]): void {
  for (const { marks } of zones) marks.forEach((mark, v) => mark && (weight[v] = 0));
}

/** Returns whether any cell failed the check alone. The others are those that the kernel could not mend. */
function raiseWeights(weight: Float64Array, checked: CheckedErrors, field: ErrorField, measures: Tolerance[]): boolean {
  const { dim, cells, hosts } = checked.mesh,
    given = weight.slice(),
    atVertices = checked.mesh.interpolate(given);
  let raised = false;
  for (const measure of measures) {
    const unchecked = checked.uncheckedOf(measure.kind);
    const { errors, spent } = reducibleErrors(checked, field, measure);
    errors.forEach((error, cell) => {
      if (!(error > measure.limit)) return;
      const corners = cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
      const seen = (unchecked[cell] * corners.reduce((sum, v) => sum + atVertices[v], 0)) / (dim + 1) / measure.limit;
      if (seen > 1) return;
      const factor = Math.min(MAX_REWEIGHT, Math.max(RECHECK_EXCESS, error / measure.limit) / seen);
      for (const v of corners) {
        for (const w of field.opened.cells.subarray((dim + 1) * hosts[v], (dim + 1) * (hosts[v] + 1)))
          weight[w] = Math.max(weight[w], factor * given[w]);
      }
      raised = true;
    });
    passOver(weight, spent);
  }
  return raised;
}
