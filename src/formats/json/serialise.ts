import type { Team } from '../../runtime/tasks.js';
import { firstNonFinite } from '../check.js';
import { isNumbers, type Numbers } from '../io/numbers.js';
import { Printer } from '../io/printer.js';
import { type Column, indices, reals } from '../io/table.js';
import { Rows, type Table, valuesOf } from './rows.js';

const [COMMA, OPEN, CLOSE] = [44, 91, 93];

/**
 * JSON text in chunks, so that its length has no limit. Typed arrays become arrays, Maps objects, and undefined members
 * are left out. NaN in a field is null. Any other number that JSON cannot hold is the caller's bug, and throws.
 */
export function serialiseJson(value: unknown, team?: Team): Uint8Array[] {
  const out = new Printer(COMMA, undefined, team);
  print(out, value, '');
  out.line('');
  return out.finish();
}

function print(out: Printer, value: unknown, path: string): void {
  if (hasGaps(value, path)) printWithGaps(out, value);
  else if (value instanceof Rows) printRows(out, value, path);
  else if (isNumbers(value)) printNumbers(out, printable(value, path));
  else if (Array.isArray(value)) {
    out.byte(OPEN);
    for (let k = 0; k < value.length; k++) {
      if (k > 0) out.byte(COMMA);
      print(out, value[k], path);
    }
    out.byte(CLOSE);
  } else if (typeof value === 'object' && value !== null) {
    const entries = value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
    out.text('{');
    entries
      .filter(([, member]) => member !== undefined)
      .forEach(([key, member], k) => {
        out.text(`${k > 0 ? ',' : ''}${JSON.stringify(String(key))}:`);
        print(out, member, `${path}/${String(key)}`);
      });
    out.text('}');
  } else if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) {
    throw new Error(`JSON cannot hold the ${value} in ${path}`);
  } else out.text(JSON.stringify(value));
}

const FIELD_PATH = /^\/(fields|cellFields)\//;

const hasGaps = (value: unknown, path: string): value is Table =>
  (value instanceof Rows || isNumbers(value)) && FIELD_PATH.test(path) && valuesOf(value).includes(NaN);

/** JSON.stringify writes NaN as null. */
function printWithGaps(out: Printer, table: Table): void {
  const rows = table instanceof Rows ? table.toArrays() : table;
  out.byte(OPEN);
  rows.forEach((row, k) => out.text(`${k > 0 ? ',' : ''}${JSON.stringify(row)}`));
  out.byte(CLOSE);
}

function printable(values: Numbers, path: string): Float64Array | Int32Array {
  if (values instanceof Int32Array) return values;
  const bad = firstNonFinite(values);
  if (bad >= 0) throw new Error(`JSON cannot hold the ${values[bad]} at ${path}/${bad}`);
  return values instanceof Float64Array ? values : new Float64Array(values);
}

const columnOf = (values: Float64Array | Int32Array, from: number, width: number): Column =>
  values instanceof Int32Array ? indices(values, from, width, 0) : reals(values, width, from);

function printNumbers(out: Printer, values: Float64Array | Int32Array): void {
  out.byte(OPEN);
  out.table(values.length, [columnOf(values, 0, 1)], ',');
  if (values.length > 0) out.drop(1);
  out.byte(CLOSE);
}

function printRows(out: Printer, rows: Rows, path: string): void {
  const values = printable(rows.values, path),
    { count } = rows;
  out.text(count > 0 ? '[[' : '[');
  for (let first = 0, end; first < count; first = end) {
    end = rows.offsets ? first + 1 : count;
    while (end < count && rows.size(end) === rows.size(first)) end++;
    out.table(end - first, [columnOf(values, rows.start(first), rows.size(first))], '],[');
  }
  if (count > 0) out.drop(2);
  out.byte(CLOSE);
}
