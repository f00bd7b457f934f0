import { type Dataset, type Field, type Fields, vertexCount } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { splitComponents } from '../components.js';
import { anyTag, NODE_COUNTS } from '../draft.js';
import { isIntegral, POINT_TAGS } from '../fields.js';
import type { Format } from '../format.js';
import { BinarySink } from '../io/binary-sink.js';
import { type Column, constantInts, ints, reals, someRows } from '../io/table.js';
import { headOf } from '../io/text.js';
import { allowedFields } from '../losses.js';
import { formatNote, tagNotes, wideLabelNotes } from '../notes.js';
import { forEachRun, nodeColumns, partsOf, pointColumns } from '../parts.js';
import { type Print, printedFile } from '../printed-file.js';
import { TAGS } from '../vtk/grid.js';
import { asSurface, facetsOfVolume, SURFACES_LACK } from './as-surface.js';
import { readPly } from './read-ply.js';

/** A property's name is one plain word, as meshio needs it, and the coordinates have theirs. */
const FORBIDDEN = /\W|(?<=^[xyz])$/gi;

/** The lines of the header, and the columns that they declare. */
function propertiesOf(fields: Fields, tagName: string, tags?: Int32Array): { lines: string[]; columns: Column[] } {
  const isInt = ({ integer, values }: Field): boolean => integer === true && isIntegral(values);
  const all = [...fields].map(([name, field]) =>
    isInt(field)
      ? { line: `property int ${name}`, column: ints(new Int32Array(field.values)) }
      : { line: `property double ${name}`, column: reals(field.values, 1) },
  );
  if (anyTag(tags)) all.push({ line: `property int ${tagName}`, column: ints(tags) });
  return { lines: all.map(({ line }) => line), columns: all.map(({ column }) => column) };
}

function writePly(given: Dataset, binary: boolean, context: Context): Print {
  const { mesh, fields, cellFields } = asSurface(given, context);
  const { cells } = mesh;
  const nodal = splitComponents(allowedFields(fields, FORBIDDEN, POINT_TAGS, context), 'fields', context);
  const cellwise = splitComponents(allowedFields(cellFields, FORBIDDEN, TAGS, context), 'cellFields', context);
  const [vertices, faces] = [
    propertiesOf(nodal.scalars, POINT_TAGS, mesh.pointTags),
    propertiesOf(cellwise.scalars, TAGS, cells.tags),
  ];
  const notes = [
    ...tagNotes(partsOf(mesh).slice(0, 1)).filter(([topic]) => topic === 'tag'),
    ...[...nodal.notes, ...cellwise.notes, ...wideLabelNotes(nodal.scalars, cellwise.scalars)],
  ];
  const header = [
    `ply\nformat ${binary ? 'binary_little_endian' : 'ascii'} 1.0`,
    ...notes.map((note) => `comment ${formatNote(note)}`),
    `element vertex ${vertexCount(mesh)}`,
    ...[...'xyz'].map((axis) => `property double ${axis}`),
    ...vertices.lines,
    `element face ${cells.kinds.length}\nproperty list ${binary ? 'int' : 'uchar'} int vertex_indices`,
    ...faces.lines,
    'end_header',
  ];
  return (out) => {
    const sink = binary ? new BinarySink(out) : out;
    out.line(header.join('\n'));
    sink.table(vertexCount(mesh), [...pointColumns(mesh, 3), ...vertices.columns]);
    forEachRun(cells, false, (first, count) =>
      sink.table(count, [
        constantInts(NODE_COUNTS[cells.kinds[first]]),
        ...nodeColumns(cells, first, 0),
        ...someRows(faces.columns, first, count),
      ]),
    );
  };
}

export const PLY_FORMATS = [false, true].map((binary): Format => ({
  name: binary ? 'ply-binary' : 'ply',
  description: `PLY surface, ${binary ? 'binary' : 'text'}`,
  extensions: ['.ply'],
  mediaType: binary ? 'application/octet-stream' : 'text/plain',
  lacks: SURFACES_LACK,
  holds: facetsOfVolume,
  recognises: (bytes) => /^\s*ply\s+(format|comment)\s/i.test(headOf(bytes)),
  read: readPly,
  write: (dataset, baseName, context) => [printedFile(`${baseName}.ply`, context, writePly(dataset, binary, context))],
}));
