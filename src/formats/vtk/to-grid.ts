import type { Context } from '../../runtime/context.js';
import type { Elements } from '../../mesh/elements.js';
import { type Dataset, type Fields, vertexCount } from '../../mesh/mesh.js';
import { anyTag } from '../draft.js';
import { isMistakable, pick, POINT_TAGS, toSpace } from '../fields.js';
import type { TableSink } from '../io/printer.js';
import { constant, ints, reals } from '../io/table.js';
import { allowedFields, allowedName, withKindsHeld } from '../losses.js';
import { forEachRun, type Part, partsOf, pointColumns } from '../parts.js';
import { PLAIN, TAGS, TENSOR_TO_VTK, TYPE_COLUMNS, TYPE_OF_KIND } from './grid.js';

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

export function datasetToGrid({ mesh: given, fields, cellFields }: Dataset, context: Context): WrittenGrid {
  const mesh = withKindsHeld(given, (kind) => TYPE_OF_KIND[kind] > 0, context);
  const parts = partsOf(mesh);
  const elements = parts.map((part) => part.elements);
  const [vertices, tags] = [
    vertexCount(mesh),
    integers(
      TAGS,
      elements.map((each) => each.tags),
    ),
  ];
  const fieldData = nameArrays(parts, context);
  const toArrays = (named: Fields, rows: number): WrittenArray[] =>
    [...named].map(([name, field]) => {
      if (isMistakable(field, mesh.dim)) fieldData.push(integers(PLAIN + name, [Int32Array.of(1)]));
      const spatial = toSpace(field, mesh.dim);
      const { width, values } = spatial.tensor ? pick(spatial, TENSOR_TO_VTK, true) : spatial;
      const write = (sink: TableSink): void => {
        sink.table(values.length / width, [reals(values, width)]);
        sink.table(rows - values.length / width, [constant(new Float64Array(width))]);
      };
      return { name, type: 'Float64', width, rows, write };
    });
  const pointData = toArrays(allowedFields(fields, FORBIDDEN, POINT_TAGS, context), vertices);
  if (anyTag(mesh.pointTags)) pointData.push(integers(POINT_TAGS, [mesh.pointTags]));
  const cellData = toArrays(allowedFields(cellFields, FORBIDDEN, TAGS, context), tags.rows);
  if (tags.rows > 0) cellData.push(tags);
  const writePoints = (sink: TableSink): void => sink.table(vertices, pointColumns(mesh, 3));
  const writeTypes = (sink: TableSink): void => {
    for (const each of elements)
      forEachRun(each, false, (first, count) => sink.table(count, [TYPE_COLUMNS[each.kinds[first]]]));
  };
  return {
    elements,
    points: { name: 'Points', type: 'Float64', width: 3, rows: vertices, write: writePoints },
    types: { name: 'types', type: 'UInt8', width: 1, rows: tags.rows, write: writeTypes },
    pointData,
    cellData,
    fieldData,
  };
}

function nameArrays(parts: Part[], context: Context): WrittenArray[] {
  const pairs = new Map<string, number[]>();
  for (const { dim, names } of parts) {
    for (const [tag, given] of names) {
      const name = allowedName(given, FORBIDDEN, context);
      pairs.set(name, [...(pairs.get(name) ?? []), tag, dim]);
    }
  }
  return [...pairs].map(([name, values]) => integers(name, [Int32Array.from(values)]));
}
