// What adapt asks of the error, and what it reports of it.
import type { Context } from '../../context.js';
import { HALVING_ROOM, ON_FROZEN } from '../../kernel/shared.js';
import type { Dim } from '../../mesh/mesh.js';
import { SIMPLEX_EDGES, squaredDistance } from '../../mesh/simplex.js';
import type { Objective } from '../../metric/error-model.js';
import type { Course } from '../../remesh/course.js';
import { cellsOf, type Draft } from '../../remesh/draft.js';
import { cellExcess, estimateErrors } from '../../remesh/error/estimate.js';
import { type ErrorGoal, isPointwise, type Tolerance } from '../../remesh/error/goals.js';
import { errorSource } from '../../remesh/error/source.js';
import type { ErrorSource } from '../../remesh/problem.js';
import type { Curvature, MetricPlan } from '../metric-options.js';
import { type AdaptOptions, type AdaptReport, DEFAULT_QUALITY_FLOOR } from './schema.js';

type Miss = NonNullable<AdaptReport['tolerance']>['misses'][number];

const LISTED_MISSES = 20;
const REASONS: Record<Miss['reason'], string> = {
  minSize: '`minSize` allows no smaller cells',
  frozen: 'frozen parts cannot be refined',
  timeBudget: 'the time budget ran out',
  stalled: 'refining stopped helping, as it does at a jump or under a limit on size or aspect',
};

export interface ErrorPlan {
  curvature: Curvature['source'];
  goal: ErrorGoal;
  /** In the fields' own units, where the goal's source may have them normalised. */
  reported: ErrorSource;
}

export function planError(
  dim: Dim,
  { curvature, limits }: MetricPlan,
  options: AdaptOptions,
  context: Context,
): ErrorPlan | undefined {
  if (!curvature) {
    for (const name of ['minimiseError', 'qualityFloor'] as const) {
      if (options[name])
        context.warn(
          'unused-option',
          `Option \`${name}\` has no effect unless a field is adapted to by method \`hessian\`.`,
        );
    }
    return undefined;
  }
  const { norm, weights, toleranceWeights } = curvature;
  const { qualityFloor = DEFAULT_QUALITY_FLOOR, conditioning = 0, minSize, maxSize, maxAspect } = options;
  const limitsOf = (kind: Objective, limit?: number): Tolerance[] => (limit === undefined ? [] : [{ kind, limit }]);
  const tolerances = [...limitsOf(norm, options.tolerance), ...limitsOf('gradient', options.gradientTolerance)];
  const reported = errorSource(dim, { ...curvature, weights: toleranceWeights });
  const alike = weights.every((weight, k) => weight / toleranceWeights[k] === weights[0] / toleranceWeights[0]);
  const source = alike || tolerances.length > 0 ? reported : errorSource(dim, curvature);
  const limited = (minSize ?? maxSize ?? maxAspect) !== undefined;
  const restraints = {
    qualityFloor,
    conditioning,
    minSize: limits.minSize,
    given: limited ? { minSize, maxSize, maxAspect } : undefined,
  };
  const goal = { source, norm, minimise: curvature.minimise, tolerances, restraints };
  return { curvature: curvature.source, goal, reported };
}

export function errorReport(plan: ErrorPlan, course: Course): Pick<AdaptReport, 'error' | 'tolerance'> {
  const { reported, goal, curvature } = plan,
    { draft, context } = course,
    problem = { ...course.problem, error: reported };
  const kinds = [...new Set<Objective>(['L2', 'H1', 'Linf', 'gradient', goal.norm])];
  const before = estimateErrors({ problem: { ...problem, curved: undefined } }, kinds, context);
  const after = estimateErrors({ problem, draft }, kinds, context);
  const of = (kind: Objective): { before: number; after: number } => ({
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

  const excess = cellExcess({ problem, draft }, goal.tolerances.filter(isPointwise), context);
  const missed: number[] = [];
  for (let cell = 0; cell < excess.length; cell++) if (excess[cell] > 1) missed.push(cell);
  missed.sort((one, other) => excess[other] - excess[one]);
  const misses = missed.slice(0, LISTED_MISSES).map((cell) => ({
    cell,
    excess: excess[cell],
    reason: whyMissed(cell, draft, goal.restraints.minSize, context),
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

function whyMissed(cell: number, draft: Draft, minSize: number, { deadline }: Context): Miss['reason'] {
  const { dim, flags } = draft;
  const vertices = cellsOf(draft).nodes.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
  const ends = SIMPLEX_EDGES[dim];
  if (Date.now() > deadline) return 'timeBudget';
  if (vertices.some((v) => flags[v] & ON_FROZEN)) return 'frozen';
  const isShort = (end: number, k: number): boolean =>
    k % 2 === 0 && squaredDistance(draft, vertices[end], vertices[ends[k + 1]]) < HALVING_ROOM * minSize ** 2;
  return ends.some(isShort) ? 'minSize' : 'stalled';
}
