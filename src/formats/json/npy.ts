import { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import { ARRAYS, type Numbers, type NumberType, typedNumbers } from '../io/numbers.js';
import { Rows, type Table, valuesOf } from './rows.js';

const MAGIC = [0x93, 78, 85, 77, 80, 89];

const malformed = (problem: string): InputError => new InputError('malformed-file', problem);

/** One NumPy array: numbers with up to three axes, or a single string or number. It takes the bytes over. */
export function decodeNpy(bytes: Uint8Array): Table | string | number {
  if (bytes.length < 12 || MAGIC.some((byte, k) => bytes[k] !== byte)) throw malformed('it is not a NumPy array');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(bytes.subarray(10, Math.min(start, 4096)));
  const [, order, letter, size] = /'descr':\s*'([<>|=])(\w)(\d*)'/.exec(header) ?? [];
  const shape = /'shape':\s*\(([\d, ]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  const type = `${letter}${size}`;
  const isText = letter === 'U' && shape.length === 0 && Number(size) < 1 << 24;
  if (!(isText || Object.hasOwn(ARRAYS, type) || /^[iu]8$/.test(type)) || shape.length > 3) {
    throw malformed(
      `it must hold one string, or integers or floats on at most three axes, not ${quote(header.trim())}`,
    );
  }
  const expected = shape.reduce((product, length) => product * length, Number(size) * (isText ? 4 : 1));
  if (start + expected !== bytes.length)
    throw malformed(`its shape needs ${expected} bytes, but it has ${bytes.length - start}`);
  const read = typedNumbers(bytes.subarray(start), isText ? 'u4' : (type as NumberType), order !== '>', true);
  // Integers of 64 bits come as reals, but a field of them holds labels.
  const stored = /^[iu]8$/.test(type) && read.every((value) => (value | 0) === value) ? new Int32Array(read) : read;
  if (isText) return Array.from(stored, (code) => String.fromCodePoint(Math.min(code, 0x10ffff))).join('');
  if (shape.length < 2 || stored.length === 0) return shape.length === 0 ? stored[0] : stored;
  if (shape.length === 3 && shape[1] !== shape[2]) throw malformed('its matrices are not square');
  const values = /'fortran_order':\s*True/.test(header) ? toRowMajor(stored, shape[0]) : stored;
  return Object.assign(new Rows(values, values.length / shape[0]), { matrices: shape.length === 3 });
}

/** Leaves matrices transposed, which is all the same to symmetric ones. */
function toRowMajor(values: Numbers, rows: number): Numbers {
  const width = values.length / rows;
  return values.map((_, k) => values[(k % width) * rows + Math.floor(k / width)]);
}

/** Rows of unequal length are written flat. */
export function encodeNpy(value: Table | string): Uint8Array {
  const isText = typeof value === 'string';
  const data = isText ? Uint32Array.from([...value], (character) => character.codePointAt(0) ?? 0) : valuesOf(value);
  const type = isText ? `U${data.length}` : Object.entries(ARRAYS).find(([, array]) => data instanceof array)?.[0];
  const hasRows = value instanceof Rows && !value.offsets && data.length > 0;
  const shape = isText ? '' : hasRows ? `${value.count}, ${value.width}` : `${data.length},`;
  const header = `${`{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape}), }`.padEnd(117)}\n`;
  const bytes = new Uint8Array(128 + data.byteLength);
  bytes.set([...MAGIC, 1, 0, header.length, 0, ...new TextEncoder().encode(header)]);
  bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), 128);
  return bytes;
}
