import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { pickRows } from '../math/arrays.js';
import { tensorWidth } from '../math/symmetric.js';
import { noElements } from '../mesh/elements.js';
import { type Dataset, type Dim, type Field, type Fields, type Mesh, vertexCount } from '../mesh/mesh.js';
import { checkLength, checkMesh } from './check.js';
import { MeshDraft } from './draft.js';
import { addField, addSpatialField, isIntegral, joinFields, pick, range } from './fields.js';
import { type FieldSet, noFields } from './format.js';
import { matchCellCentres, matchSolution } from './match.js';
import { Numbering } from './numbering.js';

/** Named columns of numbers, one row a vertex: CSV, SU2's restarts and Triangle's attributes. */
export interface Columns {
  /** Empty where a column has no name. */
  names: string[];
  values: Float64Array;
}

export const TENSOR_PARTS = ['xx', 'xy', 'yy', 'xz', 'yz', 'zz'];
const AXES = ['x', 'y', 'z'].map(
  (axis, n) => new RegExp(`^(${axis}|points:${n}|${axis}[-_ ]?coord(inate)?|${axis} ?[[(].*[\\])])$`, 'i'),
);
const ROW_NUMBER = /^(point_?id|node_?id|nodenumber|id|index|node)$/i;

/** The components of a field are columns `name:0`, `name:1`, and those of a tensor `name:xx`, `name:xy`. */
export const columnNames = (name: string, { width, tensor }: Omit<Field, 'values'>): string[] =>
  width === 1 ? [name] : range(0, width).map((k) => `${name}:${tensor ? TENSOR_PARTS[k] : k}`);

export function fieldsToColumns(fields: Fields, rows: number): Columns {
  return {
    names: [...fields].flatMap(([name, field]) => columnNames(name, field)),
    values: joinFields([...fields.values()], rows).values,
  };
}

/** The coordinates, then the fields. */
export function withCoordinates(points: Float64Array, dim: Dim, fields: Fields): Columns {
  const rows = points.length / dim;
  const { names, values } = fieldsToColumns(fields, rows);
  const parts = [
    { width: dim, values: points, tensor: false },
    { width: names.length, values, tensor: false },
  ];
  return { names: [...'xyz'.slice(0, dim), ...names], values: joinFields(parts, rows).values };
}

const pickColumns = ({ names, values }: Columns, chosen: number[], tensor = false): Field =>
  pick({ width: names.length, values, tensor }, chosen, tensor);

export function columnsToFields(table: Columns, dim: Dim, context: Context, skipped: number[] = []): Fields {
  const { names } = table;
  const fields: Fields = new Map();
  const places = new Map(names.map((name, column) => [name, column]));
  const groups = names.map((name, column) =>
    places.get(name) === column && !skipped.includes(column) ? componentColumns(name, places, dim) : [],
  );
  const done = new Set([...skipped, ...groups.flatMap((group) => group.slice(1))]);
  names.forEach((name, column) => {
    if (done.has(column)) return;
    const group = groups[column][0] === column ? groups[column] : [column];
    const field = pickColumns(table, group, group.length > 1 && name.endsWith(':xx'));
    const stem = group.length > 1 ? name.slice(0, name.lastIndexOf(':')) : name;
    if (field.tensor) addSpatialField(fields, stem, field, dim, context);
    else addField(fields, stem, field, context);
  });
  return fields;
}

/** The columns of the field whose first component has this name, wherever they stand; else none. */
function componentColumns(name: string, places: Map<string, number>, dim: Dim): number[] {
  const [, stem, first] = /^(.*):(0|xx)$/s.exec(name) ?? [];
  const columns: number[] = [];
  while (first) {
    const column = places.get(`${stem}:${first === 'xx' ? TENSOR_PARTS[columns.length] : columns.length}`);
    if (column === undefined) break;
    columns.push(column);
  }
  return first === '0' || [tensorWidth(dim), tensorWidth(3)].includes(columns.length) ? columns : [];
}

function coordinateColumns({ names }: Columns): number[] {
  const found = AXES.map((axis) => names.findIndex((name) => axis.test(name)));
  return found[0] < 0 || found[1] < 0 ? [] : found.filter((column) => column >= 0);
}

/** A first column that numbers the rows puts them in order, and is no field. */
function inRowOrder(table: Columns): { ordered: Columns; skipped: number[] } {
  const { names, values } = table;
  const numbers =
    names.length > 1 &&
    names.some(Boolean) &&
    (names[0] === '' || ROW_NUMBER.test(names[0])) &&
    pickColumns(table, [0]).values;
  if (!numbers || !isIntegral(numbers)) return { ordered: table, skipped: [] };
  const numbering = new Numbering(numbers);
  if (numbering.repeated !== undefined)
    throw new InputError('malformed-file', `two rows have the number ${numbering.repeated}`);
  return {
    ordered: numbering.ascending ? table : { names, values: pickRows(values, names.length, numbering.order(numbers)) },
    skipped: [0],
  };
}

/** SU2 heads a restart in text with PointID and the coordinates. */
export const isTextRestart = ({ names }: Columns): boolean => names.slice(0, 3).join() === 'PointID,x,y';

/** A row is a vertex or, where only that count fits, a cell. */
export function columnsOnMesh(table: Columns, mesh: Mesh, context: Context): FieldSet {
  const rows = table.values.length / table.names.length;
  const onCells = rows !== vertexCount(mesh) && rows === mesh.cells.kinds.length;
  const { ordered, skipped } = inRowOrder(table);
  const axes = coordinateColumns(table);
  const fields = columnsToFields(ordered, mesh.dim, context, [...skipped, ...axes]);
  if (axes.length === 0) {
    if (onCells) return { ...noFields(), cellFields: fields };
    checkLength('the table', rows, vertexCount(mesh), 'vertices', 'field-length');
    return { ...noFields(), fields };
  }
  const points = pickColumns(ordered, axes).values;
  const cloud = {
    mesh: { dim: axes.length as Dim, points, cells: noElements(), facets: noElements() },
    ...noFields(),
    fields,
  };
  checkMesh(cloud.mesh, context);
  const cellFields = onCells && matchCellCentres(cloud, mesh, context);
  return cellFields ? { ...noFields(), cellFields } : matchSolution(cloud, mesh, context);
}

/** A cloud of points with fields. */
export function columnsToCloud(table: Columns, context: Context): Dataset {
  const { ordered, skipped } = inRowOrder(table);
  const axes = table.names.some(Boolean) ? coordinateColumns(table) : range(0, Math.min(2, table.names.length));
  if (axes.length < 2) {
    throw new InputError(
      'not-a-mesh',
      'a table of points needs the columns x and y; give a table of values as the solution',
    );
  }
  if (table.names.length > 2 && !table.names.some(Boolean)) {
    context.warn('columns-assumed', 'The table has no header, so its columns are taken as x, y and then fields.');
  }
  const draft = Object.assign(new MeshDraft(), { dim: axes.length as Dim, points: pickColumns(ordered, axes).values });
  const mesh = draft.finish(context);
  return { mesh, fields: columnsToFields(ordered, mesh.dim, context, [...skipped, ...axes]), cellFields: new Map() };
}
