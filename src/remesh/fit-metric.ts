import type { Draft } from './draft.js';
import { createEditor, type Editor } from './editor.js';
import type { Pass } from './pass.js';
import type { Problem } from './problem.js';
import { ShapeObjective } from './shape-objective.js';
import { balance, shortfallInMetric } from './stages/balance.js';
import { improve } from './stages/improve.js';
import { type LengthRules, markFarOutOfRange, passOverLengths } from './stages/lengths.js';
import { removeSlivers } from './stages/slivers.js';
import { T } from './tune.js';
import { WorkMesh } from './work-mesh.js';

const ROUGH: LengthRules = {
  splitAbove: T('s0', 1.5),
  collapseBelow: T('c0', 0.67),
  longestFromCollapse: T('l0', 1.6),
  qualityFloor: T('q0', 0.3),
};
const FINE: LengthRules = {
  splitAbove: T('s1', 1.41),
  collapseBelow: T('c1', 0.71),
  longestFromCollapse: T('l1', 1.5),
  qualityFloor: T('q1', 0.45),
};
const MAX_ROUGH_PASSES = 60;
const log = (what: string, n: number, e: Editor): number => {
  if (process.env.V) console.log(what, n, e.mesh.vertexCount);
  return n;
};

/** Makes the edges of unit length and the cells regular in the metric. */
export function fitMetric(problem: Problem, draft: Draft, { scale, deadline }: Pass): Draft {
  const open = (from: Draft): Editor => {
    const mesh = new WorkMesh(problem, from, scale);
    return createEditor(mesh, new ShapeObjective(mesh));
  };
  let editor = open(draft);
  let scattered = 0;
  for (let pass = 0; pass < MAX_ROUGH_PASSES && Date.now() < deadline; pass++) {
    const changes = log('len', passOverLengths(editor, ROUGH), editor);
    scattered += changes;
    if (scattered > T('scat', 0.3) * editor.mesh.vertexCount) [editor, scattered] = [open(editor.mesh.toDraft()), 0];
    log(' imp', improve(editor), editor);
    if (changes <= 0.03 * editor.mesh.vertexCount) break;
  }
  for (let pass = 0; pass < T('nb', 2) && Date.now() < deadline; pass++) {
    const changes = log('bal', balance(editor, shortfallInMetric(editor.mesh)), editor);
    for (let k = 0; k < T('ni', 2); k++) log(' imp', improve(editor), editor);
    if (changes < 0.01 * editor.mesh.vertexCount) break;
  }
  for (let pass = 0; pass < T('nf', 2) && Date.now() < deadline; pass++) {
    log('len', passOverLengths(editor, FINE), editor);
    for (let k = 0; k < T('nj', 1); k++) log(' imp', improve(editor), editor);
  }
  for (let pass = 0; pass < 4 && Date.now() < deadline && log('sli', removeSlivers(editor), editor) > 0; pass++)
    improve(editor);
  markFarOutOfRange(editor.mesh);
  return editor.mesh.toDraft();
}
