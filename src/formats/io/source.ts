import { InputError } from '../../errors.js';
import { allocate, type ArrayType, isShared, type NumberArray } from '../../math/arrays.js';
import type { Column } from './table.js';

/** Gives numbers in order, so that one reader serves a format's text and binary forms. */
export abstract class Source {
  readonly bytes: Uint8Array;
  at = 0;
  /** What is being read, for messages. */
  section = '';

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** An integer that fits 32 bits or, if `wide`, 53. */
  abstract int(wide?: boolean): number;
  abstract reals(out: Float64Array, from: number, count: number): void;
  /** "line 12" or "offset 340". */
  abstract place(): string;
  /** The fewest bytes that one number takes. */
  protected abstract readonly numberBytes: number;

  /** An integer that a binary file holds in 32 bits, whatever the size of its others. */
  int32(): number {
    return this.int();
  }

  real(): number {
    this.reals(scratch, 0, 1);
    return scratch[0];
  }

  /** Zeros to read into. If the bytes are in shared memory, other threads will want these too. */
  allocate<T extends NumberArray>(Type: ArrayType<T>, length: number): T {
    return allocate(Type, length, isShared(this.bytes));
  }

  error(problem: string, code = 'malformed-file'): InputError {
    return new InputError(code, `${this.place()}${this.section && ` (${this.section})`}: ${problem}`);
  }

  cutOff(expected: string): InputError {
    return this.error(`the file ends where ${expected} should follow; it is cut off`, 'truncated-file');
  }

  /** Refuses a count of rows that the rest of the file cannot hold, before memory is spent on it. */
  checkCount(count: number, numbersEach: number): number {
    if (!Number.isInteger(count) || count < 0) throw this.error(`${count} is not a count`);
    const left = Math.max(0, this.bytes.length - this.at);
    if (count * Math.max(1, numbersEach) * this.numberBytes <= left + 1) return count;
    const problem = `${count} entries are announced, but only ${left} bytes follow`;
    throw this.error(`${problem}; the file is cut off or the count is wrong`, 'truncated-file');
  }

  count(numbersEach: number): number {
    return this.checkCount(this.int(), numbersEach);
  }

  /** Reads `rows` rows into the arrays of the columns. */
  table(rows: number, columns: Column[]): void {
    for (let row = 0; row < rows; row++) {
      for (let c = 0; c < columns.length; c++) {
        const { kind, values, from, width, step, shift, limit } = columns[c];
        const at = from + row * step;
        if (kind === 'real') this.reals(values as Float64Array, at, width);
        else if (limit >= 0) this.indices(values as Int32Array, at, width, shift, limit);
        else for (let k = at; k < at + width; k++) values[k] = this.int(values instanceof Float64Array);
      }
    }
  }

  /** Reads numbers that count from `base` and must name one of `limit` things, and stores them counted from 0. */
  indices(out: Int32Array, from: number, count: number, base: number, limit: number): void {
    for (let k = from; k < from + count; k++) {
      const index = this.int() - base;
      if (index < 0 || index >= limit) throw this.outOfRange(index + base, base, limit);
      out[k] = index;
    }
  }

  private outOfRange(index: number, base: number, limit: number): InputError {
    const range = limit === UNKNOWN_COUNT ? `start at ${base}` : `run from ${base} to ${limit - 1 + base}`;
    return this.error(`index ${index} is out of range; here they ${range}`, 'index-out-of-range');
  }
}

/** The `limit` of indices to things that the file has not listed yet. */
export const UNKNOWN_COUNT = 2 ** 31 - 1;

const scratch = new Float64Array(1);
