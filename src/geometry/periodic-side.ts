import { InputError } from '../errors.js';
import { openSides, sideVertices } from '../mesh/adjacency.js';
import { placeOf } from '../mesh/defects.js';
import { FacetTable } from '../mesh/facets.js';
import type { CheckedMesh } from '../mesh/mesh.js';
import { coordinateNoise } from './detection/precision.js';
import { renumber } from './topology.js';
import { addScaled, between, cross, length3, normalise, setScaled } from '../math/vectors.js';

/** The facets with one tag, on vertices of their own. */
export interface PeriodicSide {
  tag: number;
  points: Float64Array;
  /** The mesh's number for each vertex. */
  vertices: Int32Array;
  /** Ordered so that normals point out of the domain. */
  nodes: Int32Array;
  /** The outward unit normal of each facet. */
  normals: Float64Array;
  /** These do not depend on how the side is meshed: its length or area, centroid, and mean of the unit normals. */
  size: number;
  centre: Float64Array;
  meanNormal: Float64Array;
  /** The largest distance of a vertex from the centre, and the largest noise in a coordinate. */
  radius: number;
  noise: number;
}

/** The sides with these tags, which must differ. */
export function collectSides(mesh: CheckedMesh, tags: number[]): PeriodicSide[] {
  const { dim, cells, facets, facetTags } = mesh;
  const outward = new Map(tags.map((tag) => [tag, [] as number[]]));
  const table = new FacetTable(dim, facets);
  const inner = new Set<number>();
  facetTags.forEach((tag, facet) => outward.has(tag) && inner.add(table.add(facet)));
  for (const side of openSides(mesh.neighbours)) {
    const vertices = sideVertices(dim, cells, side);
    const facet = table.find(vertices[0], vertices[1], vertices[dim - 1]);
    if (inner.delete(facet)) outward.get(facetTags[facet])?.push(...vertices);
  }
  for (const facet of inner) {
    const place = placeOf(mesh, facets.subarray(dim * facet, dim * facet + dim));
    throw badPeriodic(`tag ${facetTags[facet]} has a facet inside the domain, near ${place}`);
  }
  return [...outward].map(([tag, nodes]) => {
    if (nodes.length === 0) throw badPeriodic(`no facet has tag ${tag}`);
    return measureSide(mesh, tag, Int32Array.from(nodes));
  });
}

export const badPeriodic = (why: string): InputError => new InputError('bad-periodic', `Option periodic: ${why}.`);

function measureSide(mesh: CheckedMesh, tag: number, facets: Int32Array): PeriodicSide {
  const { dim } = mesh;
  const { points, vertices, lists } = renumber(mesh, [facets]);
  const [nodes] = lists;
  const normals = new Float64Array((3 * nodes.length) / dim);
  const [centre, meanNormal, offset] = [new Float64Array(3), new Float64Array(3), new Float64Array(3)];
  // In 2D the second edge stays the z axis.
  const edges = Float64Array.of(0, 0, 0, 0, 0, 1);
  let size = 0;
  for (let facet = 0, at = 0; at < nodes.length; facet++, at += dim) {
    for (let k = 1; k < dim; k++) between(points, nodes[at], nodes[at + k], edges, 3 * k - 3);
    cross(edges, 0, edges, 3, normals, 3 * facet);
    const weight = normalise(normals, 3 * facet) / (dim - 1);
    size += weight;
    addScaled(meanNormal, 0, weight, normals, 3 * facet);
    for (let k = 0; k < dim; k++) {
      between(points, 0, nodes[at + k], offset, 0);
      addScaled(centre, 0, weight / dim, offset, 0);
    }
  }
  setScaled(meanNormal, 0, 1 / size, meanNormal, 0);
  setScaled(centre, 0, 1 / size, centre, 0);
  addScaled(centre, 0, 1, points, 0);
  let radius = 0;
  for (let at = 0; at < points.length; at += 3) {
    radius = Math.max(radius, length3(points[at] - centre[0], points[at + 1] - centre[1], points[at + 2] - centre[2]));
  }
  const noise = coordinateNoise(points, nodes, dim).reduce((largest, value) => Math.max(largest, value));
  return { tag, points, vertices, nodes, normals, size, centre, meanNormal, radius, noise };
}
