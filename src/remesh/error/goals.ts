import type { ErrorField } from '../../metric/error-field.js';
import { ERROR_MODELS, type Norm } from '../../metric/error-model.js';
import type { MeshArrays } from '../mesh-arrays.js';
import type { Remesher } from '../remesher.js';
import type { ErrorMeasure, Restraints } from './aim.js';
import { CheckedErrors } from './checked-errors.js';
import { totalError } from './estimate.js';
import { weighAgainstMetric } from './pass-weights.js';
import { withError } from './source.js';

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

/** The error stage also mends the count, by up to this share; more would undo the fit to the metric. */
const MAX_COUNT_CHANGE = 0.03;

export const isPointwise = ({ kind }: ErrorMeasure): boolean => ERROR_MODELS[kind].pointwise;

/**
 * The error stage: swaps, moves and trades vertices, and leaves about `vertices` of them. The stage lowers its own
 * estimate, so its mesh is kept only if the checked one agrees.
 */
export function lowerError(
  remesher: Remesher,
  { field, minimise, restraints, tolerances }: ErrorGoal,
  measure: ErrorMeasure,
  vertices: number = remesher.vertices,
): void {
  const { kind } = measure,
    { problem, arrays: given, context } = remesher;
  const weights = minimise && weighAgainstMetric(field, kind, remesher);
  if (!weights) return;
  const growth = Math.min(1 + MAX_COUNT_CHANGE, Math.max(1 - MAX_COUNT_CHANGE, vertices / remesher.vertices));
  const aim = { measures: [{ kind }], ...restraints };
  remesher.run('minimise', { problem: withError(problem, field, weights), aim, growth });
  // Under a pointwise tolerance the worst cells are refined afterwards, so they do not judge the stage.
  if (tolerances.length > 0 && isPointwise(measure)) return;
  const errorOf = (arrays: MeshArrays, leastOnly: boolean): number =>
    totalError(new CheckedErrors(field, { problem, arrays }, [kind], context, { leastOnly }).of(kind), kind);
  const after = errorOf(remesher.arrays, false);
  if (after > errorOf(given, true) && after > errorOf(given, false)) remesher.arrays = given;
}
