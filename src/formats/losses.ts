import type { Context } from '../runtime/context.js';
import { countKinds, ELEMENT_KINDS, type Elements, KIND } from '../mesh/elements.js';
import type { Dataset, Fields, Mesh } from '../mesh/mesh.js';
import { quote } from '../words.js';
import { anyTag, ElementList, NODE_COUNTS } from './draft.js';
import { addField } from './fields.js';
import type { Feature, Format } from './format.js';
import { ownPointTags } from './parts.js';

/** Each feature's name in a warning, and whether a dataset has it. */
const FEATURES: Record<Feature, [string, (dataset: Dataset) => unknown]> = {
  cells: ['cells', ({ mesh }) => mesh.cells.kinds.length],
  cellTags: ['cell tags', ({ mesh }) => anyTag(mesh.cells.tags)],
  facets: ['facets', ({ mesh }) => mesh.facets.kinds.length],
  edges: ['tagged edges', ({ mesh }) => !mesh.onlyFoundMarks && mesh.edges?.kinds.length],
  pointTags: ['point tags', ({ mesh }) => anyTag(mesh.pointTags)],
  cellTagNames: ['names of cell tags', ({ mesh }) => mesh.cellTagNames?.size],
  facetTagNames: ['names of facet tags', ({ mesh }) => mesh.facetTagNames?.size],
  edgeTagNames: ['names of edge tags', ({ mesh }) => mesh.edgeTagNames?.size],
  cellGroups: ['overlapping groups of cells', ({ mesh }) => mesh.cellGroups?.length],
  facetGroups: ['overlapping groups of facets', ({ mesh }) => mesh.facetGroups?.length],
  edgeGroups: ['overlapping groups of edges', ({ mesh }) => mesh.edgeGroups?.length],
  pointGroups: ['groups of points', ({ mesh }) => mesh.pointGroups?.length],
  nodeSets: ['node sets', ({ mesh }) => mesh.nodeSets?.length],
  periodicLinks: ['periodic links', ({ mesh }) => mesh.periodicLinks?.length],
  corners: ['corners', ({ mesh }) => !mesh.onlyFoundMarks && mesh.corners?.length],
  ridges: ['ridges', ({ mesh }) => !mesh.onlyFoundMarks && mesh.ridges?.length],
  required: ['required entities', ({ mesh }) => Object.values(mesh.required ?? {}).some((list) => list?.length)],
  planeZ: ['z of the plane', ({ mesh }) => mesh.planeZ],
  fields: ['fields', ({ fields }) => fields.size],
  cellFields: ['cell fields', ({ cellFields }) => cellFields.size],
};

/** For `Format.holds`: the point tags, where the groups of points tell them all. */
export const pointTagsOfGroups = ({ mesh }: Dataset): Feature[] => (ownPointTags(mesh) ? [] : ['pointTags']);

/** Medit's marks on vertices and elements, which few other formats have. */
export const MARKS: Feature[] = ['corners', 'ridges', 'required'];
export const TAG_NAMES: Feature[] = ['cellTagNames', 'facetTagNames', 'edgeTagNames'];
export const TAG_GROUPS: Feature[] = ['cellGroups', 'facetGroups', 'edgeGroups'];
/** What lists vertices by their numbers. */
export const VERTEX_LISTS: Feature[] = ['pointGroups', 'nodeSets', 'periodicLinks'];

export function warnOfLosses(format: Format, dataset: Dataset, context: Context): void {
  const held = format.holds?.(dataset) ?? [];
  const lost = (format.lacks ?? [])
    .flatMap((feature) => (held.includes(feature) ? [] : [FEATURES[feature]]))
    .filter(([, present]) => present(dataset));
  // Formats that lack nothing hold the sections of all others too, and those for fields alone hold no mesh.
  const sections = format.lacks && !format.fieldsOnly ? (dataset.mesh.sections ?? []) : [];
  const labels = [
    ...lost.map(([label]) => label),
    ...sections.filter((each) => each.format !== format.sections).map((each) => `${each.name} of ${each.format}`),
  ];
  if (labels.length > 0) context.warn('not-written', `The ${format.name} format cannot hold the ${labels.join(', ')}.`);
}

/** Keeps only the corners of the quadratic elements that a format lacks. Points and the order of elements stay. */
export function withKindsHeld(mesh: Mesh, holds: (kind: number) => boolean, context: Context): Mesh {
  const reduce = (elements: Elements): Elements => {
    const counts = countKinds(elements);
    const lacking = ELEMENT_KINDS.filter(
      ({ name, linear }, kind) => counts[kind] > 0 && name !== linear && !holds(kind),
    );
    if (lacking.length === 0) return elements;
    const names = lacking.map(({ name }) => name).join(', ');
    context.warn('quadratic-reduced', `The format has no ${names} elements; they are written as linear ones.`);
    const list = new ElementList();
    elements.kinds.forEach((old, e) => {
      const kind = holds(old) ? old : KIND[ELEMENT_KINDS[old].linear];
      const at = list.add(kind, elements.tags[e]);
      for (let i = 0; i < NODE_COUNTS[kind]; i++) list.nodes[at + i] = elements.nodes[elements.offsets[e] + i];
    });
    return list.finish();
  };
  return { ...mesh, cells: reduce(mesh.cells), facets: reduce(mesh.facets), edges: mesh.edges && reduce(mesh.edges) };
}

/** A name with the characters that a format forbids replaced. */
export function allowedName(name: string, forbidden: RegExp, context: Context): string {
  const allowed = name.replace(forbidden, '_') || '_';
  if (allowed !== name) context.warn('name-changed', `The name ${quote(name)} is written as ${quote(allowed)}.`);
  return allowed;
}

/** The same for the names of fields, which must also stay apart from each other and from the `reserved` one. */
export function allowedFields(
  fields: Fields,
  forbidden: RegExp,
  reserved: string | undefined,
  context: Context,
): Fields {
  const renamed: Fields = new Map();
  for (const [name, field] of fields) {
    if (name === reserved) context.warn('name-changed', `The field ${quote(name)} is written as ${quote(`${name}_`)}.`);
    addField(renamed, name === reserved ? `${name}_` : allowedName(name, forbidden, context), field, context);
  }
  return renamed;
}
