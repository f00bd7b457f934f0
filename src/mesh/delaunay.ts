import Delaunator from 'delaunator';
import { pickRows } from '../math/arrays.js';
import { InputError } from '../errors.js';
import { Constrainautor } from './constrainautor.js';
import { placeOf } from './defects.js';
import type { Segments } from './segments.js';
import { extentOf } from './sizes.js';

/** Counter-clockwise triangles that fill the convex hull of the distinct points (`first[v] === v`), through all segments. */
export function constrainedDelaunay(points: Float64Array, first: Int32Array, { ends, origins }: Segments): Int32Array {
  const distinct = first.filter((v, own) => v === own);
  const delaunay = new Delaunator(scaledUp(pickRows(points, 2, distinct)));
  if (delaunay.triangles.length === 0) return new Int32Array();
  const numbers = new Int32Array(first.length);
  distinct.forEach((v, k) => (numbers[v] = k));
  // Delaunator's circle test is not exact; this pass has one that is.
  const constrainer = new Constrainautor(delaunay).delaunify(true);
  origins.forEach((origin, segment) => {
    const a = ends[2 * segment],
      b = ends[2 * segment + 1];
    try {
      constrainer.constrainOne(numbers[a], numbers[b]);
    } catch {
      throw new InputError(
        'segment-not-recovered',
        `Segment ${origin}, near ${placeOf({ dim: 2, points }, [a, b])}, could not be made an edge. Look for points there that almost coincide.`,
      );
    }
  });
  const { triangles } = delaunay;
  return new Int32Array(triangles.length).map((_, at) => distinct[triangles[at + 2 - 2 * (at % 3)]]);
}

/** Delaunator drops points within an absolute distance of one another. A power of two changes no digit. */
function scaledUp(points: Float64Array): Float64Array {
  const { min, max } = extentOf({ dim: 2, points });
  const scale = 2 ** (60 - Math.round(Math.log2(Math.max(max[0] - min[0], max[1] - min[1]) || 1)));
  return points.map((x) => x * scale);
}
