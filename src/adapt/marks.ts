// Carries a mesh's corners, ridges, lines and required entities over to its adapted mesh.
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import type { Entities } from '../geometry/features.js';
import { type Elements, KIND, uniformElements } from '../mesh/elements.js';
import { type Mesh, vertexCount } from '../mesh/mesh.js';
import { cornerNodes, keyOf } from '../mesh/sides.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';
import { listedElements } from '../remesh/start.js';
import { withFoundMarks } from './found-marks.js';

export function markAll(count: number, indices: Iterable<number> = []): Uint8Array {
  const marks = new Uint8Array(count);
  for (const index of indices) marks[index] = 1;
  return marks;
}

/** For each input vertex, its number in the mesh, or -1 if it was moved or removed. */
export function survivors({ origin }: MeshArrays, inputVertices: number): Int32Array {
  const numbers = new Int32Array(inputVertices).fill(-1);
  for (let v = 0; v < origin.length; v++) if (origin[v] >= 0) numbers[origin[v]] = v;
  return numbers;
}

export function carryMarks(given: Mesh, adapted: Mesh, arrays: MeshArrays, classified: ClassifiedMesh): Mesh {
  return withFoundMarks(given, withGivenMarks(given, adapted, arrays, classified), arrays, classified);
}

function withGivenMarks(given: Mesh, adapted: Mesh, arrays: MeshArrays, classified: ClassifiedMesh): Mesh {
  const { corners, ridges, required } = given;
  if (!corners && !ridges && !required && !given.edges) return adapted;
  const numbers = survivors(arrays, vertexCount(classified.mesh));
  const vertices = (list?: Int32Array): Int32Array | undefined => list?.map((v) => numbers[v]).filter((v) => v >= 0);
  const lineEntities = arrays.cellDim === 2 ? classified.features.facets : classified.features.ridges;
  const lines = listedElements(arrays.simplices[0], lineEntities, 2);
  const edges = given.edges && uniformElements(KIND.line, lines.nodes, lines.tags);
  const givenLines = arrays.cellDim === 2 ? given.facets : given.edges;
  const marked = {
    edges,
    corners: vertices(corners),
    ridges: ridges && givenLines && linesOnMarkedEdges(givenLines, ridges, lineEntities, lines.entity),
    required: required && {
      vertices: vertices(required.vertices),
      edges: given.edges && edges && findAgain(given.edges, required.edges, edges, numbers),
      facets: findAgain(given.facets, required.facets, adapted.facets, numbers),
      cells: findAgain(given.cells, required.cells, adapted.cells, numbers),
    },
  };
  return { ...adapted, ...Object.fromEntries(Object.entries(marked).filter(([, value]) => value !== undefined)) };
}

function linesOnMarkedEdges(
  given: Elements,
  marked: Int32Array,
  { nodes, entity }: Entities,
  newEntities: Int32Array,
): Int32Array {
  const keys = new Set(Array.from(marked, (line) => keyOf(cornerNodes(given, line))));
  const modelEdges = new Set(entity.filter((_, line) => keys.has(keyOf(nodes.subarray(2 * line, 2 * line + 2)))));
  return newEntities.map((_, line) => line).filter((line) => modelEdges.has(newEntities[line]));
}

/** The new elements that are, or are pieces of, the listed old ones. Those were frozen, so their vertices survive. */
function findAgain(
  old: Elements,
  listed: Int32Array | undefined,
  fresh: Elements,
  numbers: Int32Array,
): Int32Array | undefined {
  if (!listed) return undefined;
  const holders = new Map<number, Int32Array[]>();
  for (const e of listed) {
    const vertices = cornerNodes(old, e).map((v) => numbers[v]);
    for (const v of vertices) holders.set(v, [...(holders.get(v) ?? []), vertices]);
  }
  const isPiece = (e: number): boolean =>
    holders
      .get(fresh.nodes[fresh.offsets[e]])
      ?.some((holder) => cornerNodes(fresh, e).every((v) => holder.includes(v))) ?? false;
  return fresh.tags.map((_, e) => e).filter(isPiece);
}
