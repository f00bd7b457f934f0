import { markVertices } from '../mesh/cavity';
import { clearWork, mesh } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { snapAll } from '../operators/snap';
import { problem } from '../problem';
import { ON_POOR_CELL, POOR_QUALITY } from '../shared';
import { MAX_SNAP_ROUNDS } from '../tuning';
import { followShape } from './follow-shape';
import { improve } from './improve';

/** Brings the last vertices on chords onto their curved boundary, and marks those of poor cells. */
export function finishPass(): void {
  if (problem.curved) followShape();
  for (let round = 0; problem.curved && round < MAX_SNAP_ROUNDS && snapAll() > 0; round++) improve();
  for (let index = 0; index < mesh.cells.end; index++) {
    const cell = mesh.cells.at(index);
    if (cell.distortion > distortionAt(POOR_QUALITY) && cell.isAlive) markVertices(cell, ON_POOR_CELL);
  }
  clearWork();
}
