// The kernel reads plain numbers several times as fast as `parseDecimal`, which is left with all others.
import { WINDOW_BYTES } from '../text-kernel/sizes.js';
import { type Column, rowBytes } from './table.js';
import { textKernel } from './text-kernel.js';

/** Few rows need no whole window of text. */
const LONGEST_PLAIN_WORD = 64;

/** Reads the rows from `at` on, up to `most`, for as long as they are plain and sound and the window lasts. */
export function readPlainRows(
  bytes: Uint8Array,
  at: number,
  most: number,
  columns: Column[],
): { rows: number; end: number } {
  const { call, window, reals, integers } = textKernel(),
    words = rowBytes(columns, 1, 1);
  const text = bytes.subarray(at, at + Math.min(WINDOW_BYTES, LONGEST_PLAIN_WORD * words * most));
  window.set(text);
  const rows = call.parseRows(text.length, words, most);
  let first = 0;
  for (const column of columns) {
    const { kind, width, shift, limit } = column;
    if (kind === 'real') call.takeReals(rows, words, first, width);
    else if (!call.takeIntegers(rows, words, first, width, shift, limit)) return { rows: 0, end: at };
    store((kind === 'real' ? reals : integers).subarray(0, rows * width), column);
    first += width;
  }
  return { rows, end: rows > 0 ? at + call.bytesRead() : at };
}

function store(numbers: Float64Array | Int32Array, { values, from, width, step }: Column): void {
  if (step === width) return values.set(numbers, from);
  for (let k = 0, at = from; k < numbers.length; at += step)
    for (let i = 0; i < width; i++) values[at + i] = numbers[k++];
}

/** How many words start from `from` up to `to`. */
export function countWords(bytes: Uint8Array, from: number, to: number): number {
  const { call, window } = textKernel();
  let count = 0;
  for (let at = from; at < to; at += WINDOW_BYTES) {
    const text = bytes.subarray(at, Math.min(to, at + WINDOW_BYTES));
    window.set(text);
    count += call.countWords(text.length, at > 0 ? bytes[at - 1] : 0);
  }
  return count;
}
