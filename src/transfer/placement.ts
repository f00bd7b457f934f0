import { elementsAroundVertices } from '../mesh/adjacency.js';
import { Locator } from '../mesh/locate.js';
import { type CheckedMesh, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { cellCentre, squaredDistance } from '../mesh/simplex.js';
import { forJobs, jobArray, perThread, rangeCount, rangeOf, type Task, type Team } from '../runtime/tasks.js';

/** Where the vertices of a target mesh lie in a source mesh. */
export interface Placement extends Outside {
  source: CheckedMesh;
  target: SimplexMesh;
  /** The source cell of each vertex, and its `dim + 1` barycentric coordinates there. */
  backgroundCell: Int32Array;
  weights: Float64Array;
  /** The source vertex in the very same place, or -1. */
  sameVertex: Int32Array;
}

/** How many vertices lie outside the source, and the greatest distance of one. */
interface Outside {
  projected: number;
  projectedDistance: number;
}

export const locatorOf = perThread((mesh: CheckedMesh) => new Locator(mesh));

/** `hints` and `owners` are the `backgroundCell` and `owners` of TransferOptions. */
export function place(
  source: CheckedMesh,
  target: SimplexMesh,
  team: Team,
  hints?: Int32Array,
  owners?: Int32Array,
): Placement {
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
    projected: 0,
    projectedDistance: 0,
  };
  const parts = hints ? team.runTasks(hintTask, { placement, hints }, rangeCount(count)) : [];
  if (placement.backgroundCell.includes(-1)) parts.push(new Placer(placement).placeRest(owners));
  for (const { projected, projectedDistance } of parts) {
    placement.projected += projected;
    placement.projectedDistance = Math.max(placement.projectedDistance, projectedDistance);
  }
  return placement;
}

export const hintTask: Task<{ placement: Placement; hints: Int32Array }, Outside> = {
  name: 'hint',
  run: ({ placement, hints }, job) => new Placer(placement).placeHinted(hints, ...rangeOf(job, hints.length)),
};

/** Set by `cellAtCentre`. */
const centre = new Float64Array(3);

/** The source cell at the centre of a target cell. */
export function cellAtCentre(
  { source, target }: Pick<Placement, 'source' | 'target'>,
  cell: number,
  start: number,
): number {
  cellCentre(target, cell, centre);
  return locatorOf(source).anywhere(centre, 0, start);
}

class Placer {
  readonly source: CheckedMesh;
  readonly target: SimplexMesh;
  private readonly locator: Locator;
  private readonly backgroundCell: Int32Array;
  private readonly weights: Float64Array;
  private readonly sameVertex: Int32Array;
  private readonly outside: Outside = { projected: 0, projectedDistance: 0 };

  constructor(placement: Placement) {
    ({
      source: this.source,
      target: this.target,
      backgroundCell: this.backgroundCell,
      weights: this.weights,
      sameVertex: this.sameVertex,
    } = placement);
    this.locator = locatorOf(this.source);
  }

  placeHinted(hints: Int32Array, from: number, to: number): Outside {
    for (let v = from; v < to; v++) if (hints[v] >= 0) this.placeFrom(v, hints[v], Infinity);
    return this.outside;
  }

  placeRest(owners?: Int32Array): Outside {
    const { backgroundCell, target } = this;
    this.spread();
    for (let v = 0, last = 0; v < backgroundCell.length; last = backgroundCell[v++]) {
      if (backgroundCell[v] >= 0) continue;
      if (owners && owners[v] >= 0)
        this.placeFromCell(v, owners[v], backgroundCell[target.cells[(target.dim + 1) * owners[v]]]);
      else this.place(v, last);
    }
    return this.outside;
  }

