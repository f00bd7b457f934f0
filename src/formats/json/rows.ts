import { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import { firstNonFinite } from '../check.js';
import { asReals, isNumbers, type Numbers } from '../io/numbers.js';

/** An array of arrays of numbers, without an object for each row. Rows have one `width`, or else `offsets`. */
export class Rows {
  readonly values: Numbers;
  readonly width: number;
  readonly offsets?: Int32Array;
  /** Set where each row was a square matrix. */
  matrices = false;

  constructor(values: Numbers, layout: number | Int32Array) {
    this.values = values;
    this.width = typeof layout === 'number' ? layout : (layout[1] ?? 0);
    if (typeof layout !== 'number' && layout.some((offset, row) => offset !== row * this.width)) this.offsets = layout;
  }

  get count(): number {
    return this.offsets ? this.offsets.length - 1 : this.width && this.values.length / this.width;
  }

  start(row: number): number {
    return this.offsets ? this.offsets[row] : row * this.width;
  }

  size(row: number): number {
    return this.start(row + 1) - this.start(row);
  }

  /** The brackets that lead to `values[at]`. */
  locate(at: number): string {
    const row = this.offsets ? this.offsets.findIndex((offset) => offset > at) - 1 : Math.floor(at / this.width);
    return `[${row}][${at - this.start(row)}]`;
  }

  toArrays(): number[][] {
    return Array.from({ length: this.count }, (_, row) => {
      const numbers = new Array<number>(this.size(row));
      for (let k = 0, from = this.start(row); k < numbers.length; k++) numbers[k] = this.values[from + k];
      return numbers;
    });
  }
}

export type Table = Rows | Numbers;

export const valuesOf = (table: Table): Numbers => (table instanceof Rows ? table.values : table);
export const invalid = (problem: string): InputError => new InputError('invalid-request', problem);

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || isNumbers(value);

export function describe(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (isList(value) || value instanceof Rows) return 'an array';
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  return value === undefined ? 'missing' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

function copyNumbers(list: ArrayLike<unknown>, out: Float64Array, at: number, path: () => string, gaps: boolean): void {
  for (let k = 0; k < list.length; k++) {
    const value = list[k];
    if (typeof value === 'number') out[at + k] = value;
    else if (gaps && (value === null || value === 'NaN')) out[at + k] = NaN;
    else {
      const code = value === null ? 'not-finite' : 'invalid-request';
      throw new InputError(code, `${path()}[${k}] is ${describe(value)}, not a number`);
    }
  }
}

/** Brings any accepted form of an array of numbers, or of rows of them, into typed arrays. With `gaps`, null is NaN. */
export function toTable(value: unknown, path: string, gaps = false): Table {
  if (value instanceof Rows || isNumbers(value)) return value;
  if (!Array.isArray(value)) throw invalid(`${path} is ${describe(value)}, not an array`);
  const first: unknown = value[0];
  if (!isList(first)) {
    const flat = new Float64Array(value.length);
    copyNumbers(value, flat, 0, () => path, gaps);
    return flat;
  }
  const matrices = isList(first[0]);
  const rows: unknown[] = matrices ? value.map((matrix, row) => flattenMatrix(matrix, `${path}[${row}]`)) : value;
  const offsets = new Int32Array(rows.length + 1);
  let row = 0;
  for (; row < rows.length; row++) {
    const entry = rows[row];
    if (!isList(entry) || entry.length === 0) {
      throw invalid(`${path}[${row}] is ${isList(entry) ? 'empty' : describe(entry)}, not an array of numbers`);
    }
    offsets[row + 1] = offsets[row] + entry.length;
  }
  const values = new Float64Array(offsets[rows.length]);
  const place = (): string => `${path}[${row}]`;
  for (row = 0; row < rows.length; row++) copyNumbers(rows[row] as unknown[], values, offsets[row], place, gaps);
  return Object.assign(new Rows(values, offsets), { matrices });
}

function flattenMatrix(matrix: unknown, path: string): unknown[] {
  if (!Array.isArray(matrix) || !matrix.every((line) => isList(line) && line.length === matrix.length)) {
    throw invalid(`${path} is not a square matrix`);
  }
  return matrix.flatMap((line: ArrayLike<unknown>) => Array.from(line));
}

const locate = (table: Table, at: number): string => (table instanceof Rows ? table.locate(at) : `[${at}]`);

export const toReals = (table: Table): Float64Array => asReals(valuesOf(table));

export function toIntegers(table: Table, path: string): Int32Array {
  const values = valuesOf(table);
  if (values instanceof Int32Array) return values;
  const integers = new Int32Array(values);
  for (let k = 0; k < values.length; k++) {
    if (integers[k] === values[k]) continue;
    const code = firstNonFinite([values[k]]) < 0 ? 'invalid-request' : 'not-finite';
    throw new InputError(code, `${path}${locate(table, k)} is ${values[k]}, not an integer of at most 32 bits`);
  }
  return integers;
}

export function toIntegerList(value: unknown, path: string): Int32Array {
  const table = toTable(value, path);
  if (table instanceof Rows && (table.width > 1 || table.offsets))
    throw invalid(`${path} must be a flat array of integers`);
  return toIntegers(table, path);
}

/** Refuses rows of unequal length, and gives the one length. */
export function uniformWidth(rows: Rows, path: string, code = 'invalid-request'): number {
  for (let row = 1; rows.offsets && row < rows.count; row++) {
    if (rows.size(row) === rows.width) continue;
    throw new InputError(code, `${path}[${row}] has ${rows.size(row)} numbers, but ${path}[0] has ${rows.width}`);
  }
  return rows.width;
}
