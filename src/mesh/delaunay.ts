import Delaunator from 'delaunator';
import { InputError } from '../errors.js';
import { pickRows } from '../math/arrays.js';
import { firstInSamePlace, firstNearby } from './coincident.js';
import { Constrainautor } from './constrainautor.js';
import { placeOf } from './defects.js';
import { turn } from './orientation.js';
import type { Segments } from './segments.js';
import { squaredDistance } from './simplex.js';
import { extentOf, roundOffOf } from './sizes.js';

/**
 * The distances, in units of round-off, within which points are merged on each try. Delaunator's circle test is not
 * exact, and points that almost coincide can make it fold triangles over.
 */
const MERGE_DISTANCES = [0, 1, 1e2, 1e4, 1e6, 1e8];

/** The Delaunay triangulation of the distinct points among some. */
export class Delaunay {
  /** For each point, the one that stands for it, and how far apart the two may be. */
  readonly first: Int32Array;
  readonly tolerance: number;

  private readonly plane: { dim: 2; points: Float64Array };
  private readonly distinct: Int32Array;
  private readonly delaunator: Delaunator<Float64Array>;
  private readonly constrainer: Constrainautor | undefined;

  constructor(points: Float64Array) {
    this.plane = { dim: 2, points };
    const roundOff = roundOffOf(this.plane);
    for (let attempt = 0; ; attempt++) {
      this.tolerance = MERGE_DISTANCES[attempt] * roundOff;
      this.first = attempt === 0 ? firstInSamePlace(this.plane) : firstNearby(this.plane, this.tolerance);
      this.distinct = this.first.filter((v, own) => v === own);
      this.delaunator = new Delaunator(scaledUp(pickRows(points, 2, this.distinct)));
      // These flips have an exact circle test, and undo most folds.
      this.constrainer =
        this.delaunator.triangles.length > 0 ? new Constrainautor(this.delaunator).delaunify(true) : undefined;
      const cells = this.cells(),
        folded = this.foldedCell(cells);
      if (folded < 0 && (attempt > 0 || this.keepsAllApart(cells, roundOff))) return;
      if (attempt < MERGE_DISTANCES.length - 1) continue;
      const place = placeOf(this.plane, cells.subarray(3 * folded, 3 * folded + 3));
      throw new InputError('degenerate-points', `The points near ${place} are too nearly in line to be triangulated.`);
    }
  }

  /** Counter-clockwise triangles that fill the convex hull and have the segments, between distinct points, as edges. */
  through({ ends, origins }: Segments): Int32Array {
    const { constrainer } = this;
    if (!constrainer) return new Int32Array();
    const numbers = new Int32Array(this.first.length);
    this.distinct.forEach((v, k) => (numbers[v] = k));
    origins.forEach((origin, segment) => {
      const a = ends[2 * segment],
        b = ends[2 * segment + 1];
      try {
        constrainer.constrainOne(numbers[a], numbers[b]);
      } catch {
        throw new InputError(
          'degenerate-points',
          `Segment ${origin}, near ${placeOf(this.plane, [a, b])}, could not be made an edge. Look for points there that almost coincide.`,
        );
      }
    });
    return this.cells();
  }

  private cells(): Int32Array {
    const { triangles } = this.delaunator;
    return new Int32Array(triangles.length).map((_, at) => this.distinct[triangles[at + 2 - 2 * (at % 3)]]);
  }

  private foldedCell(cells: Int32Array): number {
    for (let at = 0; at < cells.length; at += 3) {
      if (turn(this.plane.points, cells[at], cells[at + 1], cells[at + 2]) <= 0) return at / 3;
    }
    return -1;
  }

  /** Whether every distinct point is used (by Euler's formula), and no edge is as short as `distance`. */
  private keepsAllApart(cells: Int32Array, distance: number): boolean {
    return (
      cells.length / 3 === 2 * this.distinct.length - 2 - this.delaunator.hull.length &&
      cells.every((v, at) => squaredDistance(this.plane, v, cells[at % 3 === 2 ? at - 2 : at + 1]) > distance ** 2)
    );
  }
}

/** Delaunator drops points within an absolute distance of one another. A power of two changes no digit. */
function scaledUp(points: Float64Array): Float64Array {
  const { min, max } = extentOf({ dim: 2, points });
  const scale = 2 ** (60 - Math.round(Math.log2(Math.max(max[0] - min[0], max[1] - min[1]) || 1)));
  return points.map((x) => x * scale);
}
