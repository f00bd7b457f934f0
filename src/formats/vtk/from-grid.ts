import type { Context } from '../../runtime/context.js';
import { pickRows } from '../../math/arrays.js';
import type { Dataset, Dim, Field, Fields } from '../../mesh/mesh.js';
import { quote } from '../../words.js';
import { MeshDraft } from '../draft.js';
import { addField, addSpatialField, asLabels, fromMatrices, isIntegral, pick, POINT_TAGS } from '../fields.js';
import { asReals } from '../io/numbers.js';
import { quoteAll } from '../io/text.js';
import { applyLabelNotes, applyTagNotes, type Note, readNotes } from '../notes.js';
import { addCells } from './cells.js';
import { checkArrayLengths, type DataArray, type Grid, NOTES, PLAIN, TAGS, TENSOR_FROM_VTK } from './grid.js';

/** What we, meshio, Gmsh, FreeFEM, Mmg, deal.II, OpenGeoSys and FEniCS call the tags; the first found is taken. */
export const CELL_TAG_ARRAYS = [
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
  'facet_tags',
  'name_to_read',
];
const POINT_TAG_ARRAYS = [POINT_TAGS.toLowerCase(), 'medit:ref'];
const BOOKKEEPING = /^(gmsh:(geometrical|dim_tags)|vtkOriginal(Point|Cell)Ids)$/;

export function findTags(arrays: DataArray[], names: string[]): DataArray | undefined {
  const candidates = arrays.filter(
    ({ name, width, integral, values }) =>
      integral &&
      width === 1 &&
      names.includes(name.toLowerCase()) &&
      (values instanceof Int32Array || isIntegral(asReals(values))),
  );
  return candidates.sort((a, b) => names.indexOf(a.name.toLowerCase()) - names.indexOf(b.name.toLowerCase()))[0];
}

/** Legacy FEniCS writes the markers of facets as a file of lines, with one array of floats. */
function loneMarkers(cellData: DataArray[]): DataArray | undefined {
  const [{ width, values } = { width: 0, values: new Int32Array(0) }] = cellData;
  return cellData.length === 1 && width === 1 && isIntegral(asReals(values)) ? cellData[0] : undefined;
}

/** `outerNotes` are those that the file has outside its field data. */
export function gridToDataset(grid: Grid, context: Context, outerNotes: Note[] = []): Dataset {
  const { points, offsets, nodes, pointData, cellData, fieldData } = grid;
  checkArrayLengths(grid);
  const draft = new MeshDraft();
  draft.points = points;
  const vertexCells = addCells(grid, draft, context);
  const top = draft.lists[draft.cellDim];
  const onlyLines = top.count === 0 && draft.lists[1].count > 0;
  const cellTags = findTags(cellData, CELL_TAG_ARRAYS) ?? (onlyLines ? loneMarkers(cellData) : undefined);
  const pointTags = findTags(pointData, POINT_TAG_ARRAYS);
  const cellArrays = cellData.filter((array) => array !== cellTags);
  const sources = top.tags.slice(0, cellArrays.length > 0 ? top.count : 0);
  if (top.count === 0 && cellArrays.length > 0) {
    context.warn(
      'not-read',
      `There are no cells, so these are not used: ${quoteAll(cellArrays.map(({ name }) => name))}.`,
    );
  }
  const tagOf = cellTags && (cellTags.values instanceof Int32Array ? cellTags.values : new Int32Array(cellTags.values));
  for (const { tags, count } of draft.lists) {
    if (!tagOf) tags.fill(0);
    else for (let e = 0; e < count; e++) tags[e] = tagOf[tags[e]];
  }
  // Gmsh gives -1 to what is in no group.
  for (const cell of tagOf ? vertexCells.filter((each) => tagOf[each] !== -1 || cellTags.name === TAGS) : []) {
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) draft.tagPoint(nodes[k], tagOf![cell]);
  }
  if (pointTags) draft.pointTags = new Int32Array(pointTags.values);
  readNames(fieldData, draft, context);
  const notes = [
    ...outerNotes,
    ...readNotes(Uint8Array.from(fieldData.find(({ name }) => name === NOTES)?.values ?? [])),
  ];
  applyTagNotes(notes, draft);
  const mesh = draft.finish(context, true);

  const plain = new Set(
    fieldData.filter(({ name }) => name.startsWith(PLAIN)).map(({ name }) => name.slice(PLAIN.length)),
  );
  const gather = (arrays: DataArray[], rowsOf: (array: DataArray) => Float64Array): Fields => {
    const fields: Fields = new Map();
    for (const array of arrays) {
      const { name, width, integral } = array;
      if (array === cellTags || array === pointTags) continue;
      if (BOOKKEEPING.test(name)) context.warn('not-read', `The array ${quote(name)} is not used.`);
      else {
        const field = { width, values: rowsOf(array), tensor: false };
        addArray(fields, name, integral ? asLabels(field) : field, plain.has(name), mesh.dim, context);
      }
    }
    return fields;
  };
  return applyLabelNotes(notes, {
    mesh,
    fields: gather(pointData, ({ values }) => asReals(values)),
    cellFields: gather(sources.length > 0 ? cellData : [], (array) => onCells(array, sources, context)),
  });
}

function addArray(fields: Fields, name: string, field: Field, plain: boolean, dim: Dim, context: Context): void {
  if (plain || field.integer) return addField(fields, name, field, context);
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
      pairs.every((dim, k) => k % 2 === 0 || (dim >= 0 && dim <= 3));
    if (name === NOTES) continue;
    if (isName && pairs.length > 0)
      for (let k = 0; k < pairs.length; k += 2) draft.names[pairs[k + 1]].set(pairs[k], name);
    else if (!name.startsWith(PLAIN)) unused.push(name);
  }
  if (unused.length > 0) context.warn('not-read', `This field data is not used: ${quoteAll(unused)}.`);
}
