// PLY declares its elements and their properties in a header of text. Rows follow, as text or binary.
import { KIND } from '../../mesh/elements.js';
import type { Dataset, Fields } from '../../mesh/mesh.js';
import { pickRows } from '../../math/arrays.js';
import { mapFields } from '../../mesh/fields.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { joinComponents } from '../components.js';
import { MeshDraft } from '../draft.js';
import { addField, asLabels, isIntegral, pick, POINT_TAGS } from '../fields.js';
import type { NamedBytes } from '../format.js';
import { Cursor } from '../io/cursor.js';
import { Scanner } from '../io/scanner.js';
import type { Source } from '../io/source.js';
import { reals } from '../io/table.js';
import { decodeText } from '../io/text.js';
import { applyLabelNotes, applyTagNotes, readNotes } from '../notes.js';
import { addPolygon } from '../polygons.js';
import { TAGS } from '../vtk/grid.js';

interface Type {
  bytes: number;
  integral: boolean;
  get(view: DataView, at: number, littleEndian: boolean): number;
}

/** Each under its old and its new name. */
const TYPES = new Map(
  (
    [
      ['char int8', 1, (view, at) => view.getInt8(at)],
      ['uchar uint8', 1, (view, at) => view.getUint8(at)],
      ['short int16', 2, (view, at, little) => view.getInt16(at, little)],
      ['ushort uint16', 2, (view, at, little) => view.getUint16(at, little)],
      ['int int32', 4, (view, at, little) => view.getInt32(at, little)],
      ['uint uint32', 4, (view, at, little) => view.getUint32(at, little)],
      ['int64', 8, (view, at, little) => Number(view.getBigInt64(at, little))],
      ['uint64', 8, (view, at, little) => Number(view.getBigUint64(at, little))],
      ['float float32', 4, (view, at, little) => view.getFloat32(at, little)],
      ['double float64', 8, (view, at, little) => view.getFloat64(at, little)],
    ] as [string, number, Type['get']][]
  ).flatMap(([names, bytes, get]) =>
    names.split(' ').map((name): [string, Type] => [name, { bytes, integral: /int/.test(names), get }]),
  ),
);

interface Property {
  name: string;
  type: Type;
  /** That of its length, if it is a list. */
  lengthType?: Type;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** The properties of an element that are no lists, a row for each. */
interface Table {
  properties: Property[];
  values: Float64Array;
}

function readHeader(scanner: Scanner, context: Context): { format: string; elements: Element[] } {
  const elements: Element[] = [];
  const type = (): Type => {
    const found = TYPES.get(scanner.peekWord().toLowerCase());
    if (!found) throw scanner.unexpected('a type of number, such as float');
    return (scanner.skipWord(), found);
  };
  let format = '';
  for (let keyword; (keyword = scanner.peekWord().toLowerCase()) !== 'end_header';) {
    if (
      !/^(ply|format|comment|obj_info|element|property)$/.test(keyword) ||
      (keyword === 'property' && elements.length === 0)
    ) {
      throw scanner.unexpected('a line of the header, or end_header');
    }
    scanner.skipWord();
    if (keyword === 'format') format = scanner.word().toLowerCase();
    if (keyword === 'element')
      elements.push({ name: scanner.word().toLowerCase(), count: scanner.int(), properties: [] });
    if (keyword !== 'property') scanner.skipLine();
    else {
      const lengthType = scanner.peekWord().toLowerCase() === 'list' ? (scanner.skipWord(), type()) : undefined;
      elements
        .at(-1)!
        .properties.push({ lengthType, type: type(), name: decodeText(scanner.restOfLine(), context).trim() });
    }
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format))
    throw scanner.error(`the format ${quote(format)} is not known`);
  scanner.peek();
  scanner.skipLine();
  return { format, elements };
}

/** `onCorners` gets each row's list of vertices. */
function readRows(
  source: Source,
  { name, count, properties }: Element,
  onCorners: (corners: number[], row: number) => void,
): Table {
  source.section = name;
  const scalars = properties.filter(({ lengthType }) => !lengthType);
  const { bytes } = source;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isBinary = source instanceof Cursor;
  // A binary number may be a single byte, where a cursor counts four.
  source.checkCount(
    isBinary ? Math.floor((count * Math.max(1, properties.length)) / 4) : count,
    isBinary ? 1 : properties.length,
  );
  const values = new Float64Array(count * scalars.length);
  if (!isBinary && scalars.length === properties.length) source.table(count, [reals(values, scalars.length)]);
  else {
    const next = isBinary
      ? (type: Type): number => type.get(view, source.advance(type.bytes), source.littleEndian)
      : ({ integral }: Type): number => (integral ? source.int(true) : source.real());
    const [list, corners] = [
      properties.find((each) => each.lengthType && /^vertex_ind(ex|ices)$/i.test(each.name)),
      [] as number[],
    ];
    for (let row = 0, at = 0; row < count; row++) {
      for (const property of properties) {
        const { type, lengthType } = property;
        if (!lengthType) values[at++] = next(type);
        else {
          const length = next(lengthType);
          if (length !== length >>> 0) throw source.error(`${length} is not the length of a list`);
          for (let k = 0; k < length; k++) corners[k] = next(type);
          if (corners.length !== length) corners.length = length;
          if (property === list) onCorners(corners, row);
        }
      }
    }
  }
  return { properties: scalars, values };
}

