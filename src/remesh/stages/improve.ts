import { TRY_MOVE, TRY_SWAPS } from '../draft.js';
import type { Editor } from '../editor.js';
import { NONE } from '../simplex-table.js';

/** One sweep of swaps and moves over the marked vertices. Returns how many succeeded. */
export function improve(editor: Editor): number {
  return swapSweep(editor) + moveSweep(editor);
}

function moveSweep({ mesh, mover }: Editor): number {
  const { flags } = mesh;
  let moves = 0;
  for (let v = 0; v < mesh.vertexEnd; v++) {
    if (!(flags[v] & TRY_MOVE)) continue;
    flags[v] &= ~TRY_MOVE;
    if (mover.move(v)) moves++;
  }
  return moves;
}

function swapSweep({ mesh, cavity, swapper, objective }: Editor): number {
  const { flags, cells } = mesh;
  const { swapAbove } = objective;
  const candidates: number[] = [];
  const listedFor = new Int32Array(mesh.vertexEnd).fill(NONE);
  let swaps = 0;
  for (let a = 0; a < mesh.vertexEnd; a++) {
    if (!(flags[a] & TRY_SWAPS)) continue;
    flags[a] &= ~TRY_SWAPS;
    let count = 0,
      worst = NONE;
    for (let corner = cells.first[a]; corner !== NONE; corner = cells.next[corner]) {
      const distortion = cavity.distortion[corner >> 2];
      if (distortion <= swapAbove) continue;
      if (worst === NONE || distortion > cavity.distortion[worst >> 2]) worst = corner;
      for (let i = 1; i < 4; i++) {
        const b = cells.nodes[corner ^ i];
        // A later vertex that is marked will try this edge in its turn.
        if (b === NONE || listedFor[b] === a || (b > a && flags[b] & TRY_SWAPS)) continue;
        listedFor[b] = a;
        candidates[count++] = b;
      }
    }
    if (mesh.dim === 3 && worst !== NONE && swapper.swapFace(worst)) swaps++;
    for (let k = 0; k < count; k++) if (swapper.swapEdge(a, candidates[k])) swaps++;
  }
  return swaps;
}
