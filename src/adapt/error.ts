// What adapt asks of the error, and what it reports of it.
import type { Context } from '../runtime/context.js';
import { HALVING_ROOM, ON_FROZEN } from '../kernel/shared.js';
import type { Dim } from '../mesh/mesh.js';
import { SIMPLEX_EDGES, squaredDistance } from '../mesh/simplex.js';
import type { Objective } from '../metric/error-model.js';
import type { Remesher } from '../remesh/remesher.js';
import { cellsOf, type MeshArrays } from '../remesh/mesh-arrays.js';
import { cellExcess, estimateErrors } from '../remesh/error/estimate.js';
import { type ErrorGoal, isPointwise, type Tolerance } from '../remesh/error/goals.js';
import { errorSource } from '../remesh/error/source.js';
import type { MetricField } from '../metric/build.js';
import type { MetricSettings } from '../metric/settings.js';
import type { ErrorField } from '../metric/error-field.js';

/** The cells of least error are far from regular in the metric, but below this they harm a solver. */
export const DEFAULT_QUALITY_FLOOR = 0.4;

export interface ErrorSettings {
  qualityFloor?: number;
}

interface Change {
  before: number;
  after: number;
}

interface Miss {
  cell: number;
  excess: number;
  reason: 'minSize' | 'frozen' | 'timeBudget' | 'stalled';
}

export interface ErrorReport {
  error?: Change &
    Record<'L2' | 'H1' | 'Linf' | 'gradient', Change> & { norm: string; curvature: ErrorField['source'] };
  tolerance?: { met: boolean; missedCells: number; misses: Miss[] };
}

const LISTED_MISSES = 20;
const REASONS: Record<Miss['reason'], string> = {
  minSize: '`minSize` allows no smaller cells',
  frozen: 'frozen parts cannot be refined',
  timeBudget: 'the time budget ran out',
  stalled: 'refining stopped helping, as it does at a jump or under a limit on size or aspect',
};

export interface ErrorPlan {
  curvature: ErrorField['source'];
  goal: ErrorGoal;
  /** In the fields' own units, where the goal may have them normalised. */
  reported: ErrorField;
}

export function planError(
  _dim: Dim,
  { curvature, limits }: MetricField,
  settings: MetricSettings & ErrorSettings,
  context: Context,
): ErrorPlan | undefined {
  if (!curvature) {
    for (const name of ['minimiseError', 'qualityFloor'] as const) {
      if (settings[name])
        context.warn(
          'unused-option',
          `Option \`${name}\` has no effect unless a field is adapted to by method \`hessian\`.`,
        );
    }
    return undefined;
  }
  const { norm, weights, toleranceWeights } = curvature;
  const { qualityFloor = DEFAULT_QUALITY_FLOOR, conditioning = 0, minSize, maxSize, maxAspect } = settings;
  const limitsOf = (kind: Objective, limit?: number): Tolerance[] => (limit === undefined ? [] : [{ kind, limit }]);
  const tolerances = [...limitsOf(norm, settings.tolerance), ...limitsOf('gradient', settings.gradientTolerance)];
  const reported = { ...curvature, weights: toleranceWeights };
  const alike = weights.every((weight, k) => weight / toleranceWeights[k] === weights[0] / toleranceWeights[0]);
  const field = alike || tolerances.length > 0 ? reported : curvature;
  const limited = (minSize ?? maxSize ?? maxAspect) !== undefined;
  const restraints = {
    qualityFloor,
    conditioning,
    minSize: limits.minSize,
    given: limited ? { minSize, maxSize, maxAspect } : undefined,
  };
  const goal = { field, norm, minimise: curvature.minimise, tolerances, restraints };
  return { curvature: curvature.source, goal, reported };
}

export function errorReport(plan: ErrorPlan, remesher: Remesher): ErrorReport {
  const { reported, goal, curvature } = plan,
    { arrays, context } = remesher,
    problem = { ...remesher.problem, error: errorSource(arrays.dim, reported) };
  const kinds = [...new Set<Objective>(['L2', 'H1', 'Linf', 'gradient', goal.norm])];
  const before = estimateErrors({ problem: { ...problem, curved: undefined } }, kinds, context);
  const after = estimateErrors({ problem, arrays }, kinds, context);
  const of = (kind: Objective): Change => ({
    before: before[kinds.indexOf(kind)],
    after: after[kinds.indexOf(kind)],
  });
  const error = {
    norm: goal.norm,
    curvature,
    ...of(goal.norm),
    L2: of('L2'),
    H1: of('H1'),
    Linf: of('Linf'),
    gradient: of('gradient'),
  };
  if (goal.tolerances.length === 0) return { error };

  const excess = cellExcess({ problem, arrays }, goal.tolerances.filter(isPointwise), context);
  const missed: number[] = [];
  for (let cell = 0; cell < excess.length; cell++) if (excess[cell] > 1) missed.push(cell);
  missed.sort((one, other) => excess[other] - excess[one]);
  const misses = missed.slice(0, LISTED_MISSES).map((cell) => ({
    cell,
    excess: excess[cell],
    reason: whyMissed(cell, arrays, goal.restraints.minSize, context),
  }));
  const unmet = goal.tolerances.filter(({ kind, limit }) => of(kind).after > limit);
  for (const tolerance of unmet) {
    const reason =
      isPointwise(tolerance) && misses.length > 0
        ? misses[0].reason
        : Date.now() > context.deadline
          ? 'timeBudget'
          : 'stalled';
    context.warn(
      'tolerance-not-met',
      `The ${tolerance.kind} error is ${of(tolerance.kind).after.toPrecision(3)}, above the tolerance of ${tolerance.limit}` +
        `${isPointwise(tolerance) ? ` (${missed.length} cells miss)` : ''}: ${REASONS[reason]}.`,
    );
  }
  return { error, tolerance: { met: unmet.length === 0, missedCells: missed.length, misses } };
}

function whyMissed(cell: number, arrays: MeshArrays, minSize: number, { deadline }: Context): Miss['reason'] {
  const { dim, flags } = arrays;
  const vertices = cellsOf(arrays).nodes.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
  const ends = SIMPLEX_EDGES[dim];
  if (Date.now() > deadline) return 'timeBudget';
  if (vertices.some((v) => flags[v] & ON_FROZEN)) return 'frozen';
  const isShort = (end: number, k: number): boolean =>
    k % 2 === 0 && squaredDistance(arrays, vertices[end], vertices[ends[k + 1]]) < HALVING_ROOM * minSize ** 2;
  return ends.some(isShort) ? 'minSize' : 'stalled';
}
