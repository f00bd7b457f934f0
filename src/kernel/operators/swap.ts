// Changes which vertices are joined, wherever that lowers the objective, or with `worstOnly` the worst distortion.
import { addedMisfit, followsShape, removedMisfit } from '../constraints/curved';
import { cavityFolds } from '../constraints/folds';
import { PeriodicCopies, COPIES_BYTES } from '../constraints/periodic';
import { assess, cellEdit, clearCavity, commit, energyChange, overlaps } from '../mesh/cavity';
import { Corner, findTriangle, isHub, NO_CORNER, NO_SIMPLEX } from '../mesh/simplex';
import { length4, Vertex } from '../mesh/vertex';
import { edgeClassDim, isSeamEdge } from '../mesh/work-mesh';
import { lengthPenalty, objective } from '../objective/objective';
import { problem } from '../problem';
import { LEAST_SWAP_GAIN, MISFIT_MENDED, SLIVER_SWAP_SHARE, TYPICAL_PENALTY } from '../tuning';
import { proposeRemoval, proposeSurfaceFlip } from './edge-removal';

const copies = changetype<PeriodicCopies>(memory.data(COPIES_BYTES));

export function swapEdge(a: Vertex, b: Vertex, worstOnly: bool): bool {
  const classDim = edgeClassDim(a, b);
  if (classDim === 1 || isSeamEdge(a, b)) return false;
  clearCavity();
  if (DIM === 2) return isHub(a, b) ? flip(b, a, worstOnly) : flip(a, b, worstOnly);
  if (classDim === 2) return swapOnSurface(a, b, worstOnly);
  const penaltyChange = proposeRemoval(a, b, worstOnly);
  return penaltyChange < Infinity && commitIfBetter(penaltyChange, worstOnly);
}

function swapOnSurface(a: Vertex, b: Vertex, worstOnly: bool): bool {
  const penaltyChange = proposeSurfaceFlips(a, b, worstOnly);
  if (penaltyChange === Infinity || !isBetter(penaltyChange, worstOnly)) return false;
  // These cost most, so they come last.
  if (problem.curved && (cavityFolds() || !followsShape())) return false;
  commit();
  return true;
}

/** Flips an edge of a facet that strays from its curved shape, if that mends it. This comes before the energy. */
export function swapToFollowShape(a: Vertex, b: Vertex): bool {
  if (edgeClassDim(a, b) !== 2 || isSeamEdge(a, b)) return false;
  clearCavity();
  if (proposeSurfaceFlips(a, b, false) === Infinity || !isBetter(-Infinity, false) || cavityFolds()) return false;
  if (!(addedMisfit() < MISFIT_MENDED * removedMisfit())) return false;
  commit();
  return true;
}

/** For every periodic copy of the edge. Returns the change in the length penalties, or Infinity. */
function proposeSurfaceFlips(a: Vertex, b: Vertex, worstOnly: bool): f64 {
  copies.find(a, b);
  let penaltyChange = 0.0;
  for (let k = 0; k < copies.count && penaltyChange < Infinity; k++)
    penaltyChange += proposeSurfaceFlip(copies.at(k).a, copies.at(k).b, worstOnly);
  return copies.count > 1 && penaltyChange < Infinity && overlaps() ? Infinity : penaltyChange;
}

/** Replaces the two tetrahedra on the side opposite a corner with three round a new edge. */
export function swapFace(corner: Corner, worstOnly: bool): bool {
  const cell = corner.simplex,
    a = corner.other(1),
    b = corner.other(2),
    c = corner.other(3);
  const across = findTriangle(3, a, b, c, cell);
  if (across === NO_CORNER || across.simplex.entity !== cell.entity) return false;
  if (findTriangle(2, a, b, c) !== NO_CORNER || (isSeamEdge(a, b) && isSeamEdge(b, c))) return false;
  let apex = across.other(1);
  for (let i = 2; apex === b || apex === c; i++) apex = across.other(i);
  clearCavity();
  cellEdit.removed.push(cell);
  cellEdit.removed.push(across.simplex);
  for (let i = 1; i < 4; i++) cellEdit.addWith(cell, corner.other(i), apex);
  return commitIfBetter(lengthPenalty(length4(corner.vertex, apex)) - TYPICAL_PENALTY, worstOnly);
}

function flip(a: Vertex, b: Vertex, worstOnly: bool): bool {
  let one = NO_SIMPLEX,
    two = NO_SIMPLEX;
  for (let k = 0, count = a.count; k < count; k++) {
    const corner = a.items[k];
    one = select(corner.simplex, one, corner.next === b);
    two = select(corner.simplex, two, corner.previous === b);
  }
  if (one === NO_SIMPLEX || two === NO_SIMPLEX || one.entity !== two.entity) return false;
  const p = one.third(a, b),
    q = two.third(a, b);
  cellEdit.removed.push(one);
  cellEdit.removed.push(two);
  cellEdit.addWith(one, a, q);
  cellEdit.addWith(one, b, q);
  return commitIfBetter(lengthPenalty(length4(p, q)) - lengthPenalty(length4(a, b)), worstOnly);
}

function commitIfBetter(penaltyChange: f64, worstOnly: bool): bool {
  if (!isBetter(penaltyChange, worstOnly)) return false;
  commit();
  return true;
}

function isBetter(penaltyChange: f64, worstOnly: bool): bool {
  if (!assess(worstOnly ? 1 : objective.distortionLimit, worstOnly ? SLIVER_SWAP_SHARE : 1)) return false;
  const margin = LEAST_SWAP_GAIN * abs(cellEdit.added.at(0).energy);
  return worstOnly || energyChange() + objective.lengthWeight * penaltyChange < -margin;
}
