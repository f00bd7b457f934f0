import type { Context } from '../context.js';
import { ALL_WORK, type Draft } from './draft.js';
import { type ErrorFields, errorSource, weighAgainstMetric } from './error/source.js';
import { runInParts } from './parts/in-parts.js';
import type { Pass } from './pass.js';
import type { Problem } from './problem.js';
import { T } from './tune.js';

export interface Goals {
  /** The vertices of a mesh that fits the metric. */
  predictedVertices: number;
  /** If set, the metric is scaled a little until the mesh has this many. */
  targetVertices?: number;
  /** If set, a last stage lowers this error. */
  error?: ErrorFields;
}

export interface Remeshed {
  draft: Draft;
  /** What the metric was multiplied by in the end. */
  scale: number;
}

const COUNT_TOLERANCE = 0.015;
const MAX_RECOUNTS = 4;
/** The count is corrected by at most this factor, so that limits on size still hold. */
const MAX_CORRECTION = 1.5;

export function remesh(problem: Problem, start: Draft, goals: Goals, context: Context): Remeshed {
  const { dim } = start;
  const { predictedVertices, targetVertices, error } = goals;
  let draft = start;
  const run = (goal: Pass['goal'], scale: number, on: Problem = problem, growth: number = 1): void => {
    for (let v = 0; v < draft.flags.length; v++) draft.flags[v] |= ALL_WORK;
    draft = runInParts(on, draft, { goal, scale, growth, deadline: context.deadline }, context);
  };
  const shortfall = (): number => (targetVertices ?? draft.rank.length) / draft.rank.length;

  // From a far coarser mesh, go by halving: the halves of a good mesh are good, and it is cheap to make while small.
  const halvings = Math.floor(Math.log2(predictedVertices / (T('lev', 2) * draft.rank.length)) / dim);
  for (let level = halvings; level > 0; level--) run('remesh', 4 ** -level);
  run('remesh', 1);

  let correction = 1,
    scale = 1;
  for (let round = 0; round < MAX_RECOUNTS && Math.abs(shortfall() - 1) > COUNT_TOLERANCE; round++) {
    const next = Math.min(MAX_CORRECTION, Math.max(1 / MAX_CORRECTION, correction * shortfall()));
    if (next === correction) break;
    correction = next;
    run('remesh', (scale = correction ** (2 / dim)));
  }

  const source = error && errorSource(dim, error);
  if (source && weighAgainstMetric(source, problem, draft, scale))
    run('minimise', scale, { ...problem, error: source }, shortfall());
  return { draft, scale };
}
