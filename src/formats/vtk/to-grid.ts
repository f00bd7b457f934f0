import type { Context } from '../../runtime/context.js';
import type { Elements } from '../../mesh/elements.js';
import { type Dataset, type Dim, type Field, vertexCount } from '../../mesh/mesh.js';
import { isIntegral, isMistakable, pick, POINT_TAGS, toSpace } from '../fields.js';
import type { TableSink } from '../io/printer.js';
import { constant, constantInts, indices, ints, reals } from '../io/table.js';
import { allowedFields, allowedName, withKindsHeld } from '../losses.js';
import { formatNote, tagNotes, wideLabelNotes } from '../notes.js';
import { forEachRun, numbered, ownPointTags, type Part, partsOf, pointColumns } from '../parts.js';
import { NOTES, PLAIN, TAGS, TENSOR_TO_VTK, TYPE_COLUMNS, TYPE_OF_KIND, VERTEX } from './grid.js';

/** An array of a file, which is written from the mesh's own arrays without being put together first. */
export interface WrittenArray {
  name: string;
  type: 'Float64' | 'Int32' | 'UInt8';
  width: number;
  rows: number;
  write: (sink: TableSink) => void;
}

export interface WrittenGrid {
  /** The cells come first, so that they keep their indices; then facets and edges, on which cell fields are 0. */
  elements: Elements[];
  /** The points of the groups of points, which come last, as cells of one vertex. */
  vertexCells: Int32Array;
  points: WrittenArray;
  types: WrittenArray;
  pointData: WrittenArray[];
  cellData: WrittenArray[];
  fieldData: WrittenArray[];
}

const FORBIDDEN = /\p{Cc}/gu;

const integers = (name: string, pieces: Int32Array[]): WrittenArray => ({
  name,
  type: 'Int32',
  width: 1,
  rows: pieces.reduce((sum, { length }) => sum + length, 0),
  write: (sink) => pieces.forEach((piece) => sink.table(piece.length, [ints(piece)])),
});

/** A field as an array of so many rows. Those beyond its own are zeros. */
function fieldArray(name: string, field: Field, rows: number, dim: Dim): WrittenArray {
  const spatial = toSpace(field, dim);
  const { width, values } = spatial.tensor ? pick(spatial, TENSOR_TO_VTK, true) : spatial;
  const own = values.length / width;
  const asIntegers = field.integer && isIntegral(values);
  const write = (sink: TableSink): void => {
    sink.table(own, [asIntegers ? indices(new Int32Array(values), 0, width, 0) : reals(values, width)]);
    sink.table(rows - own, [constant(new (asIntegers ? Int32Array : Float64Array)(width))]);
  };
  return { name, type: asIntegers ? 'Int32' : 'Float64', width, rows, write };
}

export function datasetToGrid({ mesh: given, fields, cellFields }: Dataset, context: Context): WrittenGrid {
  const mesh = withKindsHeld(given, (kind) => TYPE_OF_KIND[kind] > 0, context);
  const parts = partsOf(mesh);
  const elements = parts.map((part) => part.elements);
  const pointGroups = numbered(mesh.pointGroups ?? []);
  const vertexCells = Int32Array.from(pointGroups.flatMap(({ vertices }) => [...vertices]));
  const tags = integers(TAGS, [
    ...elements.map((each) => each.tags),
    ...pointGroups.map(({ number, vertices }) => vertices.map(() => number)),
  ]);
  const pointNames = new Map(pointGroups.flatMap(({ number, name }) => (name === undefined ? [] : [[number, name]])));
  const fieldData = nameArrays([...parts, { dim: 0, names: pointNames }], context);
  const [vertices, pointTags] = [vertexCount(mesh), ownPointTags(mesh)];
  const named = [
    allowedFields(fields, FORBIDDEN, POINT_TAGS, context),
    allowedFields(cellFields, FORBIDDEN, TAGS, context),
  ];
  const [pointData, cellData] = named.map((each, onCells) =>
    [...each].map(([name, field]) => {
      if (isMistakable(field, mesh.dim)) fieldData.push(integers(PLAIN + name, [Int32Array.of(1)]));
      return fieldArray(name, field, onCells ? tags.rows : vertices, mesh.dim);
    }),
  );
  if (pointTags) pointData.push(integers(POINT_TAGS, [pointTags]));
  if (tags.rows > 0) cellData.push(tags);
  const notes = [...tagNotes(parts).filter(([topic]) => topic !== 'tag'), ...wideLabelNotes(named[0], named[1])];
  if (notes.length > 0)
    fieldData.push(integers(NOTES, [Int32Array.from(Buffer.from(notes.map(formatNote).join('\n')))]));
  const writePoints = (sink: TableSink): void => sink.table(vertices, pointColumns(mesh, 3));
  const writeTypes = (sink: TableSink): void => {
    for (const each of elements)
      forEachRun(each, false, (first, count) => sink.table(count, [TYPE_COLUMNS[each.kinds[first]]]));
    sink.table(vertexCells.length, [constantInts(VERTEX)]);
  };
  return {
    elements,
    vertexCells,
    points: { name: 'Points', type: 'Float64', width: 3, rows: vertices, write: writePoints },
    types: { name: 'types', type: 'UInt8', width: 1, rows: tags.rows, write: writeTypes },
    pointData,
    cellData,
    fieldData,
  };
}

function nameArrays(parts: Pick<Part, 'dim' | 'names'>[], context: Context): WrittenArray[] {
  const pairs = new Map<string, number[]>();
  for (const { dim, names } of parts) {
    for (const [tag, given] of names) {
      const name = allowedName(given, FORBIDDEN, context);
      pairs.set(name, [...(pairs.get(name) ?? []), tag, dim]);
    }
  }
  return [...pairs].map(([name, values]) => integers(name, [Int32Array.from(values)]));
}
