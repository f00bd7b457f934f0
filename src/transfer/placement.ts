import { buildAabbTree } from '../mesh/aabb-tree.js';
import { elementsAroundVertices } from '../mesh/adjacency.js';
import { Locator } from '../mesh/locate.js';
import { type CheckedMesh, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { forJobs, jobArray, perThread, rangeCount, rangeOf, type Task, type Team } from '../runtime/tasks.js';

/** Where the vertices of a target mesh lie in a source mesh. */
export interface Placement {
  source: CheckedMesh;
  target: SimplexMesh;
  /** The source cell of each vertex, and its `dim + 1` barycentric coordinates there. */
  backgroundCell: Int32Array;
  weights: Float64Array;
  /** The source vertex in the very same place, or -1. */
  sameVertex: Int32Array;
  /** From each vertex to its cell. A vertex outside the source stands for the nearest point of that cell. */
  distances: Float64Array;
  /**
   * Where the two meshes differ along a crack or a thin gap: the outward normal of the face that a vertex belongs to,
   * three numbers each. Zero elsewhere.
   */
  faceNormals?: Float64Array;
}

export const locatorOf = perThread((mesh: CheckedMesh) => new Locator(mesh));

/** Finds each vertex by its coordinates alone. `hints` are cells to start from, or -1. */
export function place(source: CheckedMesh, target: SimplexMesh, team: Team, hints?: Int32Array): Placement {
  const count = vertexCount(target);
  const placement: Placement = {
    source: { ...source, cellTags: forJobs(team, source.cellTags) },
    target: {
      ...target,
      points: forJobs(team, target.points),
      cells: forJobs(team, target.cells),
      cellTags: forJobs(team, target.cellTags),
    },
    backgroundCell: jobArray(team, Int32Array, count).fill(-1),
    weights: jobArray(team, Float64Array, (target.dim + 1) * count),
    sameVertex: jobArray(team, Int32Array, count),
    distances: jobArray(team, Float64Array, count),
  };
  if (hints) team.runTasks(hintTask, { placement, hints }, rangeCount(count));
  if (placement.backgroundCell.includes(-1)) placeAlongEdges(placement);
  if (placement.backgroundCell.includes(-1)) placeLoosePoints(placement);
  return placement;
}

export const hintTask: Task<{ placement: Placement; hints: Int32Array }, void> = {
  name: 'hint',
  run({ placement, hints }, job) {
    const [from, to] = rangeOf(job, hints.length);
    for (let v = from; v < to; v++) if (hints[v] >= 0) placeFrom(placement, v, hints[v]);
  },
};

/** Goes through the target from vertex to vertex, so that each walk is short whatever the numbering. */
function placeAlongEdges(placement: Placement): void {
  const { backgroundCell } = placement,
    { cells, dim } = placement.target;
  const around = elementsAroundVertices(cells, dim + 1, backgroundCell.length);
  const queue = new Int32Array(backgroundCell.length);
  let end = 0;
  const reach = (cell: number, start: number): void => {
    for (let at = (dim + 1) * cell; at < (dim + 1) * (cell + 1); at++) {
      if (backgroundCell[cells[at]] >= 0) continue;
      placeFrom(placement, cells[at], start);
      queue[end++] = cells[at];
    }
  };
  for (let seed = 0, next = 0; seed < cells.length / (dim + 1); seed++) {
    reach(seed, end > 0 ? backgroundCell[queue[end - 1]] : 0);
    for (; next < end; next++) {
      const v = queue[next];
      for (let k = around.starts[v]; k < around.starts[v + 1]; k++) reach(around.items[k], backgroundCell[v]);
    }
  }
}

/** Takes the points that no cell uses in an order in which each lies near the last. */
function placeLoosePoints(placement: Placement): void {
  const { backgroundCell, target } = placement;
  const loose = backgroundCell.map((_, v) => v).filter((v) => backgroundCell[v] < 0);
  let last = 0;
  for (const k of buildAabbTree(target.dim, target.points, loose, 1).order) {
    const v = loose[k];
    placeFrom(placement, v, last);
    last = backgroundCell[v];
  }
}

function placeFrom(placement: Placement, v: number, start: number): void {
  const { source, target } = placement;
  const isThere = cornerAt(placement, start, v) >= 0;
  record(placement, v, isThere ? start : locatorOf(source).anywhere(target.points, target.dim * v, start));
}

/** Puts a vertex in the cell where the source's locator has just found it, or at a corner of that cell. */
export function record(placement: Placement, v: number, cell: number): void {
  const { source } = placement,
    { weights, distance } = locatorOf(source);
  const width = source.dim + 1,
    corner = cornerAt(placement, cell, v);
  placement.backgroundCell[v] = cell;
  placement.sameVertex[v] = corner < 0 ? -1 : source.cells[width * cell + corner];
  placement.distances[v] = corner < 0 ? distance : 0;
  for (let i = 0; i < width; i++) placement.weights[width * v + i] = corner < 0 ? weights[i] : +(i === corner);
}

/** Which corner of a source cell has the coordinates of a target vertex, or -1. */
function cornerAt({ source, target }: Placement, cell: number, v: number): number {
  const { dim, points, cells } = source,
    own = target.points;
  for (let i = 0; i <= dim; i++) {
    const at = dim * cells[(dim + 1) * cell + i];
    if (
      points[at] === own[dim * v] &&
      points[at + 1] === own[dim * v + 1] &&
      points[at + dim - 1] === own[dim * v + dim - 1]
    )
      return i;
  }
  return -1;
}

/** The corner of its cell with the greatest weight at a target vertex. */
export function nearestVertex({ source, backgroundCell, weights }: Placement, v: number): number {
  const width = source.dim + 1;
  let best = 0;
  for (let i = 1; i < width; i++) if (weights[width * v + i] > weights[width * v + best]) best = i;
  return source.cells[width * backgroundCell[v] + best];
}