const placeOf = ({ properties }: Table, name: string): number =>
  properties.findIndex((each) => each.name.toLowerCase() === name.toLowerCase());
const columnsOf = ({ properties, values }: Table, places: number[]): Float64Array =>
  pick({ width: properties.length, values, tensor: false }, places, false).values;

/** Takes the column of tags out of the table, if it has one. */
function tagsIn(table: Table, name: string, taken: number[]): Int32Array | undefined {
  const place = placeOf(table, name);
  const values = table.properties[place]?.type.integral ? columnsOf(table, [place]) : undefined;
  return values && isIntegral(values) ? (taken.push(place), new Int32Array(values)) : undefined;
}

function fieldsIn(table: Table, taken: number[], context: Context): Fields {
  const fields: Fields = new Map();
  table.properties.forEach(({ name, type }, place) => {
    if (taken.includes(place)) return;
    const field = { width: 1, values: columnsOf(table, [place]), tensor: false };
    addField(fields, name, type.integral ? asLabels(field) : field, context);
  });
  return fields;
}

export function readPly({ bytes }: NamedBytes, context: Context): Dataset {
  const scanner = new Scanner(bytes);
  const { format, elements } = readHeader(scanner, context);
  const notes = readNotes(bytes.subarray(0, scanner.at));
  const source =
    format === 'ascii'
      ? scanner
      : Object.assign(new Cursor(bytes), { at: scanner.at, littleEndian: format.includes('little') });
  const draft = new MeshDraft();
  const [tables, taken] = [new Map<string, Table>(), { vertex: [] as number[], face: [] as number[] }];
  const checked = <T extends ArrayLike<number>>(corners: T): T => {
    const limit = draft.points ? draft.points.length / 3 : 0;
    for (let k = 0; k < corners.length; k++) {
      if (corners[k] === corners[k] >>> 0 && corners[k] < limit) continue;
      throw source.error(`there is no vertex ${corners[k]}; ${limit} are listed before`, 'index-out-of-range');
    }
    return corners;
  };
  for (const element of elements) {
    const { name, count, properties } = element;
    if (count < 0 || tables.has(name))
      throw scanner.error(`the element ${quote(name)} appears twice, or has a negative count`);
    const table = readRows(
      source,
      element,
      (corners, row) => name === 'face' && addPolygon(draft, checked(corners), row, context),
    );
    tables.set(name, table);
    const lists = properties
      .filter((each) => each.lengthType && !/^vertex_ind/i.test(each.name))
      .map((each) => each.name);
    const ends = ['vertex1', 'vertex2'].map((end) => placeOf(table, end));
    if (name === 'vertex') {
      const axes = (taken.vertex = [...'xyz'].map((axis) => placeOf(table, axis)));
      if (axes[0] < 0 || axes[1] < 0) throw source.error('the vertices lack x or y');
      draft.points = columnsOf(table, axes);
      draft.pointTags = tagsIn(table, POINT_TAGS, taken.vertex);
    } else if (name === 'edge' && !ends.includes(-1)) {
      const lines = draft.lists[1];
      lines.addRun(KIND.line, count);
      lines.nodes.set(checked(columnsOf(table, ends)));
      lines.tags.set(tagsIn(table, TAGS, []) ?? []);
    } else if (name !== 'face') lists.splice(0, Infinity, name);
    for (const unused of count > 0 ? lists : [])
      context.warn('not-read', `The element or list ${quote(unused)} is not used.`);
  }
  if (source === scanner && !scanner.atEnd()) throw scanner.unexpected('the end (is a count in the header too low?)');
  const none = { properties: [], values: new Float64Array(0) };
  const [vertices = none, faces = none] = [tables.get('vertex'), tables.get('face')];
  const { tags, count } = draft.lists[2];
  const rows = tags.slice(0, count);
  const faceTags = tagsIn(faces, TAGS, taken.face);
  for (let cell = 0; cell < count; cell++) tags[cell] = faceTags ? faceTags[rows[cell]] : 0;
  applyTagNotes(notes, draft);
  const mesh = draft.finish(context, true);
  const { fields, cellFields } = applyLabelNotes(notes, {
    fields: fieldsIn(vertices, taken.vertex, context),
    cellFields: mapFields(fieldsIn(faces, taken.face, context), ({ values }) => pickRows(values, 1, rows)),
  });
  return {
    mesh,
    fields: joinComponents(fields, 'fields', notes, context),
    cellFields: joinComponents(cellFields, 'cellFields', notes, context),
  };
}
