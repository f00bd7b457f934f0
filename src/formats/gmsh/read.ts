import type { Context } from '../../runtime/context.js';
import { type Dataset, type Fields, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { checkMesh } from '../check.js';
import { addField, addSpatialField, fromMatrices, isIntegral, POINT_TAGS } from '../fields.js';
import type { FieldSet, NamedBytes } from '../format.js';
import { matchSolution } from '../match.js';
import { applyLabelNotes } from '../notes.js';
import { Numbering } from '../numbering.js';
import type { Contents } from './contents.js';
import { joinPartitions, type View, viewAsField } from './data.js';
import { Sections } from './sections.js';
import { LITERAL_TAGS } from './types.js';

export const readGmsh = ({ bytes }: NamedBytes, context: Context): Dataset =>
  toDataset(new Sections(bytes, context).readAll(), context);

/** A file of views alone is taken to number the vertices from 1, and the cells in rising order. */
export function readGmshFields({ bytes }: NamedBytes, mesh: Mesh, context: Context): FieldSet {
  const sections = new Sections(bytes, context).readAll();
  if (sections.contents.draft.points) {
    const solution = toDataset(sections, context);
    checkMesh(solution.mesh, context);
    return matchSolution(solution, mesh, context);
  }
  const numbered = (views: View[], rows: number): Numbering =>
    new Numbering(
      joinPartitions(views)
        .map(({ numbers }) =>
          numbers
            .slice()
            .sort()
            .filter((number, k, all) => number !== all[k - 1]),
        )
        .find(({ length }) => length >= rows)
        ?.slice(-rows) ?? new Float64Array(0),
    );
  const nodes = numbered(sections.nodeViews, vertexCount(mesh));
  return viewFields(sections, mesh, nodes, numbered(sections.elementViews, mesh.cells.kinds.length), context);
}

function toDataset(sections: Sections, context: Context): Dataset {
  const { contents, notes } = sections;
  const { draft } = contents;
  sections.assignTags(notes.some(([topic]) => topic === LITERAL_TAGS));
  const numberings = [1, 2, 3].map((dim) => sortByNumber(contents, dim));
  const mesh = draft.finish(context, true);
  if (sections.periodicLinks.length > 0) mesh.periodicLinks = sections.periodicLinks;
  if (mesh.cells.kinds.length === 0 && mesh.facets.kinds.length > 0 && contents.hasGroups) {
    const advice = 'Gmsh saves only what is in a physical group, so add the surfaces or volumes to one';
    context.warn('no-cells', `The file has lines but no cells. ${advice}.`);
  }
  const { fields, cellFields } = viewFields(sections, mesh, contents.nodes, numberings[draft.cellDim - 1], context);
  const tags = fields.get(POINT_TAGS);
  if (tags?.width === 1 && isIntegral(tags.values)) {
    mesh.pointTags = new Int32Array(tags.values);
    fields.delete(POINT_TAGS);
  }
  return { mesh, fields, cellFields };
}

/** Version 4 groups elements by entity; their numbers keep the order that they had. */
function sortByNumber(contents: Contents, dim: number): Numbering {
  const numbers = contents.numbers[dim].subarray(0, contents.draft.lists[dim].count);
  const numbering = new Numbering(numbers);
  if (!numbering.ascending && numbering.repeated === undefined) contents.keepOnly(dim, numbering.order(numbers));
  return numbering;
}

function viewFields(sections: Sections, mesh: Mesh, nodes: Numbering, cells: Numbering, context: Context): FieldSet {
  const plain = new Set(sections.notes.filter(([topic]) => topic === 'plain').map(([, name]) => name));
  const gather = (views: View[], numbering: Numbering, rows: number): Fields => {
    const fields: Fields = new Map();
    for (const view of joinPartitions(views)) {
      const field = viewAsField(view, numbering, rows, context);
      if (!field) continue;
      if (plain.has(view.name)) addField(fields, view.name, field, context);
      else addSpatialField(fields, view.name, field.width === 9 ? fromMatrices(field, 3) : field, mesh.dim, context);
    }
    return fields;
  };
  return applyLabelNotes(sections.notes, {
    fields: gather(sections.nodeViews, nodes, vertexCount(mesh)),
    cellFields: gather(sections.elementViews, cells, mesh.cells.kinds.length),
  });
}
