import { type Static, type TArray, type TInteger, Type } from '@sinclair/typebox';
import { type Elements, kindsInUse, noElements } from '../mesh/elements.js';
import { membersOfGroup } from '../mesh/groups.js';
import { type Dim, type Fields, type Mesh, vertexCount, type VertexGroup } from '../mesh/mesh.js';
import { checkCellLimit } from '../mesh/prepare.js';
import { cellVolume, facetSize, squaredDistance } from '../mesh/simplex.js';
import { extentOf, totalsByTag } from '../mesh/sizes.js';
import { splitIntoSimplices } from '../mesh/split.js';
import { survey } from '../mesh/survey.js';
import { defineOperation } from './operation.js';

const count = (description: string): TInteger => Type.Integer({ description });
const numbers = Type.Array(Type.Number());

const tag = Type.Object({
  tag: Type.Integer(),
  name: Type.Optional(Type.String()),
  count: Type.Integer(),
  size: Type.Number({ description: 'Total length, area or volume, by the corners of the elements.' }),
});
const tags = (description: string): TArray<typeof tag> => Type.Array(tag, { description });

const field = Type.Object({
  name: Type.String(),
  type: Type.Union([Type.Literal('scalar'), Type.Literal('vector'), Type.Literal('tensor')]),
  integer: Type.Optional(Type.Boolean({ description: 'Set where the values are labels.' })),
  missing: Type.Optional(count('Values that are NaN. The range leaves them out.')),
  components: Type.Integer(),
  min: numbers,
  max: numbers,
});

const group = Type.Object({
  name: Type.Optional(Type.String()),
  number: Type.Optional(Type.Integer()),
  of: Type.Union((['cells', 'facets', 'edges', 'points', 'nodes'] as const).map((word) => Type.Literal(word))),
  count: Type.Integer(),
  tags: Type.Optional(Type.Array(Type.Integer(), { description: 'The tags that make up a group of elements.' })),
});

const details = Type.Object({
  dimension: count('Coordinates a point.'),
  cellDimension: count('Below `dimension` for a surface; 0 for bare points.'),
  planeZ: Type.Optional(Type.Number({ description: 'The z of a 2D mesh that came with three coordinates.' })),
  counts: Type.Object({
    vertices: Type.Integer(),
    cells: Type.Integer(),
    facets: count('Listed facets.'),
    edges: count('Listed lines of a volume mesh.'),
    boundaryFacets: count('Sides with one cell, listed or not, once cells are split into simplices.'),
    pieces: count('Sets of cells that share no vertex with one another.'),
    corners: Type.Integer(),
    ridges: Type.Integer(),
    required: count('Vertices, edges, facets and cells marked to be left untouched.'),
  }),
  cellKinds: Type.Record(Type.String(), Type.Integer()),
  facetKinds: Type.Record(Type.String(), Type.Integer()),
  extent: Type.Object({ min: numbers, max: numbers }),
  cellTags: tags('The regions.'),
  facetTags: tags('The tags of the listed facets.'),
  edgeTags: tags('The tags of the listed lines.'),
  groups: Type.Optional(Type.Array(group, { description: 'Groups of elements, single points and node sets.' })),
  periodicLinks: Type.Optional(count('Periodic points, curves and surfaces that the file lists.')),
  sections: Type.Optional(
    Type.Array(Type.String(), { description: 'The names of the sections that are only carried.' }),
  ),
  fields: Type.Array(field, { description: 'Nodal fields, with the range of each component.' }),
  cellFields: Type.Array(field),
  valid: Type.Boolean({ description: 'Whether no defect is an error.' }),
  defects: Type.Array(
    Type.Object({
      code: Type.String(),
      severity: Type.Union([Type.Literal('error'), Type.Literal('note')]),
      count: Type.Integer(),
      messages: Type.Array(Type.String(), { description: 'The first few cases.' }),
    }),
  ),
});

