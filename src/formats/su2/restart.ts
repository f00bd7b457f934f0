import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import type { Columns } from '../columns.js';
import { readCsv } from '../csv/read.js';
import { Cursor } from '../io/cursor.js';
import { asReals, typedNumbers } from '../io/numbers.js';
import { Printer } from '../io/printer.js';
import { decodeText } from '../io/text.js';

/** "SU2" in hexadecimal digits, read as a decimal number. */
const MAGIC = 535532;
const NAME_BYTES = 33;

function openRestart(bytes: Uint8Array): Cursor | undefined {
  const cursors =
    bytes.length < 4 ? [] : [true, false].map((littleEndian) => Object.assign(new Cursor(bytes), { littleEndian }));
  return cursors.find((cursor) => cursor.int() === MAGIC);
}

export const isRestart = (bytes: Uint8Array): boolean => openRestart(bytes) !== undefined;

/** What follows the values, such as the iteration and the angle of attack, is the solver's own. */
export function readRestart(bytes: Uint8Array, context: Context): Columns {
  const cursor = openRestart(bytes);
  // Older versions give their text restarts the same extension.
  if (!cursor) return readCsv(bytes, context);
  const width = cursor.count(8);
  const rows = cursor.count(2 * width);
  if (width === 0) throw cursor.error('the restart has no fields');
  cursor.advance(8);
  const names = Array.from({ length: width }, () => {
    const slot = cursor.take(NAME_BYTES);
    const name = slot.includes(0) ? slot.subarray(0, slot.indexOf(0)) : slot;
    return decodeText(name, context)
      .trim()
      .replace(/^"(.*)"$/, '$1');
  });
  return { names, values: asReals(typedNumbers(cursor.take(8 * width * rows), 'f8', cursor.littleEndian)) };
}

export function writeRestart({ names, values }: Columns, context: Context): Uint8Array[] {
  const out = new Printer();
  out.bytes(Int32Array.of(MAGIC, names.length, values.length / names.length, 0, 0));
  for (const name of names) {
    const slot = new Uint8Array(NAME_BYTES);
    const { read } = new TextEncoder().encodeInto(name, slot.subarray(0, -1));
    if (read < name.length) context.warn('name-changed', `The name ${quote(name)} is cut to ${NAME_BYTES - 1} bytes.`);
    out.bytes(slot);
  }
  out.bytes(values);
  return out.finish();
}
