// What a mesh attaches to its vertices goes to the new nodes between them, along the entity that carried it.
import { KIND } from '../../mesh/elements.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { BoundaryEdge } from './boundary-edges.js';
import { type EdgeNodes, partnerEdges } from './edge-nodes.js';

export function withNodeMarks(nodes: EdgeNodes, boundary: Map<number, BoundaryEdge>, classDim: Uint8Array): Mesh {
  const { mesh, first } = nodes,
    { dim, pointTags, nodeSets, periodicLinks } = mesh;
  const endsOf = (edge: number): number[] => [nodes.ends[2 * edge], nodes.ends[2 * edge + 1]];
  /** The dimension of the entity that an edge lies in. */
  const dimOf = (edge: number): number => (!boundary.has(edge) ? dim : boundary.get(edge)!.onRidge ? 1 : dim - 1);
  /** An inner edge between two boundary vertices lies on nothing that they share. */
  const isChord = (edge: number): boolean => !boundary.has(edge) && endsOf(edge).every((v) => classDim[v] < dim);

  const tagOf = (edge: number): number => {
    const [a, b] = endsOf(edge).map((v) => pointTags![v]),
      inside = endsOf(edge).filter((v) => classDim[v] === dimOf(edge));
    if (inside.length === 1) return pointTags![inside[0]];
    return a === b && !isChord(edge) ? a : 0;
  };

  const between = new Map<number, number[]>();
  for (let edge = 0; edge < nodes.count && nodeSets; edge++)
    if (!isChord(edge)) between.set(first + edge, endsOf(edge));
  const centres = centresOf(mesh);

  return {
    ...mesh,
    ...(pointTags && {
      pointTags: Int32Array.from({ length: mesh.points.length / dim }, (_, v) => {
        if (v < first + nodes.count) return v < first ? pointTags[v] : tagOf(v - first);
        const tags = centres.get(v)!.map((corner) => pointTags[corner]);
        return tags.every((tag) => tag === tags[0]) ? tags[0] : 0;
      }),
    }),
    ...(nodeSets && {
      nodeSets: nodeSets.map((set) => {
        const members = new Set(set.vertices);
        const joining = [...between, ...centres].filter(([, corners]) => corners.every((v) => members.has(v)));
        return { ...set, vertices: Int32Array.from([...members, ...joining.map(([node]) => node)]) };
      }),
    }),
    ...(periodicLinks && {
      periodicLinks: periodicLinks.map((link) => {
        const edges = partnerEdges(nodes, link.pairs, (edge) => dimOf(edge) <= link.dimension);
        return { ...link, pairs: Int32Array.from([...link.pairs, ...edges.flat().map((edge) => first + edge)]) };
      }),
    }),
  };
}

/** The corners of the quadrilateral round each centre node. */
function centresOf({ cells: { kinds, offsets, nodes } }: Mesh): Map<number, number[]> {
  const centres = new Map<number, number[]>();
  kinds.forEach((kind, cell) => {
    if (kind === KIND.quadrilateral9)
      centres.set(nodes[offsets[cell] + 8], [...nodes.subarray(offsets[cell], offsets[cell] + 4)]);
  });
  return centres;
}
