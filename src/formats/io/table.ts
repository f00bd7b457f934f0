/** Part of each row of a table in a file: `width` numbers, which for row r start at `values[from + r * step]`. */
export interface Column {
  /** A counter has no values: in row r it is `shift + r`. */
  kind: 'int' | 'real' | 'counter';
  values: Int32Array | Float64Array;
  from: number;
  width: number;
  step: number;
  /** The file's integers are this much more than the values. */
  shift: number;
  /** Where it is not negative, values that are read must lie between 0 and this, less 1. */
  limit: number;
}

const column = (
  kind: Column['kind'],
  values: Column['values'],
  from: number,
  width: number,
  step: number,
  shift = 0,
  limit = -1,
): Column => ({ kind, values, from, width, step, shift, limit });

export const reals = (values: Float64Array, width: number, from = 0): Column =>
  column('real', values, from, width, width);

/** One integer a row. Those that are read into doubles may have 53 bits. */
export const ints = (values: Int32Array | Float64Array, from = 0, shift = 0): Column =>
  column('int', values, from, 1, 1, shift);

/** Indices that count from `base` in the file. */
export const indices = (values: Int32Array, from: number, width: number, base: number, limit = -1): Column =>
  column('int', values, from, width, width, base, limit);

/** The same numbers in every row. */
export const constant = (values: Int32Array | Float64Array): Column =>
  column(values instanceof Int32Array ? 'int' : 'real', values, 0, values.length, 0);

export const constantInts = (...values: number[]): Column => constant(Int32Array.from(values));

export const counter = (first: number): Column => column('counter', NO_VALUES, 0, 1, 0, first);

/** The file's number k in a row is the column's number `order[k]`. */
export const permuted = (whole: Column, order?: readonly number[]): Column[] =>
  order?.map((k) => ({ ...whole, from: whole.from + k, width: 1 })) ?? [whole];

/** So many rows from the `first` on, as a table of their own in the same memory. */
export const someRows = (columns: Column[], first: number, rows: number): Column[] =>
  columns.map((whole) => {
    const { kind, values, from, width, step, shift } = whole;
    if (kind === 'counter') return { ...whole, shift: shift + first };
    return {
      ...whole,
      from: 0,
      values: values.subarray(from + first * step, from + (first + rows - 1) * step + width),
    };
  });

export const rowBytes = (columns: Column[], intBytes: number, realBytes: number): number =>
  columns.reduce((sum, { kind, width }) => sum + width * (kind === 'real' ? realBytes : intBytes), 0);

const NO_VALUES = new Int32Array(0);

/** So much of a binary table stays in the cache while it is handled column by column. */
export const BATCH_BYTES = 1 << 15;
