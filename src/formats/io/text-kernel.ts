import { instantiate } from '../../runtime/wasm.js';
import { powerAt, POWERS } from './powers.js';

/** The functions of formats/text-kernel, which says what they do. */
interface Exports {
  memory: { buffer: ArrayBuffer };
  window: { value: number };
  column: { value: number };
  parseRows(length: number, words: number, most: number): number;
  bytesRead(): number;
  takeReals(rows: number, words: number, first: number, width: number): void;
  takeIntegers(rows: number, words: number, first: number, width: number, shift: number, limit: number): number;
  countWords(length: number, before: number): number;
  putReals(rows: number, words: number, first: number, width: number): void;
  putIntegers(rows: number, words: number, first: number, width: number, shift: number): void;
  putCounter(rows: number, words: number, first: number, start: number): void;
  printRows(rows: number, words: number, separator: number, rowEnd: number): number;
}

export interface TextKernel {
  call: Exports;
  window: Uint8Array;
  /** Both are the kernel's `column`. */
  reals: Float64Array;
  integers: Int32Array;
}

let running: TextKernel | undefined;

export const textKernel = (): TextKernel => (running ??= start());

function start(): TextKernel {
  const call = instantiate<Exports>('text', {
    readPower(exponent: number, to: number): void {
      const at = powerAt(exponent);
      new Float64Array(buffer, to, 2).set(POWERS.subarray(at, at + 2));
    },
    printUnusual: (value: number, at: number): number => at + Buffer.from(buffer).write(String(value), at),
  });
  const buffer: ArrayBuffer = call.memory.buffer,
    column = call.column.value;
  const window = new Uint8Array(buffer, call.window.value);
  return { call, window, reals: new Float64Array(buffer, column), integers: new Int32Array(buffer, column) };
}
