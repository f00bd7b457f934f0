import { buildElementTree, NearestElement } from '../../geometry/element-tree.js';
import { NearestPoint } from '../../math/nearest.js';
import { addScaled, dot } from '../../math/vectors.js';
import { facetNormals, rowOf, type Wall } from './wall.js';

/** A point of a wall: its facet, that facet's vertices, and its weights on them. */
export interface Place {
  facet: number;
  corners: Int32Array;
  weights: Float64Array;
}

export const valueAt = ({ corners, weights }: Place, of: (v: number) => number): number =>
  corners.reduce((sum, v, i) => (weights[i] > 0 ? sum + weights[i] * of(v) : sum), 0);

export const nearestCorner = ({ corners, weights }: Place): number => corners[weights.indexOf(Math.max(...weights))];

export function placeOfVertex({ dim, nodes, facetsAround }: Wall, v: number): Place {
  const facet = facetsAround.items[facetsAround.starts[v]],
    corners = rowOf(nodes, dim, facet);
  return { facet, corners, weights: Float64Array.from(corners, (corner) => +(corner === v)) };
}

export function pointOf({ points }: Wall, { corners, weights }: Place): Float64Array {
  const point = new Float64Array(3);
  corners.forEach((v, i) => addScaled(point, 0, weights[i], points, 3 * v));
  return point;
}

/** Finds the nearest point of a wall. */
export class WallSearch {
  readonly wall: Wall;
  readonly normals: Float64Array;
  private readonly search: NearestElement;
  private readonly nearest = new NearestPoint();
  private facing?: Float64Array;

  constructor(wall: Wall) {
    this.wall = wall;
    this.normals = facetNormals(wall).normals;
    const faces = (facet: number): boolean => !this.facing || dot(this.facing, 0, this.normals, 3 * facet) > 0;
    this.search = new NearestElement(buildElementTree(wall.points, wall.nodes, wall.dim), faces);
  }

  /** Where two faces of a thin body lie close, `facing` picks the one that looks that way. */
  find(point: Float64Array, facing?: Float64Array): Place {
    const { dim, points, nodes } = this.wall;
    this.facing = facing;
    const facet = this.search.find(point);
    if (facet < 0) return this.find(point);
    this.nearest.onElement(points, nodes, dim, facet, point);
    return { facet, corners: rowOf(nodes, dim, facet), weights: this.nearest.weights.slice(0, dim) };
  }
}
