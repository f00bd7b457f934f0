// What adapt asks of the error, and what it reports of it.
import type { Dim } from '../mesh/mesh.js';
import type { MetricField } from '../metric/build.js';
import type { ErrorField } from '../metric/error-field.js';
import type { Objective } from '../metric/error-model.js';
import type { MetricSettings } from '../metric/settings.js';
import { isNodal } from '../metric/size-bounds.js';
import { CheckedErrors } from '../remesh/error/checked-errors.js';
import { type Subject, totalError } from '../remesh/error/estimate.js';
import type { ErrorGoal, Tolerance } from '../remesh/error/goals.js';
import type { Remesher } from '../remesh/remesher.js';
import type { Context } from '../runtime/context.js';
import { finite, judgeTolerances, type ToleranceReport } from './tolerance-report.js';

/** The cells of least error are far from regular in the metric, but below this they harm a solver. */
export const DEFAULT_QUALITY_FLOOR = 0.4;

export interface ErrorSettings {
  qualityFloor?: number;
}

interface Change {
  before: number;
  after: number;
}

const REPORTED = ['L2', 'H1', 'Linf', 'gradient'] as const;

export interface ErrorReport {
  error?: Change & Record<(typeof REPORTED)[number], Change> & { norm: string; curvature: ErrorField['source'] };
  tolerance?: ToleranceReport;
}

export interface ErrorPlan {
  goal: ErrorGoal;
  /** In the fields' own units, where the goal may have them normalised. */
  reported: ErrorField;
}

const inOwnUnits = (field: ErrorField): ErrorField => ({ ...field, weights: field.toleranceWeights });

export function planError(
  _dim: Dim,
  { curvature, limits }: MetricField,
  settings: MetricSettings & ErrorSettings,
  context: Context,
): ErrorPlan | undefined {
  const unused = !curvature
    ? 'unless a field is adapted to by method `hessian`'
    : curvature.thirdDerivatives && 'with `elementOrder: 2`';
  for (const name of ['minimiseError', 'qualityFloor'] as const) {
    if (unused && settings[name]) context.warn('unused-option', `Option \`${name}\` has no effect ${unused}.`);
  }
  if (!curvature) return undefined;
  const steering = curvature.goal ?? curvature,
    { norm, minimise, weights, toleranceWeights } = steering;
  const { qualityFloor = DEFAULT_QUALITY_FLOOR, conditioning = 0, maxAspect, tolerance } = settings;
  const limitsOf = (kind: Objective, limit?: number): Tolerance[] => (limit === undefined ? [] : [{ kind, limit }]);
  const tolerances = [
    ...limitsOf(norm, curvature.goal && tolerance ? Math.sqrt(tolerance) : tolerance),
    ...limitsOf('gradient', settings.gradientTolerance),
  ];
  const alike = weights.every((weight, k) => weight / toleranceWeights[k] === weights[0] / toleranceWeights[0]);
  const field = alike || tolerances.length > 0 ? inOwnUnits(steering) : steering;
  const [minSize, maxSize] = (['minSize', 'maxSize'] as const).map((name) =>
    settings[name] === undefined ? undefined : limits[name],
  );
  const inRows = isNodal(limits);
  const given = inRows || (minSize ?? maxSize ?? maxAspect) ? { minSize, maxSize, maxAspect, inRows } : undefined;
  const restraints = { qualityFloor, conditioning, minSize: limits.minSize, given };
  return {
    goal: { field: inRows ? { ...field, sizeBounds: limits } : field, norm, minimise, tolerances, restraints },
    reported: inOwnUnits(curvature),
  };
}

export function errorReport({ reported, goal }: ErrorPlan, remesher: Remesher): ErrorReport {
  const { problem, arrays, context } = remesher,
    { norm } = goal;
  const subjects: Subject[] = [{ problem: { ...problem, curved: undefined } }, { problem, arrays }];
  const check = (field: ErrorField, kinds: Objective[]): CheckedErrors[] =>
    subjects.map((subject) => new CheckedErrors(field, subject, kinds, context));
  const change = ([before, after]: CheckedErrors[], kind: Objective, power: number = 1): Change => ({
    before: finite(totalError(before.of(kind), kind) ** power),
    after: finite(totalError(after.of(kind), kind) ** power),
  });
  const ofFields = check(reported, [...REPORTED, norm]),
    ofGoal = reported.goal && check(goal.field, [norm]);
  const [L2, H1, Linf, gradient] = REPORTED.map((kind) => change(ofFields, kind));
  const chosen = ofGoal ? { norm: 'goal', ...change(ofGoal, norm, 2) } : { norm, ...change(ofFields, norm) };
  const error = {
    norm: chosen.norm,
    curvature: reported.source,
    before: chosen.before,
    after: chosen.after,
    L2,
    H1,
    Linf,
    gradient,
  };
  if (goal.tolerances.length === 0) return { error };
  return { error, tolerance: judgeTolerances((ofGoal ?? ofFields)[1], goal, remesher, ofGoal !== undefined) };
}
