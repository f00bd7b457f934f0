// Moves boundary vertices, and the mesh with them. The displacement spreads by the spring analogy (Batina, 1990), with
// springs that are stiffer the shorter they are, so that small cells travel whole and large ones take up the change.
import { elementsAroundVertices, type VertexLists, verticesAroundVertices } from '../../mesh/adjacency.js';
import type { Dim } from '../../mesh/mesh.js';
import { cellVolume, SIMPLEX_EDGES, squaredDistance } from '../../mesh/simplex.js';
import { cellsOf } from '../../remesh/mesh-arrays.js';
import { FIXED, type Freedom, freedomOffWall, restrict } from './sides.js';
import { listAt } from './wall.js';
import type { Pairing, WorkingMesh } from './working-mesh.js';

const SOLVER = { steps: 300, residual: 1e-5 };
/** In one move a cell keeps this share of its quality, and none is taken below the floor. Remeshing then mends it. */
const QUALITY = { share: 0.1, floor: 1e-4 };
/** A vertex in the way of a sound cell goes this share as far, again and again, and in the end stays. */
const BACK_OFF = { share: 0.6, least: 1e-4 };

/** The points after `vertices` have gone as far toward their `targets` as the cells allow. */
export function deform(mesh: WorkingMesh, vertices: Int32Array, targets: Float64Array): Float64Array {
  const { dim, points } = mesh.arrays,
    { nodes } = cellsOf(mesh.arrays),
    count = points.length / dim;
  const freedom = freedomOffWall(mesh),
    pairing = mesh.pairing(),
    shifts = new Float64Array(3 * count);
  vertices.forEach((v, k) => {
    freedom.kinds[v] = FIXED;
    for (let i = 0; i < dim; i++) shifts[3 * v + i] = targets[3 * k + i] - points[dim * v + i];
  });
  spread({ dim, points }, verticesAroundVertices(nodes, dim + 1, count), freedom, pairing, shifts);

  const moved = points.slice(),
    shares = new Float64Array(count).fill(1);
  const place = (v: number): void => {
    for (let i = 0; i < dim; i++) moved[dim * v + i] = points[dim * v + i] + shares[v] * shifts[3 * v + i];
  };
  for (let v = 0; v < count; v++) place(v);
  vertices.forEach((v, k) => moved.set(targets.subarray(3 * k, 3 * k + dim), dim * v));
  const least = new Float64Array(nodes.length / (dim + 1)).map((_, cell) => {
    const quality = qualityOf(dim, points, nodes, cell);
    return Math.min(quality, Math.max(QUALITY.floor, QUALITY.share * quality));
  });
  const around = elementsAroundVertices(nodes, dim + 1, count);
  for (let suspects: Iterable<number> = least.keys(); ;) {
    const slowed = new Set<number>();
    for (const cell of suspects) {
      if (qualityOf(dim, moved, nodes, cell) >= least[cell]) continue;
      // Only the vertices that run ahead are held back, so that the cell's corners come to move alike.
      const corners = mesh.corners(dim, cell),
        fastest = Math.max(...Array.from(corners, (v) => shares[v]));
      for (const v of corners)
        if (fastest > 0 && shares[v] === fastest) for (const w of pairing.copiesOf(v)) slowed.add(w);
    }
    if (slowed.size === 0) return moved;
    for (const v of slowed) {
      shares[v] = shares[v] < BACK_OFF.least ? 0 : BACK_OFF.share * shares[v];
      place(v);
    }
    suspects = new Set([...slowed].flatMap((v) => [...listAt(around, v)]));
  }
}

/** Signed volume over the longest edge to the power of the dimension. */
function qualityOf(dim: Dim, points: Float64Array, nodes: Int32Array, cell: number): number {
  const ends = SIMPLEX_EDGES[dim],
    at = (dim + 1) * cell,
    space = { dim, points };
  let longest = 0;
  for (let k = 0; k < ends.length; k += 2)
    longest = Math.max(longest, squaredDistance(space, nodes[at + ends[k]], nodes[at + ends[k + 1]]));
  return cellVolume(dim, points, nodes, cell) / longest ** (dim / 2);
}

/** Fills in the shifts of the vertices that are free to follow, by conjugate gradients with Jacobi's preconditioner. */
function spread(
  mesh: { dim: Dim; points: Float64Array },
  { starts, items }: VertexLists,
  freedom: Freedom,
  pairing: Pairing,
  shifts: Float64Array,
): void {
  const count = starts.length - 1,
    stiffness = new Float64Array(items.length),
    diagonal = new Float64Array(count);
  for (let v = 0; v < count; v++) {
    for (let k = starts[v]; k < starts[v + 1]; k++)
      diagonal[v] += stiffness[k] = 1 / squaredDistance(mesh, v, items[k]);
  }
  pairing.matchLeast(diagonal);
  const forcesOf = (of: Float64Array, out: Float64Array): void => {
    for (let v = 0; v < count; v++) {
      let x = 0,
        y = 0,
        z = 0;
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        const w = 3 * items[k];
        x += stiffness[k] * (of[w] - of[3 * v]);
        y += stiffness[k] * (of[w + 1] - of[3 * v + 1]);
        z += stiffness[k] * (of[w + 2] - of[3 * v + 2]);
      }
      out[3 * v] = x;
      out[3 * v + 1] = y;
      out[3 * v + 2] = z;
      restrict(freedom, v, out, 3 * v);
    }
    pairing.matchVectors(out);
  };
  const [residual, search, response] = [0, 1, 2].map(() => new Float64Array(shifts.length));
  forcesOf(shifts, residual);
  for (let step = 0, first = 0, last = Infinity; step < SOLVER.steps; step++) {
    let size = 0,
      curvature = 0;
    for (let k = 0; k < shifts.length; k++) size += residual[k] ** 2 / diagonal[(k / 3) | 0];
    first ||= size;
    if (!(size > SOLVER.residual ** 2 * first)) return;
    for (let k = 0; k < shifts.length; k++) search[k] = residual[k] / diagonal[(k / 3) | 0] + (size / last) * search[k];
    forcesOf(search, response);
    for (let k = 0; k < shifts.length; k++) curvature -= search[k] * response[k];
    for (let k = 0; k < shifts.length; k++) {
      shifts[k] += (size / curvature) * search[k];
      residual[k] += (size / curvature) * response[k];
    }
    last = size;
  }
}
