import type { Context } from '../../context.js';
import type { Elements } from '../../mesh/elements.js';
import { type Dataset, vertexCount } from '../../mesh/mesh.js';
import { type Columns, fieldsToColumns } from '../columns.js';
import { cellDimension, partsOf } from '../draft.js';
import type { OutputFile } from '../format.js';
import { Printer } from '../io/printer.js';
import { formatNote, tagNotes } from '../notes.js';
import { asSimplices } from '../reduce.js';

/** Fields are the attributes of the vertices; the tag and the cell fields are those of the cells. */
export function writeTriangle(given: Dataset, baseName: string, context: Context): OutputFile[] {
  const { mesh, fields, cellFields } = asSimplices(given, context);
  const { dim, points, pointTags, cells, facets } = mesh;
  const [vertices, cellDim] = [vertexCount(mesh), cellDimension(mesh)];
  const [nodal, cellwise] = [fieldsToColumns(fields, vertices), fieldsToColumns(cellFields, cells.kinds.length)];

  const node = new Printer();
  node.line(`${vertices} ${dim} ${nodal.names.length} 1`);
  for (let v = 0; v < vertices; v++) {
    node.int(v + 1);
    node.reals(points, v * dim, dim);
    node.reals(nodal.values, v * nodal.names.length, nodal.names.length);
    node.int(pointTags ? pointTags[v] : 0);
    node.endRow();
  }
  for (const note of [
    ['columns', ...nodal.names],
    ['cellColumns', '', ...cellwise.names],
    ...tagNotes(partsOf(mesh)),
  ]) {
    node.line(`# ${formatNote(note)}`);
  }
  const ele = printElements(`${cells.kinds.length} ${cellDim + 1} ${1 + cellwise.names.length}`, cells, cellwise);
  // A .poly file lists no points of its own here, and ends with its count of holes.
  const sides = printElements(`${cellDim === 2 ? `0 ${dim} 0 1\n` : ''}${facets.kinds.length} 1`, facets);
  if (cellDim === 2) sides.line('0');
  return Object.entries({ node, ele, [cellDim === 2 ? 'poly' : 'face']: sides }).map(([extension, out]) => ({
    name: `${baseName}.${extension}`,
    chunks: out.finish(),
  }));
}

function printElements(header: string, { kinds, offsets, nodes, tags }: Elements, attributes?: Columns): Printer {
  const out = new Printer();
  out.line(header);
  for (let e = 0; e < kinds.length; e++) {
    out.int(e + 1);
    out.ints(nodes, offsets[e], offsets[e + 1] - offsets[e], 1);
    out.int(tags[e]);
    if (attributes) out.reals(attributes.values, e * attributes.names.length, attributes.names.length);
    out.endRow();
  }
  return out;
}
