import type { Context } from '../../runtime/context.js';
import { allOfKind, type Elements, KIND } from '../../mesh/elements.js';
import { type Dataset, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { type Columns, fieldsToColumns } from '../columns.js';
import type { Printer } from '../io/printer.js';
import { type Column, constantInts, counter, ints, reals } from '../io/table.js';
import { formatNote, labelNotes, tagNotes } from '../notes.js';
import type { OutputFile } from '../format.js';
import { printedFile } from '../printed-file.js';
import { storedCellDim, nodeColumns, partsOf } from '../parts.js';
import { asSimplices } from '../reduce.js';
import { HAS_EDGES } from './read.js';

/** Fields are the attributes of the vertices; the tag and the cell fields are those of the cells. */
export function writeTriangle(given: Dataset, baseName: string, context: Context): OutputFile[] {
  const { mesh, fields, cellFields } = asSimplices(given, context);
  const { dim, points, pointTags, cells, facets } = mesh;
  const [vertices, cellDim] = [vertexCount(mesh), storedCellDim(mesh)];
  const [nodal, cellwise] = [fieldsToColumns(fields, vertices), fieldsToColumns(cellFields, cells.kinds.length)];
  const edges = holdsEdges(given) ? given.mesh.edges : undefined;
  const notes = [
    ['columns', ...nodal.names],
    ['cellColumns', '', ...cellwise.names],
    ...tagNotes(partsOf(edges ? given.mesh : mesh)),
    ...labelNotes({ fields, cellFields }),
    ...(edges ? [[HAS_EDGES]] : []),
  ];
  return [
    printedFile(`${baseName}.node`, context, (out) => {
      out.line(`${vertices} ${dim} ${nodal.names.length} 1`);
      out.table(vertices, [
        counter(1),
        reals(points, dim),
        attributes(nodal),
        pointTags ? ints(pointTags) : constantInts(0),
      ]);
      for (const note of notes) out.line(`# ${formatNote(note)}`);
    }),
    printedFile(`${baseName}.ele`, context, (out) =>
      printElements(out, `${cellDim + 1} ${1 + cellwise.names.length}`, cells, attributes(cellwise)),
    ),
    printedFile(`${baseName}.${cellDim === 2 ? 'poly' : 'face'}`, context, (out) => {
      // A .poly file lists no points of its own here, and ends with its holes and regions.
      if (cellDim === 2) out.line(`0 ${dim} 0 1`);
      printElements(out, '1', facets);
      if (cellDim === 2) printSeeds(out, given.mesh);
    }),
    ...(edges ? [printedFile(`${baseName}.edge`, context, (out) => printElements(out, '1', edges))] : []),
  ];
}

/** Among other cells, splitting and reducing would leave the edges behind. */
export const holdsEdges = ({ mesh: { cells, edges } }: Dataset): boolean =>
  !!edges?.kinds.length && allOfKind(edges, KIND.line) && allOfKind(cells, KIND.tetrahedron);

function printSeeds(out: Printer, { holes = [], regions = [] }: Mesh): void {
  for (const rows of regions.length > 0 ? [holes, regions] : [holes]) {
    // A negative area asks for no limit.
    out.line(
      [rows.length, ...rows.map((row, n) => [n + 1, ...row, ...(rows === regions ? [-1] : [])].join(' '))].join('\n'),
    );
  }
}

const attributes = ({ names, values }: Columns): Column => reals(values, names.length);

function printElements(out: Printer, header: string, elements: Elements, ...more: Column[]): void {
  const count = elements.kinds.length;
  out.line(`${count} ${header}`);
  if (count > 0) out.table(count, [counter(1), ...nodeColumns(elements, 0, 1), ints(elements.tags), ...more]);
}
