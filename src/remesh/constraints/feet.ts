import { elementHolding, elementsAroundVertices } from '../../mesh/adjacency.js';
import { vertexCount } from '../../mesh/mesh.js';
import { NearestPoint } from '../boundary/nearest.js';
import type { Draft } from '../draft.js';
import type { Layout } from '../start.js';

/** The draft's points and hosts, with each new vertex of a curved entity set back onto the input's element there. */
export function feetOnInput(
  { mesh, features, curved }: Layout,
  draft: Draft,
): { points: Float64Array; hosts: Int32Array } {
  const { dim, rank, anchor, origin } = draft;
  const points = draft.points.slice(),
    hosts = draft.host.slice();
  const around = elementsAroundVertices(mesh.cells, dim + 1, vertexCount(mesh));
  const nearest = new NearestPoint(),
    corners = new Float64Array(9),
    target = new Float64Array(3),
    order = Int32Array.of(0, 1, 2);
  for (let v = 0; v < rank.length; v++) {
    if (rank[v] === dim || origin[v] >= 0 || anchor[v] < 0) continue;
    const part = rank[v] < dim - 1 ? 'ridges' : 'facets',
      width = rank[v] + 1;
    if (!curved?.shape.curved[part][features[part].entity[anchor[v]]]) continue;
    const nodes = features[part].nodes.subarray(width * anchor[v], width * (anchor[v] + 1));
    nodes.forEach((node, i) => corners.set(mesh.points.subarray(dim * node, dim * node + dim), 3 * i));
    target.set(points.subarray(dim * v, dim * v + dim));
    nearest.onElement(corners, order, width, 0, target);
    for (let k = 0; k < dim; k++) {
      points[dim * v + k] =
        nodes.reduce((sum, _, i) => sum + nearest.weights[i] * (corners[3 * i + k] - corners[k]), 0) + corners[k];
    }
    hosts[v] = elementHolding(around, mesh.cells, dim + 1, nodes);
  }
  return { points, hosts };
}
