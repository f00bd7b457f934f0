import type { Context } from '../../context.js';
import { ALL_WORK, CHECK_LENGTHS, ON_RIM, ON_SEAM } from '../../kernel/shared.js';
import type { Task } from '../../tasks.js';
import { cellsOf, type Draft } from '../draft.js';
import { type Pass, runPass } from '../pass.js';
import type { Problem } from '../problem.js';
import { divide, type Division, extractPart, joinParts } from './division.js';
import { partition } from './partition.js';

/** How many layers of cells on each side of a seam are worked on again with it. */
const BAND_LAYERS = { 2: 3, 3: 2 };
/** Bands round seams have seams of their own; at this depth one is done whole, whatever its size. */
const MAX_DEPTH = 3;

/** Runs a pass over a draft: over its parts with the seams between them held, then over a band round those seams. */
export function runInParts(problem: Problem, draft: Draft, pass: Pass, context: Context, depth: number = 0): Draft {
  // The two sides of a periodic pair change together, so they cannot be in different parts.
  const parts = depth < MAX_DEPTH && !problem.periodic ? partition(problem, draft, pass.scale) : undefined;
  if (!parts) return runPass(problem, draft, pass);
  const division = divide(draft, parts.partOf, parts.count);
  const progress = (fraction: number): void => context.progress(pass.goal, fraction);
  const joined = joinParts(
    division,
    context.runTasks(partTask, { problem, division, pass }, parts.count, depth === 0 ? progress : undefined),
  );
  const band = divide(joined.draft, bandRound(joined.draft, joined.seam), 1);
  const inner = extractPart(band, 0),
    { flags } = inner;
  for (let v = 0; v < flags.length; v++) if (flags[v] & ON_SEAM) flags[v] |= ON_RIM;
  return joinParts(band, [runInParts(problem, inner, { ...pass, growth: 1 }, context, depth + 1)]).draft;
}

export const partTask: Task<{ problem: Problem; division: Division; pass: Pass }, Draft> = {
  name: 'part',
  heavy: true,
  run: ({ problem, division, pass }, part) => runPass(problem, extractPart(division, part), pass),
};

/** 0 for the cells near a seam or near an edge that a part could not mend, and 1 for the rest. Marks the work to do. */
function bandRound(draft: Draft, seam: number[]): Uint16Array {
  const { dim, flags } = draft;
  const { nodes, entity } = cellsOf(draft);
  const outside = new Uint16Array(entity.length).fill(1);
  const FAR = 255;
  const layer = flags.map((flag) => (flag & CHECK_LENGTHS ? 0 : FAR));
  for (const v of seam) {
    layer[v] = 0;
    flags[v] |= ALL_WORK;
  }
  for (let reached = 0; reached < BAND_LAYERS[dim]; reached++) {
    for (let cell = 0, at = 0; cell < entity.length; cell++, at += dim + 1) {
      if (Math.min(layer[nodes[at]], layer[nodes[at + 1]], layer[nodes[at + 2]], layer[nodes[at + dim]]) !== reached)
        continue;
      outside[cell] = 0;
      for (let i = 0; i <= dim; i++) if (layer[nodes[at + i]] === FAR) layer[nodes[at + i]] = reached + 1;
    }
  }
  return outside;
}
