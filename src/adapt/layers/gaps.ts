// Shortens columns where another boundary is near, so that the simplices between keep some room.
import { buildElementTree } from '../../geometry/element-tree.js';
import { NearestPoint } from '../../math/nearest.js';
import { addScaled, dot, setScaled } from '../../math/vectors.js';
import { AabbSearch } from '../../mesh/aabb-search.js';
import { Locator } from '../../mesh/locate.js';
import type { CheckedMesh } from '../../mesh/mesh.js';
import type { Columns } from './columns.js';
import { type Place, pointOf } from './place.js';
import { facetNormals, type Wall } from './wall.js';

/** A layer takes at most this share of a gap, so that another fits on the far side with simplices between them. */
const GAP_SHARE = 0.45;
/** A facet faces a column if its normal is within about 70° of the way back down. */
const FACING_COSINE = 0.35;
/** A lower top is further from the other wall, so a few steps find the height at which the two agree. */
const STEPS = 4;

/** `places` are those of the columns on the `input` wall, which lies on `mesh`. */
export function shortenInGaps(columns: Columns, mesh: CheckedMesh, input: Wall, places: Place[]): void {
  const locator = new Locator(mesh),
    clearOfLayers = clearance(columns);
  columns.limit((v) =>
    columns.thickness[v] > 0
      ? Math.min(GAP_SHARE * gapAbove(columns, v, input, places[v], locator), clearOfLayers(v))
      : Infinity,
  );
}

/** The height up to which a column stays clear of the layer on a wall that it passes, as behind a trailing edge. */
function clearance(columns: Columns): (v: number) => number {
  const { wall, directions } = columns,
    { dim, points, nodes } = wall,
    { normals } = facetNormals(wall);
  const tree = new AabbSearch(buildElementTree(points, nodes, dim)),
    nearest = new NearestPoint(),
    top = new Float64Array(3);
  return (v) => {
    let height = columns.thickness[v];
    for (let step = 0; step < STEPS; step++) {
      const wanted = (height * (1 / GAP_SHARE - 1)) ** 2;
      let least = wanted;
      columns.pointAt(v, height, top, 0);
      tree.near(top, 0, least, (facet) => {
        const inFront = dot(top, 0, normals, 3 * facet) > dot(points, 3 * nodes[dim * facet], normals, 3 * facet);
        if (inFront && dot(directions, 3 * v, normals, 3 * facet) < -FACING_COSINE)
          least = Math.min(least, nearest.onElement(points, nodes, dim, facet, top));
        return least;
      });
      if (least === wanted) break;
      height = GAP_SHARE * (height + Math.sqrt(least));
    }
    return height;
  };
}

/** The height at which a column would leave the domain, or Infinity if that is too high to matter. */
function gapAbove(columns: Columns, v: number, input: Wall, place: Place, locator: Locator): number {
  const foot = pointOf(input, place),
    point = new Float64Array(3),
    most = columns.thickness[v] / GAP_SHARE;
  let cell = input.cells[place.facet];
  const isInside = (height: number): boolean => {
    setScaled(point, 0, 1, foot, 0);
    addScaled(point, 0, height * columns.stretchAt(v), columns.directions, 3 * v);
    const found = locator.near(point, 0, cell),
      inside = locator.distance < 1e-3 * height;
    if (inside) cell = found;
    return inside;
  };
  if (isInside(most)) return Infinity;
  let low = 0;
  for (let step = most / 2; step > 1e-4 * most && step > 0.02 * low; step /= 2) if (isInside(low + step)) low += step;
  return low;
}
