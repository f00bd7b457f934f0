import { type Draft, ON_POOR_CELL } from './draft.js';
import type { Editor } from './editor.js';
import { distortionAt } from './objective.js';
import { snapAll } from './operators/snap.js';
import { NONE } from './simplex-table.js';
import { improve } from './stages/improve.js';

/** A result with a cell of a lower mean ratio gets a warning. */
export const POOR_QUALITY = 0.1;
const MAX_SNAP_ROUNDS = 12;

/** Ends a pass: brings the last vertices on chords onto their curved boundary, and marks those of poor cells. */
export function finishPass(editor: Editor, markWork?: (mesh: Editor['mesh']) => void): Draft {
  const { mesh, cavity } = editor;
  for (let round = 0; mesh.curved && round < MAX_SNAP_ROUNDS && snapAll(cavity) > 0; round++) improve(editor);
  const poor = distortionAt(mesh.dim, POOR_QUALITY),
    { nodes, end } = mesh.cells;
  for (let cell = 0; cell < end; cell++) {
    if (cavity.distortion[cell] > poor && nodes[4 * cell] !== NONE) {
      for (let i = 0; i <= mesh.dim; i++) mesh.flags[nodes[4 * cell + i]] |= ON_POOR_CELL;
    }
  }
  mesh.clearWork();
  markWork?.(mesh);
  return mesh.toDraft();
}
