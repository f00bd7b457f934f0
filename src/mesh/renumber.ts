import { pickRows } from '../math/arrays.js';
import type { Context } from '../runtime/context.js';
import { quote } from '../words.js';
import type { Elements } from './elements.js';
import type { FormatSection, Mesh, VertexGroup } from './mesh.js';

/**
 * The mesh on other vertices. `numbers` has the new number of each old vertex, or -1 for one that no element uses;
 * `sources` has an old vertex for each new one.
 */
export function renumberVertices(mesh: Mesh, numbers: Int32Array, sources: Int32Array, context: Context): Mesh {
  const elements = (old: Elements): Elements => ({ ...old, nodes: old.nodes.map((v) => numbers[v]) });
  const list = (old: Int32Array): Int32Array =>
    Int32Array.from(new Set(old.map((v) => numbers[v]))).filter((v) => v >= 0);
  const groups = (old: VertexGroup[]): VertexGroup[] => old.map((set) => ({ ...set, vertices: list(set.vertices) }));
  const { edges, pointTags, corners, required, pointGroups, nodeSets, periodicLinks, sections } = mesh;
  return {
    ...mesh,
    points: pickRows(mesh.points, mesh.dim, sources),
    cells: elements(mesh.cells),
    facets: elements(mesh.facets),
    ...(edges && { edges: elements(edges) }),
    ...(pointTags && { pointTags: renumberTags(pointTags, numbers, sources.length) }),
    ...(corners && { corners: list(corners) }),
    ...(required?.vertices && { required: { ...required, vertices: list(required.vertices) } }),
    ...(pointGroups && { pointGroups: groups(pointGroups) }),
    ...(nodeSets && { nodeSets: groups(nodeSets) }),
    ...(periodicLinks && {
      periodicLinks: periodicLinks.map((link) => ({ ...link, pairs: renumberPairs(link.pairs, numbers) })),
    }),
    ...(sections && { sections: sectionsThatStillFit(sections, context) }),
  };
}

/** Of several vertices that become one, the first that has a tag gives it. */
function renumberTags(tags: Int32Array, numbers: Int32Array, count: number): Int32Array {
  const renumbered = new Int32Array(count);
  numbers.forEach((number, v) => number >= 0 && (renumbered[number] ||= tags[v]));
  return renumbered;
}

/** The pairs whose two vertices remain, one for each copy. */
export function renumberPairs(pairs: Int32Array, numbers: Int32Array): Int32Array {
  const sourceOf = new Map<number, number>();
  for (let k = 0; k < pairs.length; k += 2) {
    if (numbers[pairs[k]] >= 0 && numbers[pairs[k + 1]] >= 0) sourceOf.set(numbers[pairs[k]], numbers[pairs[k + 1]]);
  }
  return Int32Array.from([...sourceOf].flat());
}

/** The sections that fit a mesh whose vertices have new numbers. */
export function sectionsThatStillFit(sections: FormatSection[], context: Context): FormatSection[] {
  for (const { format, name } of sections.filter(({ numbered }) => numbered)) {
    context.warn(
      'section-dropped',
      `The ${format} section ${quote(name)} is left out: it holds numbers of the old mesh's vertices or cells. Make it again for the new mesh.`,
    );
  }
  return sections.filter(({ numbered }) => !numbered);
}