  /** Goes through the target from vertex to vertex, so that each walk is short whatever the numbering. */
  private spread(): void {
    const { backgroundCell } = this,
      { cells, dim } = this.target;
    const around = elementsAroundVertices(cells, dim + 1, backgroundCell.length);
    const open = boundaryHashes(this.target);
    const queue = new Int32Array(backgroundCell.length);
    let end = 0;
    const reach = (cell: number, start: number): void => {
      for (let at = (dim + 1) * cell; at < (dim + 1) * (cell + 1); at++) {
        const v = cells[at];
        if (backgroundCell[v] >= 0) continue;
        if (open[v] !== 0) this.placeFromCell(v, cell, start);
        else this.place(v, start);
        queue[end++] = v;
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

  private place(v: number, start: number): void {
    this.record(v, this.locator.anywhere(this.target.points, this.target.dim * v, start));
  }

  /** A vertex on a slit lies on both faces. A walk from the centre of its own cell arrives on the right one. */
  private placeFromCell(v: number, cell: number, start: number): void {
    const { dim, points } = this.target;
    const centreCell = cellAtCentre(this, cell, start);
    let sum = 0;
    for (let i = 0; i < dim; i++) sum += (points[dim * v + i] - centre[i]) ** 2;
    this.placeFrom(v, centreCell, Math.sqrt(sum));
  }

  /**
   * Walks from `start`, and accepts a small gap to the vertex, as two meshes of one curved slit overlap a little. A gap
   * of over half the last cell, or half the distance `walked`, means that a hole was in the way: then all cells count.
   */
  private placeFrom(v: number, start: number, walked: number): void {
    const { locator } = this,
      { dim, points } = this.target;
    const corner = this.cornerAt(start, v);
    if (corner >= 0) {
      this.backgroundCell[v] = start;
      this.sameVertex[v] = this.source.cells[(dim + 1) * start + corner];
      this.weights[(dim + 1) * v + corner] = 1;
      return;
    }
    const cell = locator.near(points, dim * v, start);
    if (locator.distance === 0 || 2 * locator.distance <= Math.min(walked, this.longestEdge(cell)))
      this.record(v, cell);
    else this.place(v, cell);
  }

  private record(v: number, cell: number): void {
    const { weights, distance } = this.locator,
      width = this.target.dim + 1;
    const corner = this.cornerAt(cell, v);
    this.backgroundCell[v] = cell;
    this.sameVertex[v] = corner < 0 ? -1 : this.source.cells[width * cell + corner];
    for (let i = 0; i < width; i++) this.weights[width * v + i] = weights[i];
    if (distance > 0) this.outside.projected++;
    this.outside.projectedDistance = Math.max(this.outside.projectedDistance, distance);
  }

  /** Which corner of a source cell has the coordinates of a target vertex, or -1. */
  private cornerAt(cell: number, v: number): number {
    const { dim, points, cells } = this.source,
      own = this.target.points;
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

  private longestEdge(cell: number): number {
    const { source } = this,
      base = (source.dim + 1) * cell;
    let longest = 0;
    for (let i = base + 1; i <= base + source.dim; i++) {
      for (let j = base; j < i; j++)
        longest = Math.max(longest, squaredDistance(source, source.cells[i], source.cells[j]));
    }
    return Math.sqrt(longest);
  }
}

/** Nonzero at boundary vertices: round an inner one every side comes twice, and the hashes cancel. */
function boundaryHashes(mesh: SimplexMesh): Int32Array {
  const { cells } = mesh,
    width = mesh.dim + 1;
  const open = new Int32Array(vertexCount(mesh));
  for (let base = 0; base < cells.length; base += width) {
    let sum = 0,
      allSides = 0;
    for (let at = base; at < base + width; at++) sum += hash(cells[at]);
    for (let at = base; at < base + width; at++) allSides ^= hash(sum - hash(cells[at]));
    for (let at = base; at < base + width; at++) open[cells[at]] ^= allSides ^ hash(sum - hash(cells[at]));
  }
  return open;
}

/** The finaliser of MurmurHash3. */
function hash(value: number): number {
  const mixed = Math.imul((value + 1) ^ ((value + 1) >>> 16), 0x85ebca6b);
  const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return again ^ (again >>> 16);
}
