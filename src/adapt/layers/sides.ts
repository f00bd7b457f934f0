// How a layer meets the rest of the boundary. Columns slide up a flat side that stands across the wall, such as a
// symmetry plane. On any other side the layer tapers off within one facet.
import { addScaled, between, cross, dot, normalise, setScaled } from '../../math/vectors.js';
import { facetNormal, inSpace, rowOf, vertexNormals, type Wall } from './wall.js';
import type { WorkingMesh } from './working-mesh.js';

/** A side may lean from the wall's normal by 50°. */
const LEAST_UPRIGHT_COSINE = 0.64;
/** Two planes closer than this in angle count as one. */
const LEAST_SINE = 0.05;

/** The directions in which a vertex may move: along `axis`, across it, any or none. */
export const FREE = 0,
  IN_PLANE = 1,
  ON_LINE = 2,
  FIXED = 3;

export interface Freedom {
  kinds: Uint8Array;
  axes: Float64Array;
}

export const allFree = (count: number): Freedom => ({
  kinds: new Uint8Array(count),
  axes: new Float64Array(3 * count),
});

/** Takes from the vector of vertex v what its freedom does not allow. */
export function restrict({ kinds, axes }: Freedom, v: number, vectors: Float64Array, at: number): void {
  if (kinds[v] === FREE) return;
  const along = dot(vectors, at, axes, 3 * v);
  if (kinds[v] === IN_PLANE) addScaled(vectors, at, -along, axes, 3 * v);
  else setScaled(vectors, at, kinds[v] === ON_LINE ? along : 0, axes, 3 * v);
}

const work = new Float64Array(9);

function holdInPlane({ kinds, axes }: Freedom, v: number, normal: Float64Array): void {
  if (kinds[v] === FREE) {
    kinds[v] = IN_PLANE;
    setScaled(axes, 3 * v, 1, normal, 0);
  } else if (kinds[v] === IN_PLANE) {
    cross(axes, 3 * v, normal, 0, work, 6);
    if (normalise(work, 6) < LEAST_SINE) return;
    kinds[v] = ON_LINE;
    setScaled(axes, 3 * v, 1, work, 6);
  } else if (Math.abs(dot(axes, 3 * v, normal, 0)) > LEAST_SINE) kinds[v] = FIXED;
}

/** How the vertices that are not on the wall may move without changing the domain. */
export function freedomOffWall(mesh: WorkingMesh): Freedom {
  const { dim, classDim } = mesh.arrays,
    freedom = allFree(classDim.length);
  for (let level = 1; level < dim; level++) {
    for (let element = 0; element < mesh.count(level); element++) {
      const corners = mesh.corners(level, element),
        points = inSpace(mesh.arrays, corners);
      if (level === dim - 1) facetNormal(points, [0, 1, 2].slice(0, dim), work, 0);
      else between(points, 0, 1, work, 0);
      normalise(work, 0);
      for (const v of corners.filter((corner) => classDim[corner] === level)) {
        freedom.kinds[v] = mesh.isCurved(level, element) ? FIXED : level === dim - 1 ? IN_PLANE : ON_LINE;
        setScaled(freedom.axes, 3 * v, 1, work, 0);
      }
    }
  }
  classDim.forEach((level, v) => level === 0 && (freedom.kinds[v] = FIXED));
  return freedom;
}

export interface Sides {
  /** The facets, besides the wall's, on which the layer tapers off. */
  tapered: number[];
  /** For each vertex of the working mesh: what its sides allow a column there. */
  freedom: Freedom;
}

/** `raised` marks the wall's vertices that are to get a column. */
export function findSides(mesh: WorkingMesh, wall: Wall, raised: Uint8Array): Sides {
  const { dim } = wall,
    level = dim - 1,
    freedom = allFree(wall.numbers.length);
  const isRaised = (v: number): boolean => raised[wall.numbers[v]] === 1;
  const onWall = new Set(wall.facets),
    normals = vertexNormals(wall),
    normal = new Float64Array(3);
  const touching = mesh.where(level, (facet) => !onWall.has(facet) && mesh.corners(level, facet).some(isRaised));

  const unfit = new Set<number>(),
    rise = new Map<number, number>();
  for (const facet of touching) {
    const corners = mesh.corners(level, facet),
      entity = mesh.entity(level, facet),
      points = inSpace(mesh.arrays, corners);
    facetNormal(points, [0, 1, 2].slice(0, dim), normal, 0);
    if (mesh.isCurved(level, facet)) unfit.add(entity);
    corners.forEach((v, i) => {
      if (!isRaised(v)) return;
      if (1 - dot(normal, 0, normals, 3 * wall.numbers[v]) ** 2 < LEAST_UPRIGHT_COSINE ** 2) unfit.add(entity);
      // At the edge of a step the side is upright too, but runs the other way.
      for (let j = 0; j < dim; j++) {
        between(points, i, j, work, 0);
        normalise(work, 0);
        rise.set(entity, (rise.get(entity) ?? 0) + dot(work, 0, normals, 3 * wall.numbers[v]));
      }
    });
  }

  const tapered: number[] = [];
  for (const facet of touching) {
    const corners = mesh.corners(level, facet),
      entity = mesh.entity(level, facet);
    const slides = !unfit.has(entity) && rise.get(entity)! > 0;
    facetNormal(inSpace(mesh.arrays, corners), [0, 1, 2].slice(0, dim), normal, 0);
    if (mesh.isFrozen(level, facet) || (!slides && mesh.isInner(facet)))
      for (const v of corners) freedom.kinds[v] = FIXED;
    else if (slides) for (const v of corners) holdInPlane(freedom, v, normal);
    else tapered.push(facet);
  }
  followRidges(mesh, wall, new Set(tapered.flatMap((facet) => [...mesh.corners(level, facet)])), freedom);
  for (const cell of mesh.where(dim, (one) => mesh.isFrozen(dim, one)))
    for (const v of mesh.corners(dim, cell)) freedom.kinds[v] = FIXED;
  return { tapered, freedom };
}

/** A ridge that leaves the wall within a side, as between two tags, must stay where it is: the column follows it. */
function followRidges(
  mesh: WorkingMesh,
  { dim, numbers }: Wall,
  tapering: Set<number>,
  { kinds, axes }: Freedom,
): void {
  for (let ridge = 0; dim === 3 && ridge < mesh.count(1); ridge++) {
    const ends = rowOf(mesh.arrays.simplices[0].nodes, 2, ridge),
      foot = ends.find((v) => numbers[v] >= 0);
    if (foot === undefined || ends.every((v) => numbers[v] >= 0 || tapering.has(v)) || kinds[foot] !== IN_PLANE)
      continue;
    between(mesh.arrays.points, ends[0], ends[1], work, 0);
    normalise(work, 0);
    if (Math.abs(dot(work, 0, axes, 3 * foot)) > LEAST_SINE) continue;
    kinds[foot] = mesh.isCurved(1, ridge) ? FIXED : ON_LINE;
    setScaled(axes, 3 * foot, 1, work, 0);
  }
}
