// Turns sizes and tolerances that are given by tag into values at the vertices and facets of the mesh.
import type { Features } from '../geometry/features.js';
import { elementsAroundVertices } from '../mesh/adjacency.js';
import { type CheckedMesh, type Mesh, vertexCount } from '../mesh/mesh.js';
import { type TagName, tagsNamed } from '../mesh/tags.js';
import type { LocalBounds } from '../metric/size-bounds.js';

/** It has either a `facetTag` or a `cellTag`. */
export interface LocalSize {
  facetTag?: TagName;
  cellTag?: TagName;
  minSize?: number;
  maxSize?: number;
  hausdorffDistance?: number;
}

interface Tagged {
  nodes: Int32Array;
  width: number;
  /** For each facet or cell of the mesh: 1 if it has the tag. */
  chosen: Uint8Array;
}

function taggedElements({ facetTag, cellTag }: LocalSize, given: Mesh, mesh: CheckedMesh): Tagged {
  const [name, tags, names, groups, nodes, width] =
    facetTag === undefined
      ? [cellTag!, mesh.cellTags, given.cellTagNames, given.cellGroups, mesh.cells, mesh.dim + 1]
      : [facetTag, mesh.facetTags, given.facetTagNames, given.facetGroups, mesh.facets, mesh.dim];
  const named = tagsNamed('localSizes', [name], tags, names, groups);
  return { nodes, width, chosen: Uint8Array.from(tags, (one) => Number(named.includes(one))) };
}

export function localBounds(sizes: LocalSize[], given: Mesh, mesh: CheckedMesh): LocalBounds[] {
  return sizes.flatMap((size) => {
    const { nodes, width, chosen } = taggedElements(size, given, mesh);
    const { minSize, maxSize } = size;
    if ((minSize ?? maxSize) === undefined) return [];
    return {
      vertices: Int32Array.from(new Set(nodes.filter((_, at) => chosen[Math.floor(at / width)]))),
      minSize,
      maxSize,
    };
  });
}

/** For each facet of the features: the least distance given for its tag or that of a cell on it, or else Infinity. */
export function localTolerances(
  sizes: LocalSize[],
  given: Mesh,
  mesh: CheckedMesh,
  { facets }: Features,
): Float64Array {
  const { dim, cells } = mesh;
  const tolerances = new Float64Array(facets.entity.length).fill(Infinity);
  for (const size of sizes) {
    if (size.hausdorffDistance === undefined) continue;
    const { chosen } = taggedElements(size, given, mesh);
    const around = size.cellTag === undefined ? undefined : elementsAroundVertices(cells, dim + 1, vertexCount(mesh));
    const applies = (facet: number): boolean => {
      if (!around) return chosen[facet] === 1;
      const vertices = facets.nodes.subarray(dim * facet, dim * (facet + 1));
      const holds = (cell: number): boolean =>
        vertices.every((v) => cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1)).includes(v));
      return around.items
        .subarray(around.starts[vertices[0]], around.starts[vertices[0] + 1])
        .some((cell) => chosen[cell] && holds(cell));
    };
    for (let facet = 0; facet < tolerances.length; facet++) {
      if (applies(facet)) tolerances[facet] = Math.min(tolerances[facet], size.hausdorffDistance);
    }
  }
  return tolerances;
}
