import { SIMPLEX_EDGES } from '../../mesh/simplex.js';
import type { Editor } from '../editor.js';
import { distortionAt } from '../objective.js';
import { collapseEdge } from '../operators/collapse.js';
import { splitEdge } from '../operators/split.js';
import { NONE } from '../simplex-table.js';

/** Cells of a lower mean ratio get this stage's attention. */
const WANTED_QUALITY = { 2: 0.7, 3: 0.6 };
const COLLAPSE = { distortion: 1, length4: 1.8 ** 4, mustImprove: true };

/**
 * The other stages lower a sum, which can leave a few poor cells. Here each of those tries every operator, judged by
 * the worst cell alone, and edge lengths give way. Returns how many were mended.
 */
export function removeSlivers(editor: Editor): number {
  const { mesh, cavity, swapper } = editor;
  const limit = distortionAt(mesh.dim, WANTED_QUALITY[mesh.dim]);
  let mended = 0;
  swapper.worstOnly = true;
  for (let cell = 0, end = mesh.cells.end; cell < end; cell++) {
    if (cavity.distortion[cell] > limit && mesh.cells.nodes[4 * cell] !== NONE && mend(editor, cell)) mended++;
  }
  swapper.worstOnly = false;
  return mended;
}

function mend({ mesh, cavity, swapper }: Editor, cell: number): boolean {
  const { nodes } = mesh.cells,
    ends = SIMPLEX_EDGES[mesh.dim];
  const onSomeEdge = (operate: (a: number, b: number) => boolean): boolean =>
    ends.some((end, k) => k % 2 === 0 && operate(nodes[4 * cell + end], nodes[4 * cell + ends[k + 1]]));
  return (
    onSomeEdge((a, b) => swapper.swapEdge(a, b)) ||
    (mesh.dim === 3 && [0, 1, 2, 3].some((i) => swapper.swapFace(4 * cell + i))) ||
    onSomeEdge((a, b) => mesh.length4(a, b) < 1 && collapseEdge(cavity, a, b, COLLAPSE) !== NONE) ||
    onSomeEdge((a, b) => mesh.length4(a, b) > 1 && splitEdge(cavity, a, b, 0.5, 1, 0.98) !== NONE)
  );
}
