// Maps a point near the curved wall to the same offset from the input facets, so that boundary layers follow the wall.
// A rebuilt wall bulges past those facets, often by many times the height of the cells on it.
import { verticesAroundVertices } from '../mesh/adjacency.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import type { Features } from './features.js';
import { NearestPoint } from '../math/nearest.js';
import { TriangleFrame } from '../math/vectors.js';
import { Projector, type BoundaryModel } from './boundary-model.js';

const NONE = -1;
/** The map fades out over this many times the bulge, so it stretches no cell by more than a sixth. */
const REACH = 6;

export interface Walls {
  /** The nodes of the features' facets. */
  facets: Int32Array;
  /** For each input cell within reach of a bulge: a curved facet near it. Else NONE. */
  wallOf: Int32Array;
  /** For each curved facet: a height above it that no bulge near it reaches. */
  reach: Float64Array;
}

interface PullBackSource {
  shape: BoundaryModel;
  walls: Walls;
}

export class PullBack {
  /** Set by `find` and `map`. */
  readonly point = new Float64Array(3);

  private readonly mesh: Pick<CheckedMesh, 'dim' | 'points'>;
  private readonly facets: Int32Array;
  private readonly reach: Float64Array;
  private readonly frame = new TriangleFrame();
  private readonly projector: Projector;
  private readonly nearest = new NearestPoint();
  private readonly onShape = new Float64Array(3);
  private readonly corners = new Float64Array(9);
  private readonly order = Int32Array.of(0, 1, 2);
  /** Set by `map`: the point's distance from the shape. */
  distance = 0.5;

  constructor(mesh: Pick<CheckedMesh, 'dim' | 'points'>, { shape, walls }: PullBackSource) {
    this.mesh = mesh;
    this.facets = walls.facets;
    this.reach = walls.reach;
    this.projector = new Projector(shape);
  }

  /** Maps a point of a cell with this `wall`. Most such points are too far from it to move, which is quick to see. */
  find(coordinates: Float64Array, at: number, wall: number): void {
    const { point, frame } = this;
    const { dim, points } = this.mesh;
    if (dim === 3) {
      for (let k = 0; k < 3; k++) point[k] = coordinates[at + k];
      frame.setFacet(points, this.facets, wall);
      const height = Math.abs(frame.locate(point, 0));
      const { weights } = frame;
      // Beside the facet, the wall leaves its plane as these products grow.
      const aside =
        Math.abs(weights[0] * weights[1]) + Math.abs(weights[1] * weights[2]) + Math.abs(weights[2] * weights[0]);
      if (height > this.reach[wall] * (1 + aside)) return;
    }
    this.map(coordinates, at, wall);
  }

  /** Returns the facet that the point lies over, found from `wall`. */
  map(coordinates: Float64Array, at: number, wall: number): number {
    const { point, onShape, corners, nearest } = this,
      { dim, points } = this.mesh;
    for (let k = 0; k < dim; k++) onShape[k] = coordinates[at + k];
    const facet = this.projector.project(false, wall, onShape, 0);
    for (let i = 0; i < dim; i++)
      for (let k = 0; k < dim; k++) corners[3 * i + k] = points[dim * this.facets[dim * facet + i] + k];
    this.distance = this.projector.gap;
    const bulge = Math.sqrt(nearest.onElement(corners, this.order, dim, 0, onShape));
    const share = bulge > 0 ? Math.max(0, 1 - this.distance / (REACH * bulge)) : 0;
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
  const walls = {
    facets: nodes,
    reach: new Float64Array(entity.length),
    wallOf: new Int32Array(cells.length / (dim + 1)).fill(NONE),
  };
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
    pullBack.map(centre, 0, facet);
    reach[facet] = 2 * REACH * pullBack.distance;
    for (const v of vertices) {
      if (wallAt[v] === NONE && !corner[v]) queue.push(v);
      wallAt[v] = facet;
    }
  }
  const reachAt = new Float64Array(count);
  nodes.forEach((v, at) => (reachAt[v] = Math.max(reachAt[v], reach[Math.floor(at / dim)])));
  nodes.forEach(
    (v, at) => (walls.reach[Math.floor(at / dim)] = Math.max(walls.reach[Math.floor(at / dim)], reachAt[v])),
  );
  const { starts, items } = verticesAroundVertices(cells, dim + 1, count);
  for (const v of queue) {
    for (const w of items.subarray(starts[v], starts[v + 1])) {
      if (wallAt[w] !== NONE) continue;
      const facet = pullBack.map(points, dim * w, wallAt[v]);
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
