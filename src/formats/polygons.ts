import type * as Earcut from 'earcut';
import { InputError } from '../errors.js';
import { KIND } from '../mesh/elements.js';
import type { Context } from '../runtime/context.js';
import type { MeshDraft } from './draft.js';
import { loadModule } from './io/unwrap.js';

/** Ear clipping takes quadratic time or more, and no face of a mesh has this many corners. */
const MOST_CORNERS = 10_000;

/** Adds a face by its corners, which must be points of the draft. One of five or more becomes triangles. */
export function addPolygon(draft: MeshDraft, corners: ArrayLike<number>, tag: number, context: Context): void {
  const list = draft.lists[2];
  if (corners.length === 3 || corners.length === 4) {
    const at = list.add(corners.length === 3 ? KIND.triangle : KIND.quadrilateral, tag);
    for (let k = 0; k < corners.length; k++) list.nodes[at + k] = corners[k];
    return;
  }
  if (corners.length < 3 || corners.length > MOST_CORNERS) {
    throw new InputError('invalid-element', `a polygon has ${corners.length} corners`);
  }
  const { default: earcut } = loadModule('earcut') as typeof Earcut;
  const plane = projected(draft.points!, Array.from(corners));
  const triangles = plane.every(Number.isFinite) ? earcut(plane) : [];
  if (triangles.length !== 3 * (corners.length - 2)) {
    throw new InputError(
      'invalid-element',
      `the polygon that starts at point ${corners[0]} has no area or crosses itself`,
    );
  }
  for (let k = 0; k < triangles.length; k += 3) {
    addPolygon(
      draft,
      triangles.slice(k, k + 3).map((corner) => corners[corner]),
      tag,
      context,
    );
  }
  context.warn('cells-split', 'Polygons of five or more sides were split into triangles.');
}

/** Seen along the axis nearest to the normal (Newell's), from the side on which the corners run counter-clockwise. */
function projected(points: Float64Array, corners: number[]): number[] {
  const at = (k: number, axis: number): number =>
    points[3 * corners[k % corners.length] + (axis % 3)] - points[3 * corners[0] + (axis % 3)];
  const normal = [0, 1, 2].map((axis) =>
    corners.reduce(
      (sum, _, k) => sum + at(k, axis + 1) * at(k + 1, axis + 2) - at(k, axis + 2) * at(k + 1, axis + 1),
      0,
    ),
  );
  const axis = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  return corners.flatMap((_, k) => [at(k, axis + 1), Math.sign(normal[axis]) * at(k, axis + 2)]);
}