export const inspectOperation = defineOperation({
  name: 'inspect',
  summary: 'Say what a mesh holds: counts, extent, tags, fields and defects',
  options: Type.Object({}, { additionalProperties: false }),
  details,
  run({ mesh, fields, cellFields }, _options, context): { details: Static<typeof details> } {
    checkCellLimit(mesh.cells.kinds.length, 'The mesh has', context);
    const split = splitIntoSimplices(mesh),
      { cellDim } = split;
    const { defects, pieces, boundaryFacets } = survey(mesh, split);
    const edges = mesh.edges ?? noElements(),
      lines = splitIntoSimplices({ ...mesh, cells: edges, facets: noElements() });
    const groups = describeGroups(mesh);
    return {
      details: {
        dimension: mesh.dim,
        cellDimension: split.cells.length > 0 ? cellDim : 0,
        ...(mesh.planeZ !== undefined && { planeZ: mesh.planeZ }),
        counts: {
          vertices: vertexCount(mesh),
          cells: mesh.cells.kinds.length,
          facets: mesh.facets.kinds.length,
          edges: edges.kinds.length,
          boundaryFacets,
          pieces,
          ...countMarks(mesh),
        },
        cellKinds: Object.fromEntries(kindsInUse(mesh.cells)),
        facetKinds: Object.fromEntries(kindsInUse(mesh.facets)),
        extent: extentOf(mesh),
        cellTags: describeTags(mesh.cells, sizesByTag(split, split.cells, split.cellTags), mesh.cellTagNames),
        facetTags: describeTags(mesh.facets, sizesByTag(split, split.facets, split.facetTags), mesh.facetTagNames),
        edgeTags: describeTags(edges, sizesByTag(lines, lines.cells, lines.cellTags), mesh.edgeTagNames),
        ...(groups.length > 0 && { groups }),
        ...(mesh.periodicLinks && { periodicLinks: mesh.periodicLinks.length }),
        ...(mesh.sections && { sections: mesh.sections.map(({ name }) => name) }),
        fields: describeFields(fields),
        cellFields: describeFields(cellFields),
        valid: defects.every(({ severity }) => severity !== 'error'),
        defects,
      },
    };
  },
});

function countMarks({ corners, ridges, required = {} }: Mesh): { corners: number; ridges: number; required: number } {
  const lists = [required.vertices, required.edges, required.facets, required.cells];
  return {
    corners: corners?.length ?? 0,
    ridges: ridges?.length ?? 0,
    required: lists.reduce((sum, list) => sum + (list?.length ?? 0), 0),
  };
}

function sizesByTag(
  mesh: { dim: Dim; points: Float64Array },
  simplices: Int32Array,
  tags: Int32Array,
): Map<number, number> {
  const { dim, points } = mesh,
    width = simplices.length / tags.length;
  if (width > dim) return totalsByTag(tags, (e) => Math.abs(cellVolume(dim, points, simplices, e)));
  if (width === dim) return totalsByTag(tags, (e) => facetSize(dim, points, simplices, e));
  return totalsByTag(tags, (e) => Math.sqrt(squaredDistance(mesh, simplices[2 * e], simplices[2 * e + 1])));
}

/** A name that no element uses is listed too. */
function describeTags(
  elements: Elements,
  sizes: Map<number, number>,
  names?: Map<number, string>,
): Static<typeof tag>[] {
  const counts = totalsByTag(elements.tags, () => 1);
  return [...new Set([...counts.keys(), ...(names?.keys() ?? [])])]
    .sort((a, b) => a - b)
    .map((tag) => ({
      tag,
      ...(names?.has(tag) && { name: names.get(tag) }),
      count: counts.get(tag) ?? 0,
      size: sizes.get(tag) ?? 0,
    }));
}

function describeFields(fields: Fields): Static<typeof field>[] {
  return [...fields].map(([name, { width, values, tensor, integer }]) => {
    const missing = values.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);
    return {
      name,
      type: width === 1 ? 'scalar' : tensor ? 'tensor' : 'vector',
      ...(integer && { integer }),
      components: width,
      ...(missing > 0 && { missing }),
      ...extentOf({ dim: width, points: values }),
    };
  });
}

function describeGroups(mesh: Mesh): Static<typeof group>[] {
  const ofElements = (['cell', 'facet', 'edge'] as const).flatMap((noun) =>
    (mesh[`${noun}Groups`] ?? []).map(({ tags: own, ...label }) => ({
      ...label,
      of: `${noun}s` as const,
      count: membersOfGroup((mesh[`${noun}s`] ?? noElements()).tags, { tags: own }).length,
      tags: [...own],
    })),
  );
  const ofVertices = (of: 'points' | 'nodes', groups: VertexGroup[] = []): Static<typeof group>[] =>
    groups.map(({ vertices, ...label }) => ({ ...label, of, count: vertices.length }));
  return [...ofElements, ...ofVertices('points', mesh.pointGroups), ...ofVertices('nodes', mesh.nodeSets)];
}
