// A level that passes close to a vertex would cut slivers off its cells. The vertex moves onto the level instead, as in
// isosurface stuffing (Labelle and Shewchuk, 2007). Where it may not move, the level is taken to pass through it.
import { elementHolding, elementsAroundVertices, type VertexLists } from '../../mesh/adjacency.js';
import { type Blend, blendInto } from '../../mesh/insert.js';
import { type CheckedMesh, vertexCount } from '../../mesh/mesh.js';
import type { Partners } from '../../mesh/partners.js';
import { cellVolume } from '../../mesh/simplex.js';
import type { Strata } from '../sets/extent.js';
import type { Root } from './roots.js';

/** A vertex moves by up to this share of an edge, so no piece of a cut edge is shorter. */
const MOVE_WITHIN = 0.25;
/** The level is shifted by up to this share of an edge to meet a wall that it grazes. A thinner gap is a sliver. */
const SNAP_TO_WALL = MOVE_WITHIN;
/** The same where it crosses the wall, or passes a corner. It leaves no gap there, so it keeps more of its accuracy. */
const SNAP_AT_CROSSING = 0.12;
/** The same for a vertex inside, which only its cells hold back. They are remeshed, so the level keeps its accuracy. */
const SNAP_INSIDE = 0.01;
/** A move leaves each cell this share of its volume. */
export const VOLUME_KEPT = 0.25;

export interface Restraints {
  strata: Strata;
  /** None of these moves. */
  partners: Partners;
  /** Marks the other vertices that may not move. */
  isFixed: Uint8Array;
  /** Whether an edge may not be cut. */
  isFrozen: (a: number, b: number) => boolean;
}

export interface Warped {
  points: Float64Array;
  /** Where each vertex that moved now lies in the old mesh. */
  moves: Map<number, Blend>;
  /** The roots that are left to cut. */
  roots: Root[];
  /** The roots on frozen edges, which were taken to their nearer ends. */
  displaced: Root[];
}

export const blendOf = ({ a, b, t }: Root): Blend => ({ vertices: [a, b], weights: [1 - t, t] });

const nearerEnd = ({ a, b, t }: Root): number => (t < 0.5 ? a : b);
const gapOf = ({ t }: Root): number => Math.min(t, 1 - t);

/** Sets `values` to 0 at the vertices that the level now passes through. */
export function warpOntoLevel(mesh: CheckedMesh, values: Float64Array, roots: Root[], restraints: Restraints): Warped {
  const { strata, partners, isFrozen } = restraints;
  const mover = new Mover(mesh, values, restraints);
  const isOpen = ({ a, b }: Root): boolean => values[a] !== 0 && values[b] !== 0;
  const snap = (v: number): void => (partners.get(v) ?? new Set([v])).forEach((each) => (values[each] = 0));
  const near = roots.filter((root) => gapOf(root) < MOVE_WITHIN).sort((p, q) => gapOf(p) - gapOf(q));
  for (const root of near) if (isOpen(root)) mover.tryMove(nearerEnd(root), root);
  const isOnWall = (v: number): boolean => strata.dimOf[v] < mesh.dim;
  const atCrossing = new Set(roots.flatMap(({ a, b }) => (isOnWall(a) && isOnWall(b) ? [a, b] : [])));
  for (const root of near) {
    const v = nearerEnd(root),
      grazes = strata.dimOf[v] > 0 && !atCrossing.has(v),
      reach = !isOnWall(v) ? SNAP_INSIDE : grazes ? SNAP_TO_WALL : SNAP_AT_CROSSING;
    if (isOpen(root) && gapOf(root) < reach) snap(v);
  }
  const displaced = roots.filter((root) => isOpen(root) && isFrozen(root.a, root.b));
  for (const root of displaced.toSorted((p, q) => gapOf(p) - gapOf(q))) if (isOpen(root)) snap(nearerEnd(root));
  return { points: mover.points, moves: mover.moves, roots: roots.filter(isOpen), displaced };
}

class Mover {
  readonly points: Float64Array;
  readonly moves = new Map<number, Blend>();
  private readonly mesh: CheckedMesh;
  private readonly values: Float64Array;
  private readonly restraints: Restraints;
  /** For each level of the strata, the elements round each vertex. */
  private readonly around: VertexLists[];

  constructor(mesh: CheckedMesh, values: Float64Array, restraints: Restraints) {
    this.mesh = mesh;
    this.values = values;
    this.restraints = restraints;
    this.points = Float64Array.from(mesh.points);
    this.around = restraints.strata.levels.map(({ nodes, dim }) =>
      elementsAroundVertices(nodes, dim + 1, vertexCount(mesh)),
    );
  }

  tryMove(v: number, root: Root): void {
    if (!this.staysOnItsEntity(v, root)) return;
    const { dim, cells, points: old } = this.mesh,
      { starts, items } = this.around[dim - 1],
      blend = blendOf(root);
    blendInto(this.points, v, { values: old, width: dim }, blend);
    const isSound = (cell: number): boolean =>
      cellVolume(dim, this.points, cells, cell) > VOLUME_KEPT * cellVolume(dim, old, cells, cell) &&
      // A cell with all its vertices on the level would lie flat in it.
      cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1)).some((w) => w !== v && this.values[w] !== 0);
    if (items.subarray(starts[v], starts[v + 1]).every(isSound)) {
      this.values[v] = 0;
      this.moves.set(v, blend);
    } else this.points.set(old.subarray(dim * v, dim * (v + 1)), dim * v);
  }

  private staysOnItsEntity(v: number, { a, b }: Root): boolean {
    const { strata, isFixed, partners } = this.restraints,
      dim = strata.dimOf[v];
    if (dim === 0 || isFixed[v] || partners.has(v)) return false;
    if (dim === this.mesh.dim) return true;
    return elementHolding(this.around[dim - 1], strata.levels[dim - 1].nodes, dim + 1, Int32Array.of(a, b)) >= 0;
  }
}
