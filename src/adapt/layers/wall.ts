import { addScaled, angle, between, cross, distance, dot, normalise } from '../../math/vectors.js';
import {
  elementHolding,
  elementsAroundVertices,
  type VertexLists,
  verticesAroundVertices,
} from '../../mesh/adjacency.js';
import { type Dim, vertexCount } from '../../mesh/mesh.js';
import { SIMPLEX_SIDES } from '../../mesh/simplex.js';

/** Some boundary facets as a mesh of their own. Points and vectors have three numbers, also in 2D. */
export interface Wall {
  dim: Dim;
  points: Float64Array;
  /** The volume mesh's number for each vertex. */
  vertices: Int32Array;
  /** For each vertex of the volume mesh: its number here, or -1. */
  numbers: Int32Array;
  /** `dim` vertices a facet, turning so that `facetNormal` points into the domain. */
  nodes: Int32Array;
  /** For each facet: its number in the volume mesh, and the cell that stands on it. */
  facets: Int32Array;
  cells: Int32Array;
  facetsAround: VertexLists;
  neighbours: VertexLists;
}

interface VolumeMesh {
  dim: Dim;
  points: Float64Array;
  cells: Int32Array;
  facets: Int32Array;
}

export const listAt = ({ starts, items }: VertexLists, v: number): Int32Array =>
  items.subarray(starts[v], starts[v + 1]);

export const rowOf = <Numbers extends Int32Array | Float64Array>(rows: Numbers, width: number, row: number): Numbers =>
  rows.subarray(width * row, width * (row + 1)) as Numbers;

/** The wall that the chosen facets make. Cells must be positively oriented. */
export function wallOf(mesh: VolumeMesh, facets: Int32Array): Wall {
  const { dim } = mesh;
  const cellsAround = elementsAroundVertices(mesh.cells, dim + 1, vertexCount(mesh));
  const numbers = new Int32Array(vertexCount(mesh)).fill(-1),
    used: number[] = [];
  const nodes = new Int32Array(dim * facets.length);
  const cells = facets.map((facet, k) => {
    const corners = rowOf(mesh.facets, dim, facet);
    const cell = elementHolding(cellsAround, mesh.cells, dim + 1, corners),
      all = rowOf(mesh.cells, dim + 1, cell);
    const apex = all.findIndex((v) => !corners.includes(v));
    for (let i = 0; i < dim; i++) {
      const v = all[SIMPLEX_SIDES[dim][dim * apex + dim - 1 - i]];
      if (numbers[v] < 0) numbers[v] = used.push(v) - 1;
      nodes[dim * k + i] = numbers[v];
    }
    return cell;
  });
  const vertices = Int32Array.from(used);
  return {
    dim,
    points: inSpace(mesh, vertices),
    vertices,
    numbers,
    nodes,
    facets,
    cells,
    facetsAround: elementsAroundVertices(nodes, dim, used.length),
    neighbours: verticesAroundVertices(nodes, dim, used.length),
  };
}

/** The points of some vertices, with three coordinates each. */
export function inSpace(
  { dim, points }: { dim: Dim; points: Float64Array },
  vertices: ArrayLike<number>,
): Float64Array {
  const result = new Float64Array(3 * vertices.length);
  for (let k = 0; k < vertices.length; k++)
    for (let i = 0; i < dim; i++) result[3 * k + i] = points[dim * vertices[k] + i];
  return result;
}

const edges = new Float64Array(6);

/** Writes the unit normal of the facet with these corners, and returns its length or area. */
export function facetNormal(points: Float64Array, corners: ArrayLike<number>, out: Float64Array, at: number): number {
  between(points, corners[0], corners[1], edges, 0);
  if (corners.length === 3) between(points, corners[0], corners[2], edges, 3);
  else edges.set([0, 0, 1], 3);
  cross(edges, 0, edges, 3, out, at);
  return normalise(out, at) / (corners.length - 1);
}

export function facetNormals({ dim, points, nodes, facets }: Wall): { normals: Float64Array; sizes: Float64Array } {
  const normals = new Float64Array(3 * facets.length);
  const sizes = Float64Array.from(facets, (_, facet) =>
    facetNormal(points, rowOf(nodes, dim, facet), normals, 3 * facet),
  );
  return { normals, sizes };
}

/** Facets count by their angle at the vertex (Thürmer and Wüthrich, 1998), so it does not matter how they are cut. */
export function vertexNormals(wall: Wall): Float64Array {
  const { dim, points, nodes } = wall,
    { normals } = facetNormals(wall);
  const sums = new Float64Array(points.length);
  nodes.forEach((v, at) => {
    const first = at - (at % dim);
    between(points, v, nodes[first + ((at + 1) % dim)], edges, 0);
    between(points, v, nodes[first + ((at + 2) % dim)], edges, 3);
    addScaled(sums, 3 * v, dim === 2 ? 1 : angle(edges, 0, edges, 3), normals, (3 * first) / dim);
  });
  for (let at = 0; at < sums.length; at += 3) normalise(sums, at);
  return sums;
}

/** Each vertex's share of the wall's length or area. */
export function vertexAreas(wall: Wall): Float64Array {
  const { sizes } = facetNormals(wall),
    areas = new Float64Array(wall.vertices.length);
  wall.nodes.forEach((v, at) => (areas[v] += sizes[Math.floor(at / wall.dim)] / wall.dim));
  return areas;
}

/** Lowers values until none passes a neighbour's by more than `slope` times their distance. */
export function limitSlope({ points, neighbours }: Wall, values: Float64Array, slope: number): void {
  const queue = Array.from(values.keys()).sort((v, w) => values[v] - values[w]);
  for (const v of queue) {
    for (const w of listAt(neighbours, v)) {
      const most = values[v] + slope * distance(points, v, w);
      if (values[w] <= most * (1 + 1e-3)) continue;
      values[w] = most;
      queue.push(w);
    }
  }
}

/** The cell on each facet: its corner off the wall, that corner's height, a corner on the wall, and the facet's size. */
export function firstCells(
  mesh: VolumeMesh,
  wall: Wall,
): { apex: number; foot: number; height: number; size: number }[] {
  const { dim } = wall,
    { normals, sizes } = facetNormals(wall);
  return Array.from(wall.cells, (cell, facet) => {
    const corners = rowOf(wall.nodes, dim, facet),
      foot = wall.vertices[corners[0]];
    const apex = rowOf(mesh.cells, dim + 1, cell).find((v) => !corners.includes(wall.numbers[v]))!;
    between(inSpace(mesh, [foot, apex]), 0, 1, edges, 0);
    return { apex, foot, height: dot(edges, 0, normals, 3 * facet), size: sizes[facet] };
  });
}
