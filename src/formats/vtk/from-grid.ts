import type { Context } from '../../runtime/context.js';
import { pickRows } from '../../math/arrays.js';
import type { Dataset, Dim, Field, Fields } from '../../mesh/mesh.js';
import { quote } from '../../words.js';
import { checkLength } from '../check.js';
import { MeshDraft } from '../draft.js';
import { addField, addSpatialField, fromMatrices, isIntegral, pick, POINT_TAGS } from '../fields.js';
import { asReals } from '../io/numbers.js';
import { quoteAll } from '../io/text.js';
import { addCells } from './cells.js';
import { type DataArray, type Grid, PLAIN, TAGS, TENSOR_FROM_VTK } from './grid.js';

/** What we, meshio, Gmsh, FreeFEM, Mmg, deal.II and OpenGeoSys call the tags; the first that is present is taken. */
const CELL_TAG_ARRAYS = [
  TAGS,
  'gmsh:physical',
  'medit:ref',
  'su2:tag',
  'cellentityids',
  'label',
  'materialid',
  'materialids',
  'cell_tags',
  'tags',
  'region',
];
const POINT_TAG_ARRAYS = [POINT_TAGS.toLowerCase(), 'medit:ref'];
const BOOKKEEPING = /^(gmsh:(geometrical|dim_tags)|vtkOriginal(Point|Cell)Ids)$/;

function findTags(arrays: DataArray[], names: string[]): DataArray | undefined {
  const candidates = arrays.filter(
    ({ name, width, integral, values }) =>
      integral &&
      width === 1 &&
      names.includes(name.toLowerCase()) &&
      (values instanceof Int32Array || isIntegral(asReals(values))),
  );
  return candidates.sort((a, b) => names.indexOf(a.name.toLowerCase()) - names.indexOf(b.name.toLowerCase()))[0];
}

export function gridToDataset(grid: Grid, context: Context): Dataset {
  const { points, types, pointData, cellData, fieldData } = grid;
  for (const [arrays, rows, things] of [
    [pointData, points.length / 3, 'points'],
    [cellData, types.length, 'cells'],
  ] as const) {
    for (const { name, width, values } of arrays)
      checkLength(`array ${quote(name)}`, values.length / width, rows, things, 'field-length');
  }
  const draft = new MeshDraft();
  draft.points = points;
  addCells(grid, draft, context);
  const top = draft.lists[draft.cellDim];
  const [cellTags, pointTags] = [findTags(cellData, CELL_TAG_ARRAYS), findTags(pointData, POINT_TAG_ARRAYS)];
  const sources = top.tags.slice(0, cellData.some((array) => array !== cellTags) ? top.count : 0);
  for (const { tags, count } of draft.lists) {
    for (let e = 0; e < count; e++) tags[e] = cellTags ? cellTags.values[tags[e]] : 0;
  }
  if (pointTags) draft.pointTags = new Int32Array(pointTags.values);
  readNames(fieldData, draft, context);
  const mesh = draft.finish(context, true);

  const plain = new Set(
    fieldData.filter(({ name }) => name.startsWith(PLAIN)).map(({ name }) => name.slice(PLAIN.length)),
  );
  const gather = (arrays: DataArray[], rowsOf: (array: DataArray) => Float64Array): Fields => {
    const fields: Fields = new Map();
    for (const array of arrays) {
      const { name, width } = array;
      if (array === cellTags || array === pointTags) continue;
      if (BOOKKEEPING.test(name)) context.warn('not-read', `The array ${quote(name)} is not used.`);
      else addArray(fields, name, { width, values: rowsOf(array), tensor: false }, plain.has(name), mesh.dim, context);
    }
    return fields;
  };
  return {
    mesh,
    fields: gather(pointData, ({ values }) => asReals(values)),
    cellFields: gather(sources.length > 0 ? cellData : [], (array) => onCells(array, sources, context)),
  };
}

function addArray(fields: Fields, name: string, field: Field, plain: boolean, dim: Dim, context: Context): void {
  if (plain) return addField(fields, name, field, context);
  const typed =
    field.width === 6 ? pick(field, TENSOR_FROM_VTK, true) : field.width === 9 ? fromMatrices(field, 3) : field;
  addSpatialField(fields, name, typed, dim, context);
}

function onCells({ name, width, values }: DataArray, sources: Int32Array, context: Context): Float64Array {
  const all = asReals(values);
  const picked = pickRows(all, width, sources);
  const nonZero = (numbers: Float64Array): number => numbers.reduce((count, value) => count + (value ? 1 : 0), 0);
  if (picked.length < all.length && nonZero(picked) < nonZero(all)) {
    context.warn('not-read', `The values of ${quote(name)} on facets are not used.`);
  }
  return picked;
}

/** As in meshio, a name is an array of field data that holds a tag and a dimension. */
function readNames(fieldData: DataArray[], draft: MeshDraft, context: Context): void {
  const unused: string[] = [];
  for (const { name, integral, values } of fieldData) {
    const pairs = asReals(values);
    const isName =
      integral &&
      pairs.length % 2 === 0 &&
      isIntegral(pairs) &&
      pairs.every((dim, k) => k % 2 === 0 || (dim >= 1 && dim <= 3));
    if (isName) for (let k = 0; k < pairs.length; k += 2) draft.names[pairs[k + 1]].set(pairs[k], name);
    else if (!name.startsWith(PLAIN)) unused.push(name);
  }
  if (unused.length > 0) context.warn('not-read', `This field data is not used: ${quoteAll(unused)}.`);
}
