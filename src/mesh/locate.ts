import { openSides, sideVertices } from './adjacency.js';
import { AabbSearch } from './aabb-search.js';
import { buildAabbTree } from './aabb-tree.js';
import type { CheckedMesh } from './mesh.js';
import { NearestOnSides } from './nearest-side.js';
import { squaredDistance } from './simplex.js';
import { roundOffOf } from './sizes.js';
import { Barycentric } from './barycentric.js';

type Cells = Pick<CheckedMesh, 'dim' | 'points' | 'cells' | 'neighbours'>;

/** Barycentric coordinates above this are round-off. */
const INSIDE = -1e-13;
/** After this many steps a walk varies its way, as it may be going round in a loop. */
const STRAIGHT_STEPS = 32;

/**
 * Finds the cell that holds a point, or else the nearest point of the mesh. Walks do the work, as they do not mind thin
 * cells. Only the boundary is indexed: nothing lies between a point and its nearest side, so a walk from there arrives.
 */
export class Locator {
  /** Barycentric coordinates, none negative, of the last point or of the nearest one in the cell returned. */
  readonly weights = new Float64Array(4);
  /** From the last point to the cell returned: 0 where it lies inside, to round-off. */
  distance = 0;

  private readonly mesh: Cells;
  private readonly width: number;
  private readonly barycentric: Barycentric;
  private readonly nearest: NearestOnSides;
  private readonly roundOff: number;
  private boundary?: { sides: number[]; tree: AabbSearch };
  private visits?: Int32Array;
  private visit = 0;
  private readonly pending: number[] = [];
  private readonly pendingDistances: number[] = [];

  constructor(mesh: Cells) {
    this.mesh = mesh;
    this.width = mesh.dim + 1;
    this.barycentric = new Barycentric(mesh);
    this.nearest = new NearestOnSides(mesh);
    this.roundOff = roundOffOf(mesh);
  }

  /** The best cell that can be reached from `start` by ever coming nearer: never one across a slit. */
  near(coordinates: Float64Array, at: number, start: number): number {
    const end = this.walk(coordinates, at, start);
    return this.distance === 0 ? end : this.descend(coordinates, at, end);
  }

  /** The best cell anywhere. Of equally good ones, that which `near` finds. */
  anywhere(coordinates: Float64Array, at: number, start: number): number {
    let best = this.near(coordinates, at, start),
      least = this.distance;
    if (least === 0) return best;
    // On a slit two sides are equally near, so the second try takes only those that face the point with their inside.
    // The other face is within a cell of the first. Looking further would cross the mesh for each point outside it.
    for (let attempt = 0; attempt < 2; attempt++) {
      const reach = attempt === 0 ? least : Math.min(4 * least, least + this.longestEdge(best));
      const door = this.nearestBoundaryCell(coordinates, at, reach, attempt === 1);
      if (door < 0) continue;
      let cell = this.walk(coordinates, at, door);
      if (this.distance > 0) cell = this.descend(coordinates, at, door);
      if (this.distance === 0) return cell;
      if (this.distance < least - this.roundOff) [best, least] = [cell, this.distance];
    }
    this.distance = this.measure(coordinates, at, best);
    return best;
  }

  /** Visits the boundary cells that may meet the box round a cell of another mesh. */
  boundaryCellsAround(points: Float64Array, cells: Int32Array, cell: number, visit: (cell: number) => void): void {
    const { sides, tree } = this.indexBoundary(),
      { width } = this;
    tree.meeting(points, cells, width * cell, width, (k) => visit(Math.floor(sides[k] / width)));
  }

  /** Steps toward the point until it is reached (`distance` 0) or lies beyond a boundary side. */
  private walk(coordinates: Float64Array, at: number, start: number): number {
    const { width, barycentric } = this,
      { neighbours } = this.mesh,
      { weights } = barycentric;
    const limit = 8 * STRAIGHT_STEPS + 8 * Math.sqrt(neighbours.length);
    let cell = start;
    this.distance = Infinity;
    for (let step = 0; step < limit; step++) {
      barycentric.weigh(cell, coordinates, at);
      const anyWay = step > STRAIGHT_STEPS && Math.imul(step * step, 0x9e3779b1) >>> 30 === 0;
      let exit = -1;
      for (let i = 0; i < width; i++) {
        if (weights[i] >= INSIDE) continue;
        if (neighbours[width * cell + i] < 0) return cell;
        if (exit < 0 || weights[i] < weights[exit] !== anyWay) exit = i;
      }
      if (exit < 0) {
        this.distance = this.acceptWeights();
        break;
      }
      cell = neighbours[width * cell + exit];
    }
    return cell;
  }

