import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { tensorWidth } from '../../math/symmetric.js';
import { type Dataset, type Field, type Fields, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { quote } from '../../words.js';
import { checkFields, checkLength } from '../check.js';
import { addSpatialField, firstAsymmetric, fromMatrices } from '../fields.js';
import type { FieldSet } from '../format.js';
import { isNumbers } from '../io/numbers.js';
import { decodeMesh } from './decode-mesh.js';
import { entriesOf, isObject, type Members, membersOf } from './members.js';
import { describe, invalid, Rows, toReals, toTable, uniformWidth } from './rows.js';

export interface DecodedRequest {
  input: Dataset & { target?: Mesh; reference?: Mesh };
  /** Not yet checked against an operation's schema. */
  options: Record<string, unknown>;
}

export const REQUEST_MEMBERS = [
  ...['mesh', 'fields', 'cellFields', 'fieldKinds', 'cellFieldKinds'],
  ...['options', 'target', 'reference', 'report', 'warnings'],
];

/** Checks the structure of a request, and brings it into typed arrays. Those that it holds already are shared. */
export function decodeRequest(request: unknown, context: Context): DecodedRequest {
  const given = membersOf(request, 'the request', REQUEST_MEMBERS);
  const { options = {} } = given;
  if (!isObject(options)) throw invalid(`options is ${describe(options)}, not an object`);
  const mesh = decodeMesh(given.mesh, 'mesh', context);
  const input: DecodedRequest['input'] = { mesh, ...decodeFields(given, mesh, context) };
  for (const extra of ['target', 'reference'] as const) {
    if (extra in given) input[extra] = decodeMesh(given[extra], extra, context);
  }
  return { input, options };
}

export function decodeFields(given: Members, mesh: Mesh, context: Context): FieldSet {
  const decoded = {
    fields: decodeFieldsOn(given, 'field', mesh, context),
    cellFields: decodeFieldsOn(given, 'cellField', mesh, context),
  };
  checkFields(decoded, mesh);
  return decoded;
}

/** What a field of this width is, unless the request says otherwise. */
export const isTensorByDefault = (width: number, { dim, planeZ }: Mesh): boolean =>
  width === tensorWidth(dim) || (width === tensorWidth(3) && planeZ !== undefined);

function decodeFieldsOn(given: Members, noun: 'field' | 'cellField', mesh: Mesh, context: Context): Fields {
  const fields: Fields = new Map();
  const kinds = new Map(entriesOf(given[`${noun}Kinds`], `${noun}Kinds`));
  const [rows, things] = noun === 'field' ? [vertexCount(mesh), 'vertices'] : [mesh.cells.kinds.length, 'cells'];
  for (const [name, value] of entriesOf(given[`${noun}s`], `${noun}s`)) {
    const kind = kinds.get(name);
    if (kind !== undefined && kind !== 'vector' && kind !== 'tensor' && kind !== 'integer') {
      throw invalid(`${noun}Kinds[${quote(name)}] is ${describe(kind)}, not "vector", "tensor" or "integer"`);
    }
    const field = decodeField(value, `${noun}s[${quote(name)}]`, rows, things);
    const isLabels = kind ? kind === 'integer' : holdsIntegers(value) && !isTensorByDefault(field.width, mesh);
    if (isLabels) markAsLabels(field, `${noun}s[${quote(name)}]`);
    field.tensor ||= kind ? kind === 'tensor' : isTensorByDefault(field.width, mesh);
    if (field.tensor && mesh.planeZ !== undefined) addSpatialField(fields, name, field, mesh.dim, context);
    else fields.set(name, field);
  }
  return fields;
}

/** Only a typed array tells: in JSON text, 1 may well be a real. */
function holdsIntegers(value: unknown): boolean {
  const values = value instanceof Rows && !value.matrices ? value.values : value;
  return isNumbers(values) && !(values instanceof Float64Array || values instanceof Float32Array);
}

function markAsLabels(field: Field, path: string): void {
  const bad = field.values.findIndex((value) => !Number.isInteger(value) && !Number.isNaN(value));
  if (bad >= 0) throw invalid(`${path}[${Math.floor(bad / field.width)}] holds ${field.values[bad]}, not an integer`);
  field.integer = true;
}

function decodeField(value: unknown, path: string, rows: number, things: string): Field {
  const table = toTable(value, path, true);
  const values = toReals(table);
  if (!(table instanceof Rows)) {
    const width = values.length / rows;
    if (!Number.isInteger(width) || width === 0) checkLength(path, values.length, rows, things, 'field-length');
    return { width: width || 1, values, tensor: false };
  }
  checkLength(path, table.count, rows, things, 'field-length');
  const field = { width: uniformWidth(table, path, 'field-width'), values, tensor: false };
  if (!table.matrices || values.some((entry) => Math.abs(entry) === Infinity)) return field;
  const size = Math.sqrt(field.width);
  if (size !== 2 && size !== 3) throw new InputError('field-width', `${path} holds ${size} by ${size} matrices`);
  const bad = firstAsymmetric(values, size);
  if (bad >= 0) throw new InputError('not-symmetric', `${path}[${bad}] is not a symmetric matrix`);
  return fromMatrices(field, size);
}
