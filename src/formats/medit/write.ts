import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { pickRows } from '../../math/arrays.js';
import { countKinds, type Elements } from '../../mesh/elements.js';
import { type Dataset, type Fields, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { NODE_COUNTS } from '../draft.js';
import { joinFields, toSpace } from '../fields.js';
import { BinarySink } from '../io/binary-sink.js';
import type { Printer, TableSink } from '../io/printer.js';
import { ints, reals } from '../io/table.js';
import { withKindsHeld } from '../losses.js';
import { formatNote, labelNotes, type Note, tagNotes } from '../notes.js';
import type { Print } from '../printed-file.js';
import { type Part, partsOf, storedDim } from '../parts.js';
import { writeTaggedElements, writeTaggedPoints } from '../tagged-rows.js';
import { CODES, ELEMENT_KEYWORDS, type Keyword, SCALAR, TENSOR, VECTOR } from './keywords.js';
import { cellsBySection } from './solution.js';

interface Section {
  keyword: Keyword;
  rows: number;
  /** The types of a solution's fields. */
  types?: number[];
  rowBytes: number;
  write(sink: TableSink): void;
}

export function writeMeditMesh(given: Mesh, binary: boolean, context: Context): Print {
  const held = new Set(ELEMENT_KEYWORDS.map(({ kind }) => kind));
  const mesh = withKindsHeld(given, (kind) => held.has(kind), context);
  const parts = partsOf(mesh).reverse();
  const sections = [
    vertexSection(mesh),
    ...parts.flatMap((part) => elementSections(part, mesh.required?.[part.role], context)),
    indexSection('Corners', mesh.corners),
    indexSection('Ridges', mesh.ridges),
    indexSection('RequiredVertices', mesh.required?.vertices),
  ];
  return writeFile(storedDim(mesh), sections, tagNotes(parts), binary);
}

export function writeMeditSolution({ mesh, fields, cellFields }: Dataset, binary: boolean): Print {
  if (fields.size + cellFields.size === 0)
    throw new InputError('no-fields', 'there are no fields to write as a solution');
  const sections: Section[] = [];
  const nodal = layOut(fields, 'field', mesh, vertexCount(mesh));
  const cellwise = layOut(cellFields, 'cellField', mesh, mesh.cells.kinds.length);
  if (fields.size > 0) {
    const { types, width, values } = nodal;
    const write = (sink: TableSink): void => sink.table(values.length / width, [reals(values, width)]);
    sections.push({ keyword: 'SolAtVertices', rows: vertexCount(mesh), types, rowBytes: 8 * width, write });
  }
  for (const [keyword, cells] of cellFields.size > 0 ? cellsBySection(mesh) : []) {
    const { types, width, values } = cellwise;
    const write = (sink: TableSink): void => sink.table(cells.length, [reals(pickRows(values, width, cells), width)]);
    sections.push({ keyword, rows: cells.length, types, rowBytes: 8 * width, write });
  }
  const notes = [...nodal.notes, ...cellwise.notes];
  const needed = notes.some(([, name, span], n) => name !== `field${n + 1}` || span !== 1);
  return writeFile(
    storedDim(mesh),
    sections,
    [...(needed ? notes : []), ...labelNotes({ fields, cellFields })],
    binary,
  );
}

interface Layout {
  types: number[];
  notes: Note[];
  width: number;
  values: Float64Array;
}

function layOut(fields: Fields, topic: string, mesh: Mesh, rows: number): Layout {
  const dim = storedDim(mesh);
  const stored = [...fields.values()].map((field) => (dim === 3 ? toSpace(field, mesh.dim) : field));
  const types = stored.map(({ width, tensor, integer }) =>
    tensor ? [TENSOR] : width === dim && !integer ? [VECTOR] : Array<number>(width).fill(SCALAR),
  );
  const notes = [...fields.keys()].map((name, n) => [topic, name, types[n].length]);
  return { ...joinFields(stored, rows), types: types.flat(), notes };
}

function vertexSection(mesh: Mesh): Section {
  const [dim, rows] = [storedDim(mesh), vertexCount(mesh)];
  const write = (sink: TableSink): void => writeTaggedPoints(sink, mesh, dim);
  return { keyword: 'Vertices', rows, rowBytes: 8 * dim + 4, write };
}

function elementSections({ elements }: Part, required: Int32Array | undefined, context: Context): Section[] {
  const counts = countKinds(elements);
  const present = ELEMENT_KEYWORDS.filter(({ kind, extraNodes }) => counts[kind] > 0 && !extraNodes);
  return present.flatMap(({ keyword, kind, required: requiredKeyword }) => {
    const write = (sink: TableSink): void => writeTaggedElements(sink, elements, kind);
    const section = { keyword, rows: counts[kind], rowBytes: 4 * (NODE_COUNTS[kind] + 1), write };
    const marked = required?.filter((e) => elements.kinds[e] === kind);
    if (!marked?.length) return [section];
    if (requiredKeyword) return [section, indexSection(requiredKeyword, ranksInKind(elements, kind, marked))];
    context.warn('not-written', `Medit files cannot mark ${keyword} as required.`);
    return [section];
  });
}

function ranksInKind({ kinds }: Elements, kind: number, chosen: Int32Array): Int32Array {
  const ranks = new Int32Array(kinds.length);
  for (let e = 0, rank = 0; e < kinds.length; e++) if (kinds[e] === kind) ranks[e] = rank++;
  return chosen.map((e) => ranks[e]);
}

function indexSection(keyword: Keyword, indices: Int32Array = new Int32Array(0)): Section {
  const write = (sink: TableSink): void => sink.table(indices.length, [ints(indices, 0, 1)]);
  return { keyword, rows: indices.length, rowBytes: 4, write };
}

/** Notes go after End, where no other program reads. */
function writeFile(dim: number, sections: Section[], notes: Note[], binary: boolean): Print {
  const filled = sections.filter(({ rows }) => rows > 0);
  return (out) => {
    (binary ? writeBinary : writeText)(out, dim, filled);
    for (const note of notes) out.line(`# ${formatNote(note)}`);
  };
}

function writeText(out: Printer, dim: number, sections: Section[]): void {
  out.line(`MeshVersionFormatted 2\n\nDimension ${dim}`);
  for (const section of sections) {
    out.line(`\n${section.keyword}\n${section.rows}`);
    if (section.types) out.line(`${section.types.length} ${section.types.join(' ')}`);
    section.write(out);
  }
  out.line('\nEnd');
}

/** Version 2, or 3 where offsets need 64 bits. */
function writeBinary(out: Printer, dim: number, sections: Section[]): void {
  const large = sections.reduce((sum, { rows, rowBytes }) => sum + rows * rowBytes, 0) > 2e9;
  const sink = new BinarySink(out);
  const begin = (keyword: Keyword, header: number[], dataBytes: number): void => {
    out.int32(CODES[keyword]);
    const next = keyword === 'End' ? 0 : out.length + (large ? 8 : 4) + 4 * header.length + dataBytes;
    if (large) out.uint64(next);
    else out.int32(next);
    for (const value of header) out.int32(value);
  };
  out.int32(1);
  out.int32(large ? 3 : 2);
  begin('Dimension', [dim], 0);
  for (const section of sections) {
    const { keyword, rows, types, rowBytes } = section;
    begin(keyword, types ? [rows, types.length, ...types] : [rows], rows * rowBytes);
    section.write(sink);
  }
  begin('End', [], 0);
}