  /** Spreads over the cells that are no farther than the best so far, which takes it round a nearest vertex or edge. */
  private descend(coordinates: Float64Array, at: number, start: number): number {
    const { width, pending, pendingDistances, roundOff } = this,
      { neighbours } = this.mesh;
    const visits = (this.visits ??= new Int32Array(neighbours.length / width));
    let best = start,
      least = this.measure(coordinates, at, start),
      count = 1;
    visits[start] = ++this.visit;
    pending[0] = start;
    pendingDistances[0] = least;
    while (count > 0 && least > 0) {
      const cell = pending[--count];
      if (pendingDistances[count] > least * (1 + 1e-12) + roundOff) continue;
      for (let i = 0; i < width; i++) {
        const across = neighbours[width * cell + i];
        if (across < 0 || visits[across] === this.visit) continue;
        visits[across] = this.visit;
        const distance = this.measure(coordinates, at, across);
        pending[count] = across;
        pendingDistances[count++] = distance;
        if (distance >= least) continue;
        best = across;
        least = distance;
      }
    }
    this.distance = this.measure(coordinates, at, best);
    return best;
  }

  /** Sets `weights` for one cell, and returns the distance to it. */
  private measure(coordinates: Float64Array, at: number, cell: number): number {
    const { nearest, barycentric } = this;
    barycentric.weigh(cell, coordinates, at);
    nearest.start(cell, coordinates, at);
    for (let i = 0; i < this.width; i++) if (!(barycentric.weights[i] >= INSIDE)) nearest.trySide(i);
    if (nearest.squaredDistance === Infinity) return this.acceptWeights();
    for (let i = 0; i < this.width; i++) this.weights[i] = nearest.weights[i];
    const distance = Math.sqrt(nearest.squaredDistance);
    return distance > this.roundOff ? distance : 0;
  }

  private longestEdge(cell: number): number {
    const { mesh, width } = this;
    let longest = 0;
    for (let i = width * cell + 1; i < width * (cell + 1); i++) {
      for (let j = width * cell; j < i; j++)
        longest = Math.max(longest, squaredDistance(mesh, mesh.cells[i], mesh.cells[j]));
    }
    return Math.sqrt(longest);
  }

  private acceptWeights(): 0 {
    for (let i = 0; i < this.width; i++) this.weights[i] = Math.max(0, this.barycentric.weights[i]);
    return 0;
  }

  private nearestBoundaryCell(coordinates: Float64Array, at: number, reach: number, fromInside: boolean): number {
    const { sides, tree } = this.indexBoundary(),
      { width, nearest, barycentric } = this;
    let best = -1,
      least = (reach * (1 + 1e-9)) ** 2;
    tree.near(coordinates, at, least, (k) => {
      const cell = Math.floor(sides[k] / width),
        i = sides[k] % width;
      if (fromInside) barycentric.weigh(cell, coordinates, at);
      if (fromInside && barycentric.weights[i] <= 0) return least;
      nearest.start(cell, coordinates, at);
      nearest.trySide(i);
      if (nearest.squaredDistance < least) [best, least] = [cell, nearest.squaredDistance];
      return least;
    });
    return best;
  }

  private indexBoundary(): { sides: number[]; tree: AabbSearch } {
    if (this.boundary) return this.boundary;
    const { dim, points, cells, neighbours } = this.mesh;
    const sides = openSides(neighbours),
      nodes = new Int32Array(dim * sides.length);
    sides.forEach((side, k) => nodes.set(sideVertices(dim, cells, side), dim * k));
    return (this.boundary = { sides, tree: new AabbSearch(buildAabbTree(dim, points, nodes, dim)) });
  }
}
