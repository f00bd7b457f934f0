import { forJobs, ONE_THREAD, type Team } from '../runtime/tasks.js';
import { openSides, sideVertices } from './adjacency.js';
import type { Walls } from './crossing.js';
import { cellNeighbours } from './neighbours.js';
import { type DefectSink, placeOf } from './defects.js';
import { completeFacets, matchSides } from './facets.js';
import { findHangingNodes } from './hanging.js';
import { describeHangingNodes, joinHangingNodes } from './join-hanging.js';
import { type CheckedMesh, type Mesh, vertexCount } from './mesh.js';
import { cellOrientation, positiveCells } from './orientation.js';
import { findOverlap } from './overlap.js';
import type { Split } from './split.js';
import { noteUnsharedVertices } from './unshared.js';

export interface Validated {
  mesh: CheckedMesh;
  facetOrigin: Int32Array;
  /** The simplices that were checked: other than those given where hanging nodes were joined. */
  split: Split;
}

/**
 * Orients the cells, finds their neighbours and lists the boundary. The result is a sound CheckedMesh only if `sink`
 * heard of no fault. Added facets get none of the `namedTags`. Given the mesh that was split, it joins hanging nodes.
 */
export function validate(
  split: Split,
  namedTags: Iterable<number>,
  sink: DefectSink,
  team: Team = ONE_THREAD,
  given?: Mesh,
): Validated {
  const { dim, cellTags } = split,
    points = forJobs(team, split.points);
  const check = new CellCheck(split, sink);
  const cells = forJobs(team, check.orient());
  const neighbours = cellNeighbours(dim, cells, vertexCount(split), check, team);
  const oriented = { ...split, cells },
    sides = matchSides(oriented, neighbours);
  const hanging = given && check.sound && findHangingNodes(given, split, cells, sides.unlisted);
  if (hanging) {
    sink.mended('hanging-nodes', hanging.vertices.length || hanging.covers.size, describeHangingNodes(given, hanging));
    return validate(joinHangingNodes(given, split, hanging), namedTags, sink, team);
  }
  if (check.sound) check.refuseOverlap(neighbours);
  noteUnsharedVertices(oriented, sides.unlisted, sink);
  const { facets, facetTags, facetOrigin } = completeFacets(oriented, sides, namedTags, sink);
  return { mesh: { dim, points, cells, cellTags, facets, facetTags, neighbours }, facetOrigin, split };
}

/** The sides that have one cell. */
export function boundaryOf({ dim, points, cells, neighbours }: CheckedMesh): Walls {
  return {
    dim,
    points,
    facets: Int32Array.from(openSides(neighbours).flatMap((side) => sideVertices(dim, cells, side))),
  };
}

/** Words the faults of simplices in terms of the user's cells. */
class CellCheck {
  sound = true;
  private readonly split: Split;
  private readonly sink: DefectSink;
  private readonly width: number;
  private cells: Int32Array;

  constructor(split: Split, sink: DefectSink) {
    this.split = split;
    this.sink = sink;
    this.width = split.dim + 1;
    this.cells = split.cells;
  }

  /** The cells, all positive: a copy if any had to be turned. */
  orient(): Int32Array {
    const { dim, points, cells } = this.split;
    return (this.cells = positiveCells(dim, points, cells, (cell) => this.flat(cell)));
  }

  crowded(side: number, twin: number, thirdCell: number): void {
    const [cell, other] = [this.cellOf(side), this.cellOf(twin)];
    if (this.repeats(cell, other) || this.repeats(cell, thirdCell) || this.repeats(other, thirdCell)) return;
    this.fault('non-manifold-mesh', () => {
      const users = [other, thirdCell, cell].map((simplex) => this.userCell(simplex));
      return `The mesh is not manifold: cells ${users.join(', ')} all share ${this.describeSide(side)}.`;
    });
  }

  sameDirection(side: number, twin: number): void {
    const [cell, other] = [this.cellOf(side), this.cellOf(twin)];
    if (this.repeats(cell, other) || this.isFlat(cell) || this.isFlat(other)) return;
    this.fault('tangled-mesh', () =>
      this.userCell(cell) === this.userCell(other)
        ? `The mesh is tangled: cell ${this.userCell(cell)}, near ${this.place(cell)}, is folded over itself. Check the order of its vertices.`
        : `The mesh is tangled: cells ${this.pair(cell, other)} overlap, as both lie on one side of ${this.describeSide(side)}.`,
    );
  }

  refuseOverlap(neighbours: Int32Array): void {
    const overlap = findOverlap({ dim: this.split.dim, points: this.split.points, cells: this.cells, neighbours });
    if (!overlap) return;
    this.fault(
      'tangled-mesh',
      () => `The mesh is tangled: cells ${this.pair(...overlap)} overlap near ${this.place(overlap[0])}.`,
    );
  }

  private flat(cell: number): void {
    this.fault('flat-cell', () => {
      const vertices = this.vertices(cell);
      const cause =
        new Set(vertices).size < this.width
          ? 'are not all different'
          : `lie ${this.width === 3 ? 'on one line' : 'in one plane'}`;
      return `Cell ${this.userCell(cell)}, near ${this.place(cell)}, is flat: its vertices ${vertices.join(', ')} ${cause}.`;
    });
  }

  private readonly knownRepeats = new Set<number>();

  /** Whether two cells have the same vertices; reported once, though they meet at every side. */
  private repeats(cell: number, other: number): boolean {
    if (cell === other) return true;
    const vertices = this.vertices(cell),
      others = this.vertices(other);
    if (!vertices.every((v) => others.includes(v)) || !others.every((v) => vertices.includes(v))) return false;
    if (this.knownRepeats.has(Math.max(cell, other))) return true;
    this.knownRepeats.add(Math.max(cell, other));
    this.fault(
      'repeated-cell',
      () => `A cell is repeated: cells ${this.pair(cell, other)} both have the vertices ${vertices.join(', ')}.`,
    );
    return true;
  }

  private fault(code: string, message: () => string): void {
    this.sound = false;
    this.sink.fault(code, () => `${message()} Indices count from 0.`);
  }

  private isFlat(cell: number): boolean {
    return cellOrientation(this.split.dim, this.split.points, this.cells, cell) === 0;
  }

  private cellOf(side: number): number {
    return Math.floor(side / this.width);
  }

  private userCell(cell: number): number {
    return this.split.parentCell?.[cell] ?? cell;
  }

  private pair(cell: number, other: number): string {
    return `${this.userCell(Math.min(cell, other))} and ${this.userCell(Math.max(cell, other))}`;
  }

  private vertices(cell: number): Int32Array {
    return this.split.cells.subarray(this.width * cell, this.width * (cell + 1));
  }

  private place(cell: number): string {
    return placeOf(this.split, this.vertices(cell));
  }

  private describeSide(side: number): string {
    const vertices = sideVertices(this.split.dim, this.cells, side);
    return `the ${this.width === 3 ? 'edge' : 'face'} with vertices ${vertices.join(', ')}, near ${placeOf(this.split, vertices)}`;
  }
}
