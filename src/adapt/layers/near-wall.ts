// The metric of the volume near a layer: first to remesh the wall alone, then to meet the layer's top.
import { Eigen, mapEigenvalues, edgeForm, tensorIndex, tensorWidth } from '../../math/symmetric.js';
import { between, dot } from '../../math/vectors.js';
import { verticesAroundVertices } from '../../mesh/adjacency.js';
import { type CheckedMesh, vertexCount } from '../../mesh/mesh.js';
import { squaredDistance } from '../../mesh/simplex.js';
import type { Constraint } from '../../metric/scaling.js';
import { pointOf, valueAt, type WallSearch } from './place.js';
import { inSpace, listAt, rowOf, vertexNormals, type Wall } from './wall.js';

/** While only the wall counts, sizes grow by this share of the distance from it. */
const COARSENING = 0.6;
/** The first simplices on a layer are this much higher than its last row. */
const FIRST_SIMPLEX_GROWTH = 1.3;
/** But unless a field asks for it, they are no flatter than this: flat cells cannot turn a corner. */
const FLATTEST = 1 / 8;
/** The top's own metric gives way to the fields' over this many of its cells. */
const BLENDING_REACH = 1.5;

/** For each vertex of a mesh: a vertex of the wall that is about the nearest along the edges, or -1, and its distance. */
export interface NearestWall {
  sources: Int32Array;
  distances: Float64Array;
}

export function nearestWall(mesh: CheckedMesh, wall: Wall): NearestWall {
  const count = vertexCount(mesh),
    around = verticesAroundVertices(mesh.cells, mesh.dim + 1, count);
  const sources = wall.numbers.slice(),
    distances = Float64Array.from(sources, (source) => (source < 0 ? Infinity : 0));
  const queue = Array.from(wall.vertices);
  for (const v of queue) {
    for (const w of listAt(around, v)) {
      const distance = Math.sqrt(squaredDistance(mesh, w, wall.vertices[sources[v]]));
      if (distance >= 0.99 * distances[w]) continue;
      [sources[w], distances[w]] = [sources[v], distance];
      queue.push(w);
    }
  }
  return { sources, distances };
}

/** The wall's metric throughout the layer's thickness, and from there as coarse as it can quickly become. */
export function metricFromWall(
  dim: number,
  { sources, distances }: NearestWall,
  onWall: Float64Array,
  thickness: Float64Array,
  maxSize: number,
): Float64Array {
  const width = tensorWidth(dim),
    metric = new Float64Array(width * sources.length),
    eigen = new Eigen(dim);
  sources.forEach((source, v) => {
    const growth = source < 0 ? Infinity : COARSENING * Math.max(0, distances[v] - thickness[source]);
    eigen.decompose(onWall, width * Math.max(0, source));
    for (let k = 0; k < dim; k++) eigen.values[k] = Math.min(maxSize, eigen.values[k] ** -0.5 + growth) ** -2;
    eigen.compose(metric, width * v);
  });
  return metric;
}

/** The metric in which the top's edges have unit length, and so has a step up from it that goes on from `lastRows`. */
function impliedByTop(top: Wall, lastRows: Float64Array): Float64Array {
  const { dim } = top,
    width = tensorWidth(dim),
    normals = vertexNormals(top),
    edge = new Float64Array(3);
  const spreads = new Float64Array(width * lastRows.length);
  const add = (v: number, factor: number, vector: Float64Array, at: number): void => {
    for (let i = 0; i < dim; i++)
      for (let j = 0; j <= i; j++) spreads[width * v + tensorIndex(i, j)] += factor * vector[at + i] * vector[at + j];
  };
  lastRows.forEach((height, v) => {
    const others = listAt(top.neighbours, v);
    let shortest = Infinity;
    for (const w of others) {
      between(top.points, v, w, edge, 0);
      shortest = Math.min(shortest, dot(edge, 0, edge, 0));
      add(v, (dim - 1) / others.length, edge, 0);
    }
    add(
      v,
      height > 0 ? Math.max((FIRST_SIMPLEX_GROWTH * height) ** 2, FLATTEST ** 2 * shortest) : shortest,
      normals,
      3 * v,
    );
  });
  return mapEigenvalues(dim, spreads, (spread) => 1 / spread);
}

/** Sets the metric under the top to the top's own, and blends it into the given one above. */
export function meetingTop(
  mesh: CheckedMesh,
  candidates: Int32Array,
  top: WallSearch,
  lastRows: Float64Array,
): Constraint {
  const { dim } = mesh,
    width = tensorWidth(dim),
    logOnTop = mapEigenvalues(dim, impliedByTop(top.wall, lastRows), Math.log);
  const pair = new Float64Array(6),
    own = new Float64Array(width);
  const pulls = Array.from(candidates, (v) => {
    const point = inSpace(mesh, [v]),
      place = top.find(point),
      log = new Float64Array(width);
    place.corners.forEach((corner, i) =>
      log.forEach((_, k) => (log[k] += place.weights[i] * logOnTop[width * corner + k])),
    );
    const onIt = pointOf(top.wall, place);
    pair.set(onIt.subarray(0, dim));
    pair.set(point.subarray(0, dim), dim);
    const above = dot(point, 0, top.normals, 3 * place.facet) > dot(onIt, 0, top.normals, 3 * place.facet);
    const cells = Math.sqrt(edgeForm(dim, mapEigenvalues(dim, log, Math.exp, own), 0, pair, 0, 1));
    // The normal is kept as the step from one point to another, which is what `edgeForm` measures.
    const finest = (FIRST_SIMPLEX_GROWTH * valueAt(place, (corner) => lastRows[corner])) ** -2;
    return {
      v,
      log,
      finest,
      normal: Float64Array.of(...new Array<number>(dim).fill(0), ...rowOf(top.normals, 3, place.facet)),
      share: above ? 1 - cells / BLENDING_REACH : 1,
    };
  }).filter(({ share }) => share > 0);
  return (metric) => {
    for (const { v, log, finest, normal, share } of pulls) {
      const tensor = metric.subarray(width * v, width * (v + 1));
      const across = Math.min(finest, edgeForm(dim, tensor, 0, normal, 0, 1));
      mapEigenvalues(dim, tensor, (value) => Math.log(Math.max(value, Number.MIN_VALUE)), own);
      mapEigenvalues(
        dim,
        own.map((entry, k) => (1 - share) * entry + share * log[k]),
        Math.exp,
        tensor,
      );
      const lack = Math.max(0, across - edgeForm(dim, tensor, 0, normal, 0, 1));
      for (let i = 0; i < dim; i++)
        for (let j = 0; j <= i; j++) tensor[tensorIndex(i, j)] += lack * normal[dim + i] * normal[dim + j];
    }
  };
}
