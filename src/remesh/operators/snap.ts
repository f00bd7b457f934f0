import type { Cavity } from '../cavity.js';
import { OFF_SHAPE, ON_SEAM } from '../draft.js';
import { findDirections } from './directions.js';
import { Displacement } from './displacement.js';

const MOST_PUSHED = 600;
/** A cell may get this much more distorted for the sake of the shape; later swaps and moves mend it. */
const DISTORTION_GROWTH = 3;
/** And this much more again, where nothing is left to push. */
const BEARABLE = 10;
const SHARES = [1, 0.5, 0.2];

/** Tries to put every vertex that lies on a chord onto its curved entity. Returns how many came nearer. */
export function snapAll(cavity: Cavity): number {
  const { mesh } = cavity;
  let snapped = 0;
  for (let v = 0; v < mesh.vertexEnd; v++) {
    if ((mesh.flags[v] & (OFF_SHAPE | ON_SEAM)) !== OFF_SHAPE) continue;
    if (SHARES.some((share) => snap(cavity, v, MOST_PUSHED, share))) snapped++;
  }
  return snapped;
}

/**
 * Moves v by `share` of the way onto its curved entity. The bulge of a wall can be many times the height of the cells
 * on it, so up to `mostPushed` vertices that are in the way are pushed along.
 */
export function snap(cavity: Cavity, v: number, mostPushed: number, share: number = 1): boolean {
  const { mesh, objective } = cavity,
    { dim, curved } = mesh;
  if (!curved?.project(v)) return false;
  const step = curved.foot.map((x, k) => (k < dim ? x - mesh.points[dim * v + k] : 0));
  const displacement = new Displacement(cavity);
  displacement.add(v, step, share, share === 1);
  const most = displacement.moved.size + mostPushed;
  for (let sound = false; !sound;) {
    sound = true;
    for (const cell of displacement.cells) {
      displacement.measure(cell);
      const allowed = DISTORTION_GROWTH * Math.max(objective.distortionLimit, cavity.distortion[cell]);
      if (objective.distortion <= allowed && objective.distortion < Infinity) continue;
      const bearable = mostPushed > 0 && objective.distortion < BEARABLE * allowed;
      if (displacement.moved.size < most && pushOne(cavity, displacement, cell, v, step, share)) sound = false;
      else if (!bearable) {
        displacement.undo();
        return false;
      }
    }
  }
  displacement.keep();
  return true;
}

/** Gives the step to one more vertex of the cell: the one most nearly in line with v, if it can move that way. */
function pushOne(
  { mesh }: Cavity,
  displacement: Displacement,
  cell: number,
  v: number,
  step: Float64Array,
  share: number,
): boolean {
  const { dim, points } = mesh;
  const offLine = (w: number): number => {
    const offset = step.map((_, k) => (k < dim ? points[dim * w + k] - points[dim * v + k] : 0));
    return Math.hypot(...offset) ** 2 - (shareOf(offset, step) * Math.hypot(...step)) ** 2;
  };
  const free = Array.from(mesh.cells.nodes.subarray(4 * cell, 4 * cell + mesh.dim + 1))
    .filter((w) => mesh.rank[w] > 0 && !(mesh.flags[w] & ON_SEAM) && !displacement.moved.has(w))
    .sort((one, other) => offLine(one) - offLine(other));
  for (const w of free) {
    if (mesh.twins?.copiesOf(w).some(({ a }) => mesh.rank[a] !== mesh.rank[w])) continue;
    const along = mesh.rank[w] === mesh.dim ? step : partAlongEntity(mesh, w, step);
    if (Math.hypot(...along) < Math.hypot(...step) / 2) continue;
    displacement.add(w, along, share, true);
    return true;
  }
  return false;
}

const shareOf = (vector: Float64Array, axis: Float64Array): number =>
  axis.reduce((sum, x, k) => sum + x * vector[k], 0) / Math.hypot(...axis) ** 2;

function partAlongEntity(mesh: Cavity['mesh'], v: number, step: Float64Array): Float64Array {
  const directions = new Float64Array(9),
    along = new Float64Array(3);
  findDirections(mesh, v, directions);
  const [first, second] = [directions.subarray(0, 3), directions.subarray(3, 6)];
  const overlap = shareOf(second, first);
  for (const axis of [first, second.map((x, k) => x - overlap * first[k])].slice(0, mesh.rank[v])) {
    const share = shareOf(step, axis);
    axis.forEach((x, k) => (along[k] += share * x));
  }
  return along;
}
