import type { Context } from '../../context.js';
import type { Dataset, Fields } from '../../mesh/mesh.js';
import { type Part, partsOf, storedPoints } from '../draft.js';
import { isMistakable, pick, POINT_TAGS, toSpace } from '../fields.js';
import { allowedFields, allowedName, withKindsHeld } from '../losses.js';
import { type DataArray, type Grid, PLAIN, TAGS, TENSOR_TO_VTK, TYPE_OF_KIND } from './grid.js';

export type WrittenArray = DataArray & { values: Float64Array | Int32Array };

export interface WrittenGrid extends Grid {
  types: Uint8Array;
  offsets: Int32Array;
  nodes: Int32Array;
  pointData: WrittenArray[];
  cellData: WrittenArray[];
  fieldData: WrittenArray[];
}

const FORBIDDEN = /\p{Cc}/gu;

const integers = (name: string, values: Int32Array): WrittenArray => ({ name, width: 1, values, integral: true });

/** The cells come first, so that they keep their indices; then facets and edges, on which cell fields are 0. */
export function datasetToGrid({ mesh: given, fields, cellFields }: Dataset, context: Context): WrittenGrid {
  const mesh = withKindsHeld(given, (kind) => TYPE_OF_KIND[kind] > 0, context);
  const parts = partsOf(mesh);
  const { tags, ...cells } = joinParts(parts);
  const fieldData = nameArrays(parts, context);
  const toArrays = (named: Fields, rows: number): WrittenArray[] =>
    [...named].map(([name, field]) => {
      if (isMistakable(field, mesh.dim)) fieldData.push(integers(PLAIN + name, Int32Array.of(1)));
      const spatial = toSpace(field, mesh.dim);
      const { width, values } = spatial.tensor ? pick(spatial, TENSOR_TO_VTK, true) : spatial;
      const padded = values.length === rows * width ? values : new Float64Array(rows * width);
      if (padded !== values) padded.set(values);
      return { name, width, values: padded, integral: false };
    });
  const points = storedPoints(mesh, 3);
  const pointData = toArrays(allowedFields(fields, FORBIDDEN, POINT_TAGS, context), points.length / 3);
  if (mesh.pointTags?.some((tag) => tag !== 0)) pointData.push(integers(POINT_TAGS, mesh.pointTags));
  const cellData = toArrays(allowedFields(cellFields, FORBIDDEN, TAGS, context), tags.length);
  if (tags.length > 0) cellData.push(integers(TAGS, tags));
  return { points, ...cells, pointData, cellData, fieldData };
}

function joinParts(parts: Part[]): Pick<WrittenGrid, 'types' | 'offsets' | 'nodes'> & { tags: Int32Array } {
  const count = parts.reduce((sum, { elements }) => sum + elements.kinds.length, 0);
  const [types, offsets, tags] = [new Uint8Array(count), new Int32Array(count + 1), new Int32Array(count)];
  const nodes = new Int32Array(parts.reduce((sum, { elements }) => sum + elements.nodes.length, 0));
  let cell = 0;
  for (const { elements } of parts) {
    const first = offsets[cell];
    nodes.set(elements.nodes, first);
    tags.set(elements.tags, cell);
    for (let e = 0; e < elements.kinds.length; e++) {
      types[cell] = TYPE_OF_KIND[elements.kinds[e]];
      offsets[++cell] = first + elements.offsets[e + 1];
    }
  }
  return { types, offsets, nodes, tags };
}

function nameArrays(parts: Part[], context: Context): WrittenArray[] {
  const pairs = new Map<string, number[]>();
  for (const { dim, names } of parts) {
    for (const [tag, given] of names) {
      const name = allowedName(given, FORBIDDEN, context);
      pairs.set(name, [...(pairs.get(name) ?? []), tag, dim]);
    }
  }
  return [...pairs].map(([name, values]) => integers(name, Int32Array.from(values)));
}
