import { firstNonFinite } from '../check.js';
import { isNumbers, type Numbers } from '../io/numbers.js';
import { Printer } from '../io/printer.js';
import { Rows } from './rows.js';

const [COMMA, OPEN, CLOSE] = [44, 91, 93];

/**
 * JSON text in chunks, so that its length has no limit. Typed arrays become arrays, Maps objects, and undefined members
 * are left out. A number that JSON cannot hold is the caller's bug, and throws.
 */
export function serialiseJson(value: unknown): Uint8Array[] {
  const out = new Printer(COMMA);
  print(out, value, '');
  out.line('');
  return out.finish();
}

function print(out: Printer, value: unknown, path: string): void {
  if (value instanceof Rows) printRows(out, value, path);
  else if (isNumbers(value)) printNumbers(out, printable(value, path), 0, value.length);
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

function printable(values: Numbers, path: string): Float64Array | Int32Array {
  if (values instanceof Int32Array) return values;
  const bad = firstNonFinite(values);
  if (bad >= 0) throw new Error(`JSON cannot hold the ${values[bad]} at ${path}/${bad}`);
  return values instanceof Float64Array ? values : new Float64Array(values);
}

function printNumbers(out: Printer, values: Float64Array | Int32Array, from: number, count: number): void {
  out.byte(OPEN);
  if (count > 0) out.list(values, from, count, CLOSE);
  else out.byte(CLOSE);
}

function printRows(out: Printer, rows: Rows, path: string): void {
  const values = printable(rows.values, path);
  out.byte(OPEN);
  for (let row = 0, count = rows.count; row < count; row++) {
    if (row > 0) out.byte(COMMA);
    printNumbers(out, values, rows.start(row), rows.size(row));
  }
  out.byte(CLOSE);
}
