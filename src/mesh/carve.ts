import { InputError } from '../errors.js';
import { openSides, sideVertices } from './adjacency.js';
import { cellNeighbours } from './neighbours.js';
import { FacetTable } from './facets.js';
import { Locator } from './locate.js';
import type { CheckedMesh } from './mesh.js';
import { OnSegment } from './segments.js';

/** Removes and tags the parts into which segments divide a triangulation. */
export class Carving {
  readonly removed: Uint8Array;
  readonly tags: Int32Array;

  private readonly mesh: CheckedMesh;
  /** The segment on each side of each triangle, or -1. */
  private readonly segments: Int32Array;
  private readonly table: FacetTable;
  private locator?: Locator;

  constructor(points: Float64Array, cells: Int32Array, ends: Int32Array) {
    const neighbours = cellNeighbours(2, cells, points.length / 2);
    this.removed = new Uint8Array(cells.length / 3);
    this.tags = new Int32Array(cells.length / 3);
    this.mesh = { dim: 2, points, cells, cellTags: this.tags, neighbours, facets: ends, facetTags: new Int32Array() };
    this.table = new FacetTable(2, ends);
    for (let segment = 0; segment < ends.length / 2; segment++) this.table.add(segment);
    this.segments = cells.map((_, side) => {
      const base = side - (side % 3),
        b = cells[base + ((side + 2) % 3)];
      return this.table.find(cells[base + ((side + 1) % 3)], b, b);
    });
  }

  /** Points along a straight side are seldom exactly in line, which leaves triangles of no height on the hull. */
  peelSlivers(): void {
    const { points, cells, neighbours } = this.mesh,
      onSegment = new OnSegment(points);
    const open = this.unguardedHull();
    for (const side of open) {
      const cell = Math.floor(side / 3),
        [a, b] = sideVertices(2, cells, side);
      if (this.removed[cell] || !onSegment.holds(a, b, cells[side])) continue;
      this.removed[cell] = 1;
      for (let at = 3 * cell; at < 3 * cell + 3; at++) {
        if (neighbours[at] >= 0 && this.segments[at] < 0) open.push(neighbours.indexOf(cell, 3 * neighbours[at]));
      }
    }
  }

  /** The triangles that can be reached from beyond the hull without crossing a segment. */
  outside(): number[] {
    return this.flood(this.unguardedHull().map((side) => Math.floor(side / 3)));
  }

  /** The triangles that can be reached from a point. `subject` names the point in a refusal. */
  partAround(point: number[], subject: string): number[] {
    const locator = (this.locator ??= new Locator(this.mesh));
    const cell = locator.anywhere(Float64Array.from(point), 0, 0);
    const refuse = (fault: string): InputError =>
      new InputError('invalid-option', `${subject}, (${point[0]}, ${point[1]}), ${fault}.`);
    if (locator.distance > 0) throw refuse('lies outside the points');
    if ([0, 1, 2].some((i) => this.segments[3 * cell + i] >= 0 && locator.weights[i] === 0))
      throw refuse('lies on a segment');
    return this.flood([cell]);
  }

  /** How many vertices belong to a triangle that is neither removed nor among `without`. */
  verticesLeft(without: number[] = []): number {
    const { points, cells } = this.mesh;
    const removed = this.removed.slice(),
      used = new Uint8Array(points.length / 2);
    for (const cell of without) removed[cell] = 1;
    for (let at = 0; at < cells.length; at++) if (!removed[Math.floor(at / 3)]) used[cells[at]] = 1;
    return used.reduce((sum, one) => sum + one, 0);
  }

  /** The segments that are a side of a triangle that is left. */
  segmentsLeft(): Int32Array {
    const count = this.mesh.facets.length / 2,
      left = new Uint8Array(count);
    this.segments.forEach((segment, side) => {
      if (segment >= 0 && !this.removed[Math.floor(side / 3)]) left[segment] = 1;
    });
    return Int32Array.from(left.keys()).filter((segment) => left[this.table.add(segment)]);
  }

  private unguardedHull(): number[] {
    return openSides(this.mesh.neighbours).filter((side) => this.segments[side] < 0);
  }

  private flood(seeds: number[]): number[] {
    const { neighbours } = this.mesh;
    const reached = [...new Set(seeds)],
      seen = new Uint8Array(this.tags.length);
    for (const cell of reached) seen[cell] = 1;
    for (const cell of reached) {
      for (let side = 3 * cell; side < 3 * cell + 3; side++) {
        const across = neighbours[side];
        if (across < 0 || seen[across] || this.segments[side] >= 0) continue;
        seen[across] = 1;
        reached.push(across);
      }
    }
    return reached;
  }
}
