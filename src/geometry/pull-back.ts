// Maps a point near the curved wall to the same offset from the input facets, so that boundary layers follow the wall.
// A rebuilt wall bulges past those facets, often by many times the height of the cells on it.
import { verticesAroundVertices } from '../mesh/adjacency.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import type { Features } from './features.js';
import { NearestPoint } from '../math/nearest.js';
import { Projector, type BoundaryModel } from './boundary-model.js';

const NONE = -1;
/** The map fades out over this many times the bulge, so it stretches no cell by more than a sixth. */
const REACH = 6;

export interface Walls {
  /** The nodes of the features' facets. */
  facets: Int32Array;
  /** For each input cell within reach of a bulge: a curved facet near it. Else NONE. */
  wallOf: Int32Array;
}

interface PullBackSource {
  shape: BoundaryModel;
  walls: Walls;
}

export class PullBack {
  /** Set by `find`. */
  readonly point = new Float64Array(3);

  private readonly mesh: Pick<CheckedMesh, 'dim' | 'points'>;
  private readonly facets: Int32Array;
  private readonly projector: Projector;
  private readonly nearest = new NearestPoint();
  private readonly onShape = new Float64Array(3);
  private readonly corners = new Float64Array(9);
  private readonly order = Int32Array.of(0, 1, 2);
  /** Set by `find`: the point's distance from the shape, and the shape's from the facet there. */
  distance = 0.5;
  bulge = 0.5;

  constructor(mesh: Pick<CheckedMesh, 'dim' | 'points'>, { shape, walls }: PullBackSource) {
    this.mesh = mesh;
    this.facets = walls.facets;
    this.projector = new Projector(shape);
  }

  /** Returns the facet that the point lies over, found from `wall`. */
  find(coordinates: Float64Array, at: number, wall: number): number {
    const { point, onShape, corners, nearest } = this,
      { dim, points } = this.mesh;
    for (let k = 0; k < dim; k++) onShape[k] = coordinates[at + k];
    const facet = this.projector.project(false, wall, onShape, 0);
    for (let i = 0; i < dim; i++)
      for (let k = 0; k < dim; k++) corners[3 * i + k] = points[dim * this.facets[dim * facet + i] + k];
    this.distance = this.projector.gap;
    this.bulge = Math.sqrt(nearest.onElement(corners, this.order, dim, 0, onShape));
    const share = this.bulge > 0 ? Math.max(0, 1 - this.distance / (REACH * this.bulge)) : 0;
    for (let k = 0; k < dim; k++) {
      let foot = corners[k];
      for (let i = 1; i < dim; i++) foot += nearest.weights[i] * (corners[3 * i + k] - corners[k]);
      point[k] = coordinates[at + k] + share * (foot - onShape[k]);
    }
    return facet;
  }
}

/** Spreads out from the curved facets, from vertex to vertex, as far as their bulges reach. */
export function findWalls(
  mesh: CheckedMesh,
  { facets: { nodes, entity }, corner }: Features,
  shape: BoundaryModel,
): Walls {
  const { dim, points, cells } = mesh,
    count = vertexCount(mesh);
  const walls = { facets: nodes, wallOf: new Int32Array(cells.length / (dim + 1)).fill(NONE) };
  const pullBack = new PullBack(mesh, { shape, walls });
  const wallAt = new Int32Array(count).fill(NONE),
    distances = new Float64Array(count),
    reach = new Float64Array(entity.length);
  const centre = new Float64Array(3),
    queue: number[] = [];
  for (let facet = 0; facet < entity.length; facet++) {
    if (!shape.curved.facets[entity[facet]]) continue;
    const vertices = nodes.subarray(dim * facet, dim * (facet + 1));
    for (let k = 0; k < dim; k++) centre[k] = vertices.reduce((sum, v) => sum + points[dim * v + k], 0) / dim;
    pullBack.find(centre, 0, facet);
    reach[facet] = 2 * REACH * pullBack.distance;
    for (const v of vertices) {
      if (wallAt[v] === NONE && !corner[v]) queue.push(v);
      wallAt[v] = facet;
    }
  }
  const { starts, items } = verticesAroundVertices(cells, dim + 1, count);
  for (const v of queue) {
    for (const w of items.subarray(starts[v], starts[v + 1])) {
      if (wallAt[w] !== NONE) continue;
      const facet = pullBack.find(points, dim * w, wallAt[v]);
      if (pullBack.distance > reach[facet]) continue;
      [wallAt[w], distances[w]] = [facet, pullBack.distance];
      queue.push(w);
    }
  }
  for (let cell = 0; cell < walls.wallOf.length; cell++) {
    let nearest = NONE;
    for (let at = (dim + 1) * cell; at < (dim + 1) * (cell + 1); at++) {
      const v = cells[at];
      // A corner, such as a trailing edge, has facets on both sides; the cell's other vertices know which is theirs.
      if (
        wallAt[v] !== NONE &&
        (nearest === NONE ||
          corner[nearest] > corner[v] ||
          (corner[nearest] === corner[v] && distances[v] < distances[nearest]))
      )
        nearest = v;
    }
    if (nearest !== NONE) walls.wallOf[cell] = wallAt[nearest];
  }
  return walls;
}
