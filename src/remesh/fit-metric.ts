import type { Draft } from './draft.js';
import { createEditor, type Editor } from './editor.js';
import { finishPass } from './finish.js';
import type { Pass } from './pass.js';
import type { Problem } from './problem.js';
import { ShapeObjective } from './shape-objective.js';
import { balance, shortfallInMetric } from './stages/balance.js';
import { improve } from './stages/improve.js';
import { type LengthRules, markFarOutOfRange, passOverLengths } from './stages/lengths.js';
import { removeSlivers } from './stages/slivers.js';
import { WorkMesh } from './work-mesh.js';

const ROUGH: LengthRules = {
  splitAbove: 1.5,
  collapseBelow: 0.67,
  longestFromCollapse: 1.6,
  qualityFloor: 0.3,
};
const FINE: LengthRules = {
  splitAbove: 1.41,
  collapseBelow: 0.71,
  longestFromCollapse: 1.5,
  qualityFloor: 0.45,
};
const MAX_ROUGH_PASSES = 60;
/** A stage has settled when a pass changes no more than this share of the vertices. */
const SETTLED = { lengths: 0.03, balance: 0.01 };
/** After changes at this share of the vertices, renumbering them pays for itself. */
const SCATTERED = 0.3;

/** Makes the edges of unit length and the cells regular in the metric. */
export function fitMetric(problem: Problem, draft: Draft, { scale, deadline }: Pass): Draft {
  const open = (from: Draft): Editor => {
    const mesh = new WorkMesh(problem, from, scale);
    return createEditor(mesh, new ShapeObjective(mesh));
  };
  /** Until the step says that it has settled. */
  const repeat = (most: number, step: () => boolean): void => {
    for (let pass = 0; pass < most && Date.now() < deadline; pass++) if (step()) return;
  };
  let editor = open(draft),
    scattered = 0;

  repeat(MAX_ROUGH_PASSES, () => {
    const changes = passOverLengths(editor, ROUGH),
      { vertexCount } = editor.mesh;
    scattered += changes;
    if (scattered > SCATTERED * vertexCount) [editor, scattered] = [open(editor.mesh.toDraft()), 0];
    improve(editor);
    return changes <= SETTLED.lengths * vertexCount;
  });
  repeat(2, () => {
    const changes = balance(editor, shortfallInMetric(editor.mesh));
    repeat(2, () => improve(editor) === 0);
    return changes <= SETTLED.balance * editor.mesh.vertexCount;
  });
  repeat(2, () => passOverLengths(editor, FINE) + improve(editor) === 0);
  repeat(4, () => removeSlivers(editor) === 0 || improve(editor) === 0);
  return finishPass(editor, markFarOutOfRange);
}
