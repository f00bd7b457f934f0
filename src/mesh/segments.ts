import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { AabbSearch } from './aabb-search.js';
import { buildAabbTree } from './aabb-tree.js';
import { placeOf } from './defects.js';
import { turn } from './orientation.js';
import { squaredDistance } from './simplex.js';
import { roundOffOf } from './sizes.js';

/** Segments between points of the plane, with the user's facet that each is, or is part of. */
export interface Segments {
  ends: Int32Array;
  origins: Int32Array;
}

/** Tells whether a point lies on a segment, between its ends, as nearly as rounded coordinates can. */
export class OnSegment {
  readonly roundOff: number;
  private readonly plane: { dim: 2; points: Float64Array };

  constructor(points: Float64Array) {
    this.plane = { dim: 2, points };
    this.roundOff = roundOffOf(this.plane);
  }

  holds(a: number, b: number, v: number): boolean {
    const { plane } = this,
      squared = squaredDistance(plane, a, b);
    if (Math.abs(turn(plane.points, a, b, v)) > this.roundOff * Math.sqrt(squared)) return false;
    return v !== a && v !== b && Math.max(squaredDistance(plane, a, v), squaredDistance(plane, b, v)) < squared;
  }
}

/** Moves the ends of segments to the `first` of equal points, cuts them at the points on them, and refuses crossings. */
export function cleanSegments(points: Float64Array, given: Int32Array, first: Int32Array, context: Context): Segments {
  const ends = given.map((v) => first[v]);
  const stops = pointsOnSegments(points, ends, first);
  const cut: number[] = [],
    origins: number[] = [],
    empty: number[] = [];
  for (let segment = 0; segment < ends.length / 2; segment++) {
    const a = ends[2 * segment],
      b = ends[2 * segment + 1];
    if (a === b) {
      empty.push(segment);
      continue;
    }
    const along = (v: number): number => squaredDistance({ dim: 2, points }, a, v);
    let last = a;
    for (const v of [...(stops.get(segment) ?? []).sort((p, q) => along(p) - along(q)), b]) {
      cut.push(last, (last = v));
      origins.push(segment);
    }
  }
  if (empty.length > 0)
    context.warn(
      'segments-dropped',
      `Segments of no length (${empty.length}, such as segment ${empty[0]}) are left out.`,
    );
  if (stops.size > 0) {
    const [[segment, [v]]] = stops;
    context.warn(
      'segments-split',
      `Segments that run through points (${stops.size}, such as segment ${segment} through point ${v}) are split there.`,
    );
  }
  const segments = { ends: Int32Array.from(cut), origins: Int32Array.from(origins) };
  refuseCrossings(points, segments);
  return segments;
}

function pointsOnSegments(points: Float64Array, ends: Int32Array, first: Int32Array): Map<number, number[]> {
  const stops = new Map<number, number[]>();
  if (ends.length === 0) return stops;
  const tree = new AabbSearch(buildAabbTree(2, points, ends, 2)),
    onSegment = new OnSegment(points),
    reach = onSegment.roundOff ** 2;
  let v = 0;
  const visit = (segment: number): number => {
    if (!onSegment.holds(ends[2 * segment], ends[2 * segment + 1], v)) return reach;
    if (!stops.has(segment)) stops.set(segment, []);
    stops.get(segment)!.push(v);
    return reach;
  };
  for (; v < first.length; v++) if (first[v] === v) tree.near(points, 2 * v, reach, visit);
  return stops;
}

function refuseCrossings(points: Float64Array, { ends, origins }: Segments): void {
  const tree = new AabbSearch(buildAabbTree(2, points, ends, 2));
  origins.forEach((origin, segment) => {
    const a = ends[2 * segment],
      b = ends[2 * segment + 1];
    tree.meeting(points, ends, 2 * segment, 2, (other) => {
      const c = ends[2 * other],
        d = ends[2 * other + 1];
      if (other <= segment || Math.sign(turn(points, a, b, c)) * Math.sign(turn(points, a, b, d)) >= 0) return;
      const fromA = turn(points, c, d, a),
        fromB = turn(points, c, d, b);
      if (Math.sign(fromA) * Math.sign(fromB) >= 0) return;
      const t = fromA / (fromA - fromB);
      const crossing = Float64Array.of(0, 1).map((axis) => (1 - t) * points[2 * a + axis] + t * points[2 * b + axis]);
      throw new InputError(
        'crossing-segments',
        `Segments ${origin} and ${origins[other]} (counting from 0) cross at ${placeOf({ dim: 2, points: crossing }, [0])}. Add a point there.`,
      );
    });
  });
}
