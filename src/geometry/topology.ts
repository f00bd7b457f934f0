import { elementsAroundVertices, type VertexLists } from '../mesh/adjacency.js';
import { type CheckedMesh, type Dim, vertexCount } from '../mesh/mesh.js';
import { SIMPLEX_SIDES } from '../mesh/simplex.js';
import { distinctTags } from '../mesh/sizes.js';

/** Some vertices of a mesh, numbered afresh so that work on them does not grow with the volume. */
export interface Renumbering {
  /** Three coordinates each, also in 2D. */
  points: Float64Array;
  /** The mesh's number for each. */
  vertices: Int32Array;
  /** The given lists of vertices in the new numbers. */
  lists: Int32Array[];
}

export function renumber(mesh: { dim: Dim; points: Float64Array }, given: Int32Array[]): Renumbering {
  const numberPlusOne = new Int32Array(vertexCount(mesh));
  const vertices: number[] = [];
  const lists = given.map((list) => list.map((v) => (numberPlusOne[v] ||= vertices.push(v)) - 1));
  const points = new Float64Array(3 * vertices.length);
  for (let v = 0; v < vertices.length; v++) {
    for (let i = 0; i < mesh.dim; i++) points[3 * v + i] = mesh.points[mesh.dim * vertices[v] + i];
  }
  return { points, vertices: Int32Array.from(vertices), lists };
}

/** The listed facets, then the borders between cell tags that are not among them. */
export function facetsAndBorders(mesh: CheckedMesh): Int32Array {
  const { dim, cells, cellTags, neighbours, facets } = mesh;
  const borders: number[] = [];
  const cellsToSee = distinctTags(cellTags).length > 1 ? cellTags.length : 0;
  for (let cell = 0, at = 0; cell < cellsToSee; cell++) {
    for (let i = 0; i <= dim; i++, at++) {
      if (neighbours[at] < cell || cellTags[neighbours[at]] === cellTags[cell]) continue;
      for (let k = 0; k < dim; k++) borders.push(cells[at - i + SIMPLEX_SIDES[dim][dim * i + k]]);
    }
  }
  if (borders.length === 0) return facets;
  const { vertices, lists } = renumber(mesh, [facets, Int32Array.from(borders)]);
  const [listed, found] = lists;
  const around = elementsAroundVertices(listed, dim, vertices.length);
  const all = new Int32Array(facets.length + borders.length);
  all.set(facets);
  let end = facets.length;
  for (let at = 0; at < found.length; at += dim) {
    if (findElement(listed, dim, around, found[at], found[at + 1], found[at + dim - 1]) >= 0) continue;
    for (let k = 0; k < dim; k++) all[end++] = borders[at + k];
  }
  return all.slice(0, end);
}

/** Where vertex v stands in an element, or -1. */
export function positionIn(nodes: Int32Array, width: number, element: number, v: number): number {
  for (let i = 0; i < width; i++) if (nodes[width * element + i] === v) return i;
  return -1;
}

/** The first element that has all these vertices, or -1. */
function findElement(nodes: Int32Array, width: number, around: VertexLists, a: number, b: number, c = b): number {
  for (let k = around.starts[a]; k < around.starts[a + 1]; k++) {
    const element = around.items[k];
    if (positionIn(nodes, width, element, b) >= 0 && positionIn(nodes, width, element, c) >= 0) return element;
  }
  return -1;
}

/** Triangles in space. Side `3 * facet + i` is the one opposite the facet's vertex i, which is `nodes[side]`. */
export interface TriangleSurface {
  points: Float64Array;
  nodes: Int32Array;
  around: VertexLists;
  /** For each side: the next one on the same edge, in a ring. */
  ring: Int32Array;
}

export const facetOf = (side: number): number => (side / 3) | 0;

/** Where in `nodes` a side starts and ends. */
export const sideStart = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);
export const sideEnd = (side: number): number => (side % 3 === 0 ? side + 2 : side - 1);

export function connectSurface(points: Float64Array, nodes: Int32Array): TriangleSurface {
  const vertices = points.length / 3;
  const around = elementsAroundVertices(nodes, 3, vertices);
  const ring = new Int32Array(nodes.length);
  const firstSide = new Int32Array(vertices);
  const seenFrom = new Int32Array(vertices).fill(-1);
  for (let v = 0; v < vertices; v++) {
    for (let k = around.starts[v]; k < around.starts[v + 1]; k++) {
      for (let side = 3 * around.items[k], end = side + 3; side < end; side++) {
        const a = nodes[sideStart(side)],
          b = nodes[sideEnd(side)];
        if (Math.min(a, b) !== v) continue;
        const far = a + b - v;
        if (seenFrom[far] !== v) {
          seenFrom[far] = v;
          firstSide[far] = ring[side] = side;
        } else {
          ring[side] = ring[firstSide[far]];
          ring[firstSide[far]] = side;
        }
      }
    }
  }
  return { points, nodes, around, ring };
}

/** A side on the edge from a to b, or -1. */
export function findSide({ nodes, around }: TriangleSurface, a: number, b: number): number {
  const facet = findElement(nodes, 3, around, a, b);
  return facet < 0 ? -1 : 3 * facet + 3 - positionIn(nodes, 3, facet, a) - positionIn(nodes, 3, facet, b);
}

/** All the facets on the edge from a to b. */
export function facetsOnEdge(surface: TriangleSurface, a: number, b: number): number[] {
  const first = findSide(surface, a, b);
  const facets: number[] = [];
  for (let side = first; side >= 0; side = surface.ring[side] === first ? -1 : surface.ring[side])
    facets.push(facetOf(side));
  return facets;
}

/** The facet's other side at vertex v. */
export const otherSideAt = (nodes: Int32Array, side: number, v: number): number =>
  nodes[sideStart(side)] === v ? sideEnd(side) : sideStart(side);

/**
 * Lists in `fan` the sides by which a walk round v enters each facet, starting with `first`. `opposite` gives the side
 * across each side, or a negative number where the walk must stop. Returns the side where it stopped, or -1 if it
 * came full circle.
 */
export function walkFan(nodes: Int32Array, opposite: Int32Array, first: number, v: number, fan: number[]): number {
  fan.length = 0;
  let side = first;
  do {
    fan.push(side);
    const exit = otherSideAt(nodes, side, v);
    side = opposite[exit];
    if (side < 0) return exit;
  } while (side !== first);
  return -1;
}

/** Numbers the sets of facets that `opposite` joins. */
export function labelComponents(opposite: Int32Array): { label: Int32Array; count: number } {
  const label = new Int32Array(opposite.length / 3).fill(-1);
  const stack = new Int32Array(label.length);
  let count = 0;
  for (let seed = 0; seed < label.length; seed++) {
    if (label[seed] >= 0) continue;
    label[seed] = count;
    stack[0] = seed;
    for (let size = 1; size > 0;) {
      for (let side = 3 * stack[--size], end = side + 3; side < end; side++) {
        if (opposite[side] < 0 || label[facetOf(opposite[side])] >= 0) continue;
        stack[size++] = facetOf(opposite[side]);
        label[facetOf(opposite[side])] = count;
      }
    }
    count++;
  }
  return { label, count };
}

/** The elements that have each of `count` labels, in rising order. */
export function elementsByLabel(label: Int32Array, count: number): Int32Array[] {
  const { starts, items } = elementsAroundVertices(label, 1, count);
  return Array.from({ length: count }, (_, k) => items.subarray(starts[k], starts[k + 1]));
}
