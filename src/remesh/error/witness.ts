// The input's nodal values are exact, and the optimiser never saw them. So the new mesh's interpolant, taken at the
// input's vertices, shows at once a front or a peak that the mesh has lost.
import { Locator } from '../../mesh/locate.js';
import { vertexCount } from '../../mesh/mesh.js';
import { cellNeighbours } from '../../mesh/neighbours.js';
import type { ErrorField } from '../../metric/error-field.js';
import { acrossBorders } from '../../recovery/regions.js';
import type { Team } from '../../runtime/tasks.js';
import type { SampledMesh } from './sampled-mesh.js';

/** The input's vertices as witnesses of a new mesh. */
export interface Witnesses {
  /** The new cell that holds each, or -1. */
  holders: Int32Array;
  /** How far the interpolant is off at each: the largest of the components' weighted errors, and their sum of squares. */
  largest: Float64Array;
  squares: Float64Array;
}

/** `values` has each component at the mesh's vertices. */
export function findWitnesses(field: ErrorField, mesh: SampledMesh, values: Float64Array[], team: Team): Witnesses {
  const { opened, around, solutions = [], weights } = field,
    { dim, points, cells } = mesh;
  const count = vertexCount(opened);
  const locator = new Locator({
    dim,
    points,
    cells,
    neighbours: cellNeighbours(dim, cells, vertexCount(mesh), undefined, team),
  });
  const across = acrossBorders(opened);
  const holders = new Int32Array(count).fill(-1),
    largest = new Float64Array(count),
    squares = new Float64Array(count);
  const { starts, queue, seeds } = seedWalks(field, mesh);
  for (let next = 0, end = seeds; next < end; next++) {
    const v = queue[next],
      cell = locator.near(opened.points, dim * v, starts[v]);
    for (let at = around.starts[v]; at < around.starts[v + 1]; at++) {
      if (starts[around.items[at]] >= 0) continue;
      starts[around.items[at]] = cell;
      queue[end++] = around.items[at];
    }
    if (locator.distance > 0 || across[v] !== v || !mesh.readsOneRegion(cell, mesh.hosts[cells[(dim + 1) * cell]]))
      continue;
    holders[v] = cell;
    for (let k = 0; k < solutions.length; k++) {
      let residual = solutions[k].values[v];
      for (let i = 0; i <= dim; i++) residual -= locator.weights[i] * values[k][cells[(dim + 1) * cell + i]];
      const error = weights[k] * Math.max(0, Math.abs(residual) - solutions[k].floor);
      largest[v] = Math.max(largest[v], error);
      squares[v] += error * error;
    }
  }
  return { holders, largest, squares };
}

/** Walks begin at a new cell that touches the input vertex's own cells, so on its side of a crack. */
function seedWalks(
  { opened }: ErrorField,
  mesh: SampledMesh,
): { starts: Int32Array; queue: Int32Array; seeds: number } {
  const starts = new Int32Array(vertexCount(opened)).fill(-1),
    queue = new Int32Array(starts.length);
  const seen = new Uint8Array(vertexCount(mesh)),
    { dim, cells } = mesh;
  let seeds = 0;
  for (let at = 0; at < cells.length; at++) {
    if (seen[cells[at]]) continue;
    seen[cells[at]] = 1;
    const v = mesh.nearestInputVertex(cells[at]);
    if (starts[v] >= 0) continue;
    starts[v] = Math.floor(at / (dim + 1));
    queue[seeds++] = v;
  }
  return { starts, queue, seeds };
}
