// Lists in the adapted mesh the ridges and corners of a smooth boundary that the next cycle might not find again: blends,
// blunt creases and tips within one tag. A sharp edge or a change of tag needs no mark.
import { elementsOf } from '../geometry/boundary-geometry.js';
import type { ClassifiedMesh, SmoothBoundary } from '../geometry/classified-mesh.js';
import type { Entities, Features } from '../geometry/features.js';
import { turnAtJoint } from '../geometry/joints.js';
import { facetsOnEdge } from '../geometry/topology.js';
import { KIND, uniformElements } from '../mesh/elements.js';
import type { Mesh } from '../mesh/mesh.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';

/** `adapted` has the remesher's vertices first, and its listed edges are lines of two nodes. */
export function withFoundMarks(
  given: Mesh,
  adapted: Mesh,
  arrays: MeshArrays,
  { curved, features }: ClassifiedMesh,
): Mesh {
  if (!curved) return adapted;
  const onlyFoundMarks = given.onlyFoundMarks ?? !(given.corners ?? given.ridges ?? given.edges);
  const marked = { ...adapted };
  const found = bluntCorners(curved, features);
  const corners = arrays.origin.map((from, v) => (found.has(from) ? v : -1)).filter((v) => v >= 0);
  if (corners.length > 0) marked.corners = Int32Array.from(new Set([...(adapted.corners ?? []), ...corners]));
  const blunt = bluntRidges(curved, features);
  if (onlyFoundMarks && (marked.corners || marked.edges || blunt.size > 0)) marked.onlyFoundMarks = true;
  if (blunt.size === 0) return marked;
  const { nodes, entity } = arrays.simplices[0];
  const lines = nodes.filter((_, at) => blunt.has(entity[at >> 1]));
  const { nodes: listed = [], tags = [] } = adapted.edges ?? {};
  const numbers = Array.from({ length: lines.length / 2 }, (_, k) => tags.length + k);
  marked.edges = uniformElements(
    KIND.line,
    Int32Array.from([...listed, ...lines]),
    Int32Array.from([...tags, ...numbers.map(() => 0)]),
  );
  marked.ridges = Int32Array.from([...(adapted.ridges ?? []), ...numbers]);
  return marked;
}

/** Whether two elements of one tag, not both flat, meet so bluntly that new ones, each tilted, could hide their joint. */
function isBlunt(
  boundary: SmoothBoundary,
  entities: Entities,
  kind: 'facets' | 'ridges',
  pair: number[],
  joint: number[],
): boolean {
  if (pair.length !== 2) return false;
  const { own, curved } = boundary.shape;
  const { nodes, width, entity } = elementsOf(own, kind === 'ridges');
  const [first, second] = pair.map((element) => entity[element]);
  if (entities.tag[first] !== entities.tag[second] || !(curved[kind][first] || curved[kind][second])) return false;
  const [one, other] = pair.map((element) =>
    nodes.subarray(width * element, width * (element + 1)).find((v) => !joint.includes(v))!,
  );
  return turnAtJoint(own.points, joint, one, other) < (boundary.featureAngle * Math.PI) / 180 + 2 * boundary.tilt;
}

/** By their numbers in the input. */
function bluntCorners(boundary: SmoothBoundary, features: Features): Set<number> {
  const {
    arcs: { around },
    patches,
  } = boundary.shape.own;
  const kind = patches ? 'ridges' : 'facets';
  return new Set(
    boundary.meshVertices.filter((vertex, v) => {
      if (!features.corner[vertex]) return false;
      const lines = [...around.items.subarray(around.starts[v], around.starts[v + 1])];
      return lines.length === 0 || isBlunt(boundary, features[kind], kind, lines, [v]);
    }),
  );
}

/** The model edges that the input did not list, and that are blunt somewhere. */
function bluntRidges(boundary: SmoothBoundary, { facets, ridges }: Features): Set<number> {
  const { arcs, patches } = boundary.shape.own;
  return new Set(
    ridges.entity.filter((edge, ridge) => {
      const [a, b] = arcs.nodes.subarray(2 * ridge, 2 * ridge + 2);
      return !ridges.listed[edge] && isBlunt(boundary, facets, 'facets', facetsOnEdge(patches!, a, b), [a, b]);
    }),
  );
}
