// Whether the tolerances are met; and if not, where and why.
import { HALVING_ROOM, ON_FROZEN } from '../kernel/shared.js';
import { cellCentre, SIMPLEX_EDGES, squaredDistance } from '../mesh/simplex.js';
import type { CheckedErrors } from '../remesh/error/checked-errors.js';
import { totalError } from '../remesh/error/estimate.js';
import { type ErrorGoal, isPointwise, type Tolerance } from '../remesh/error/goals.js';
import { zonesOf } from '../remesh/error/tolerances.js';
import type { Remesher } from '../remesh/remesher.js';

const REASONS = {
  minSize: '`minSize` allows no smaller cells',
  frozen: 'frozen parts cannot be refined',
  timeBudget: 'the time budget ran out',
  jump: 'the field jumps there, or has a front that the input does not resolve. Further cycles resolve a front, but no jump',
  kink: 'the gradient jumps there, or turns faster than the input resolves. Further cycles resolve a turn, but no kink',
  stalled: 'refining stopped helping, as it does under a limit on size or aspect',
};
type Reason = keyof typeof REASONS;
export const MISS_REASONS = Object.keys(REASONS) as Reason[];

interface Miss {
  cell: number;
  point: number[];
  excess: number;
  reason: Reason;
}

export interface ToleranceReport {
  met: boolean;
  missedCells: number;
  misses: Miss[];
}

const LISTED_MISSES = 20;

/** JSON has no infinity, so an estimate that overflows is given as the largest number. */
export const finite = (estimate: number): number => (estimate < Infinity ? estimate : Number.MAX_VALUE);

/** Warns of each tolerance that is not met. With `ofGoal`, errors and limits are the roots of those that the user knows. */
export function judgeTolerances(
  checked: CheckedErrors,
  goal: ErrorGoal,
  remesher: Remesher,
  ofGoal: boolean,
): ToleranceReport {
  const missed = new Set<number>(),
    misses: Miss[] = [];
  const unmet = goal.tolerances.filter(({ kind, limit }) => !(totalError(checked.of(kind), kind) <= limit));
  for (const tolerance of unmet) {
    const { kind, limit } = tolerance,
      errors = checked.of(kind),
      pointwise = isPointwise(tolerance);
    const shown = (error: number): number => (ofGoal ? error ** 2 : error),
      total = shown(totalError(errors, kind));
    const failing = worstCells(errors, pointwise ? limit : undefined),
      reasonAt = reasonFinder(checked, goal, tolerance, remesher);
    const worst = failing.slice(0, LISTED_MISSES).map((cell) => ({
      cell,
      point: centreOf(checked, cell),
      excess: finite(pointwise ? errors[cell] / limit : total / shown(limit)),
      reason: reasonAt(cell),
    }));
    if (pointwise) for (const cell of failing) missed.add(cell);
    misses.push(...worst);
    const short = (value: number): number => Number(value.toPrecision(4));
    remesher.context.warn(
      'tolerance-not-met',
      `The ${ofGoal ? "goal's" : kind} error is ${total.toPrecision(3)}, above the tolerance of ${short(shown(limit))}` +
        `${pointwise ? ` (${failing.length} cells miss)` : ''}. It is largest at (${worst[0].point.map(short).join(', ')}): ` +
        `${REASONS[worst[0].reason]}.`,
    );
  }
  misses.sort((one, other) => other.excess - one.excess);
  return { met: unmet.length === 0, missedCells: missed.size, misses: misses.slice(0, LISTED_MISSES) };
}

/** The cells above the limit, worst first. With no limit, the worst cell. */
function worstCells(errors: Float64Array, limit?: number): number[] {
  const least = limit ?? totalError(errors, 'Linf'),
    cells: number[] = [];
  errors.forEach((error, cell) => !(limit === undefined ? error < least : error <= least) && cells.push(cell));
  return cells.sort((one, other) => errors[other] - errors[one]);
}

function centreOf({ mesh }: CheckedErrors, cell: number): number[] {
  const centre = new Float64Array(mesh.dim);
  cellCentre(mesh, cell, centre);
  return [...centre];
}

function reasonFinder(
  checked: CheckedErrors,
  { field, restraints }: ErrorGoal,
  tolerance: Tolerance,
  { arrays, outOfTime }: Remesher,
): (cell: number) => Reason {
  const unresolved = new Map<number, Reason>();
  for (const { feature, marks } of zonesOf(field, tolerance))
    for (const cell of checked.cellsNear(marks)) if (unresolved.get(cell) !== 'jump') unresolved.set(cell, feature);
  const { dim, cells } = checked.mesh,
    ends = SIMPLEX_EDGES[dim];
  return (cell) => {
    const vertices = cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
    if (outOfTime) return 'timeBudget';
    if (vertices.some((v) => arrays.flags[v] & ON_FROZEN)) return 'frozen';
    const isShort = (end: number, k: number): boolean =>
      k % 2 === 0 &&
      squaredDistance(arrays, vertices[end], vertices[ends[k + 1]]) < HALVING_ROOM * restraints.minSize ** 2;
    return ends.some(isShort) ? 'minSize' : (unresolved.get(cell) ?? 'stalled');
  };
}
