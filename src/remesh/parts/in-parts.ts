import type { Context } from '../../runtime/context.js';
import type { Task } from '../../runtime/tasks.js';
import { cellsOf, type MeshArrays } from '../mesh-arrays.js';
import { type Pass, runPass } from '../pass.js';
import type { RemeshProblem } from '../problem.js';
import { divide, type Division, partOf } from './division.js';
import { joinPieces } from './join.js';
import type { Counts, Piece } from './part.js';
import { partition } from './partition.js';

/** How many layers of cells on each side of a seam are worked on again with it. */
const BAND_LAYERS = { 2: 3, 3: 2 };
/** Bands round seams have seams of their own; at this depth one is done whole, whatever its size. */
const MAX_DEPTH = 3;

/** Runs a pass over a mesh: over its parts with the seams between them held, then over a band round those seams. */
export function runInParts(problem: RemeshProblem, arrays: MeshArrays, pass: Pass, context: Context): MeshArrays {
  if (Date.now() > pass.deadline) return arrays;
  const { cellDim } = arrays,
    maxDepth = problem.periodic ? 1 : MAX_DEPTH;
  const progress = (fraction: number): void => context.progress(pass.goal, fraction);
  // A fit may be tried again from the same mesh, and the error stage may be taken back.
  const overwrites = pass.goal === 'tolerance';
  let settled: Counts = { vertices: 0, simplices: arrays.simplices.map(() => 0) };
  for (let depth = 0; settled.simplices[cellDim - 1] < cellsOf(arrays).entity.length; depth++) {
    const parts =
      depth < maxDepth ? partition({ problem, arrays, scale: pass.scale }, settled.simplices[cellDim - 1]) : undefined;
    const division = divide(arrays, settled, parts, context);
    const jobs = { problem, division, pass: depth === 0 ? pass : { ...pass, growth: 1 }, shared: context.threads > 1 };
    const pieces = context.runTasks(partTask, jobs, division.count, parts && depth === 0 ? progress : undefined);
    ({ arrays, settled } = joinPieces(division, pieces, depth > 0 || overwrites, context));
  }
  return arrays;
}

export const partTask: Task<{ problem: RemeshProblem; division: Division; pass: Pass; shared: boolean }, Piece> = {
  name: 'part',
  heavy: true,
  run: ({ problem, division, pass, shared }, part) =>
    runPass(
      problem,
      partOf(division, part),
      pass,
      division.count > 1 ? BAND_LAYERS[division.arrays.cellDim] : 0,
      shared,
    ),
};
