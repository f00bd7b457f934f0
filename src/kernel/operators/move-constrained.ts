import { misfitAround } from '../constraints/curved';
import { PeriodicCopies, COPIES_BYTES } from '../constraints/periodic';
import { Vertex } from '../mesh/vertex';
import { gatherRing } from '../mesh/work-mesh';
import { distortionOf } from '../objective/distortion';
import { energyOf, objective, step } from '../objective/objective';
import { problem } from '../problem';
import { displace, displacedCells, keepDisplacement, undoDisplacement } from './displacement';
import { ringPenalty } from './move';

const group = changetype<PeriodicCopies>(memory.data(COPIES_BYTES));

/** Moves a boundary vertex along a curved entity, or together with its periodic copies, if that lowers the objective. */
export function moveConstrained(v: Vertex, share: f64): bool {
  group.find(v, v);
  if (!group.moveAlike()) return false;
  let change = -groupPenalty(),
    before = objective.distortionLimit,
    after = 1.0;
  displace(v, step, share, true);
  for (let k = 0; k < displacedCells.count; k++) {
    const cell = displacedCells.items[k],
      distortion = distortionOf(cell.a, cell.b, cell.c, cell.d);
    change += energyOf(cell.a, cell.b, cell.c, cell.d, distortion) - cell.energy;
    before = max(before, cell.distortion);
    after = max(after, distortion);
  }
  const better = change + groupPenalty() < 0 && after <= before && after < Infinity;
  // Misfits cost more than all the rest, so each is measured only when it decides.
  const misfitAfter = better ? groupMisfit() : Infinity;
  if (!(misfitAfter <= 1)) {
    undoDisplacement();
    if (!better || !(misfitAfter <= groupMisfit())) return false;
    displace(v, step, share, true);
  }
  return keepDisplacement();
}

function groupPenalty(): f64 {
  let sum = 0.0;
  for (let k = 0; k < group.count; k++) {
    gatherRing(group.at(k).a);
    sum += ringPenalty(group.at(k).a);
  }
  return sum;
}

function groupMisfit(): f64 {
  let worst = 1.0;
  for (let k = 0; k < group.count && problem.curved; k++) worst = max(worst, misfitAround(group.at(k).a));
  return worst;
}
