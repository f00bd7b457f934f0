// Positive cells that agree across their sides cover a point as often as the boundary winds round it. Counting that at
// a sample of points finds pieces that overlap, and parts that wrap over themselves, at the cost of the boundary alone.
import { openSides } from './adjacency.js';
import type { CheckedMesh } from './mesh.js';
import { SIMPLEX_SIDES } from './simplex.js';
import { Barycentric } from './barycentric.js';

type Cells = Pick<CheckedMesh, 'dim' | 'points' | 'cells' | 'neighbours'>;

const MAX_PROBES = { 2: 4096, 3: 512 };
/** Each suspect costs a pass over all cells. */
const MAX_SUSPECTS = 3;
/** A probe is inside a cell when all its barycentric coordinates pass this, which round-off cannot do. */
const INSIDE_MARGIN = 1e-6;
/** Near the middle of a cell, but in line with nothing in a regular grid. */
const PROBE_WEIGHTS = [0.2718281828, 0.2414213562, 0.2236067977];

/** Two cells that overlap, if the sample of boundary cells holds one. Cells that merely touch never count. */
export function findOverlap(mesh: Cells): [number, number] | undefined {
  const { dim, neighbours } = mesh;
  const open = openSides(neighbours);
  const count = Math.min(open.length, MAX_PROBES[dim]);
  const probes = Array.from({ length: count }, (_, k) => {
    const cell = Math.floor(open[Math.floor((k * open.length) / count)] / (dim + 1));
    return { cell, point: probeIn(mesh, cell) };
  }).sort((a, b) => a.point[1] - b.point[1]);
  const places = new Float64Array(3 * count),
    windings = new Int32Array(count);
  probes.forEach(({ point }, k) => places.set(point, 3 * k));
  for (const side of open) countCrossings(mesh, side, places, windings);

  const barycentric = new Barycentric(mesh);
  for (const { cell, point } of probes.filter((_, k) => windings[k] > 1).slice(0, MAX_SUSPECTS)) {
    const coordinates = Float64Array.from(point),
      { weights } = barycentric;
    for (let other = 0; other < neighbours.length / (dim + 1); other++) {
      barycentric.weigh(other, coordinates, 0);
      if (other !== cell && Math.min(weights[0], weights[1], weights[2], weights[dim]) > INSIDE_MARGIN)
        return [cell, other];
    }
  }
  return undefined;
}

function probeIn({ dim, points, cells }: Cells, cell: number): number[] {
  const point = [0, 0, 0];
  for (let axis = 0; axis < dim; axis++) {
    const origin = points[dim * cells[(dim + 1) * cell + dim] + axis];
    for (let i = 0; i < dim; i++)
      point[axis] += PROBE_WEIGHTS[i] * (points[dim * cells[(dim + 1) * cell + i] + axis] - origin);
    point[axis] += origin;
  }
  return point;
}

/** Counts one boundary side for each probe whose ray along x leaves (+1) or enters (-1) the mesh through it. */
function countCrossings({ dim, points, cells }: Cells, side: number, places: Float64Array, windings: Int32Array): void {
  const i = side % (dim + 1),
    base = side - i,
    sides = SIMPLEX_SIDES[dim];
  const a = dim * cells[base + sides[dim * i]],
    b = dim * cells[base + sides[dim * i + 1]],
    c = dim * cells[base + sides[dim * i + dim - 1]];
  const low = Math.min(points[a + 1], points[b + 1], points[c + 1]),
    high = Math.max(points[a + 1], points[b + 1], points[c + 1]);
  let first = 0;
  for (let end = windings.length; first < end;) {
    const middle = (first + end) >> 1;
    if (places[3 * middle + 1] < low) first = middle + 1;
    else end = middle;
  }
  for (let k = first; k < windings.length && places[3 * k + 1] < high; k++) {
    const x = places[3 * k],
      y = places[3 * k + 1],
      z = places[3 * k + 2];
    const ay = points[a + 1] - y,
      by = points[b + 1] - y,
      cy = points[c + 1] - y;
    // The weights of the side's corners where the ray meets its plane: all of one sign if it hits.
    let wa = by,
      wb = -ay,
      wc = 0;
    if (dim === 3) {
      const az = points[a + 2] - z,
        bz = points[b + 2] - z,
        cz = points[c + 2] - z;
      wa = by * cz - bz * cy;
      wb = cy * az - cz * ay;
      wc = ay * bz - az * by;
    }
    const sign = Math.sign(wa + wb + wc);
    if (sign * wa < 0 || sign * wb < 0 || sign * wc < 0) continue;
    if (sign * (wa * (points[a] - x) + wb * (points[b] - x) + wc * (points[c] - x)) > 0) windings[k] += sign;
  }
}
