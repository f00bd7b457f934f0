// Lift is decided at a sharp trailing edge, where the flow is singular. Both faces get the same spacing there, which
// grows about as the root of the distance from the edge, as on a conformal grid.
import { buildElementTree, NearestElement } from '../../geometry/element-tree.js';
import { NearestPoint } from '../../math/nearest.js';
import { tensorIndex, tensorWidth } from '../../math/symmetric.js';
import { addScaled, distance, dot, normalise, setScaled } from '../../math/vectors.js';
import { facetNormals, listAt, rowOf, vertexNormals, type Wall } from '../layers/wall.js';

/**
 * Faces whose normals differ by more than 120° make a sharp edge. In 2D 60° do, which takes in the corners of a blunt
 * trailing edge; in 3D the same would spend the wall's vertices on its tips.
 */
const SHARP_COSINE = { 2: 0.5, 3: -0.5 };

/** Two vertices for each edge of the wall that is sharp. In 2D both are the same. */
function sharpEdgesOf(wall: Wall): Int32Array {
  const { dim, points, nodes, neighbours, facetsAround } = wall,
    { normals } = facetNormals(wall),
    edges: number[] = [];
  for (let v = 0; v < wall.vertices.length; v++) {
    for (const w of dim === 2 ? [v] : listAt(neighbours, v).filter((other) => other > v)) {
      const [one, other] = listAt(facetsAround, v).filter((facet) => rowOf(nodes, dim, facet).includes(w));
      if (other === undefined || dot(normals, 3 * one, normals, 3 * other) >= SHARP_COSINE[dim]) continue;
      // The flow stands still in a concave corner, and is singular only round a convex one.
      const far = rowOf(nodes, dim, other).find((corner) => corner !== v && corner !== w)!;
      if (dot(points, 3 * far, normals, 3 * one) <= dot(points, 3 * v, normals, 3 * one)) edges.push(v, w);
    }
  }
  return Int32Array.from(edges);
}

/**
 * Adds to the Hessians along a wall that of the root of the distance from a sharp edge over `length`.
 * The edge itself counts as `least` away.
 */
export function addSharpEdges(wall: Wall, hessians: Float64Array, length: number, least: number): void {
  const { dim, points } = wall,
    edges = sharpEdgesOf(wall),
    width = tensorWidth(dim);
  if (edges.length === 0) return;
  const search = new NearestElement(buildElementTree(points, edges, 2)),
    nearest = new NearestPoint(),
    away = new Float64Array(3);
  const onEdge = new Set(edges),
    bisectors = vertexNormals(wall);
  for (let v = 0; v < wall.vertices.length; v++) {
    const point = rowOf(points, 3, v);
    if (dim === 2) {
      const gap = Math.max(least, Math.min(...Array.from(edges, (edge) => distance(points, v, edge))));
      for (const k of [0, 2]) hessians[3 * v + k] += 1 / (4 * Math.sqrt(length) * gap ** 1.5);
      continue;
    }
    const edge = search.find(point);
    nearest.onElement(points, edges, 2, edge, point);
    setScaled(away, 0, 1, point, 0);
    rowOf(edges, 2, edge).forEach((end, i) => addScaled(away, 0, -nearest.weights[i], points, 3 * end));
    // On the edge itself, the way across it is along the bisector of its faces.
    const gap = normalise(away, 0);
    if (onEdge.has(v)) setScaled(away, 0, 1, bisectors, 3 * v);
    const size = 1 / (4 * Math.sqrt(length) * Math.max(least, gap) ** 1.5);
    for (let i = 0; i < dim; i++)
      for (let j = 0; j <= i; j++) hessians[width * v + tensorIndex(i, j)] += size * away[i] * away[j];
  }
}
