import { NUMBER_BYTES, WINDOW_BYTES } from '../text-kernel/sizes.js';
import { jobArray, type Task, type Team } from '../../runtime/tasks.js';
import { type Column, rowBytes, someRows } from './table.js';
import { type TextKernel, textKernel } from './text-kernel.js';

const WINDOW_NUMBERS = WINDOW_BYTES / NUMBER_BYTES;
const WINDOWS_PER_JOB = 4;
const JOB_BYTES = WINDOWS_PER_JOB * WINDOW_BYTES;
/** Threads print this many jobs at a time into the same memory, so that a file is never held whole. */
const JOBS_AT_ONCE = 24;

/** Gets the pieces of a file in turn. Their memory is used again once it returns. */
export type ByteSink = (bytes: Uint8Array) => void;

export interface TextTable {
  rows: number;
  columns: Column[];
  separator: number;
  /** Follows each row in place of the separator, and has up to four characters. */
  rowEnd: string;
}

const rowsInWindow = (columns: Column[]): number => Math.floor(WINDOW_NUMBERS / Math.max(1, rowBytes(columns, 1, 1)));

export const fitsWindow = (columns: Column[]): boolean => rowsInWindow(columns) > 0;

/** Each row must fit the kernel's window. */
export function printTable(table: TextTable, team: Team, sink: ByteSink): void {
  const jobRows = WINDOWS_PER_JOB * rowsInWindow(table.columns),
    atOnce = JOBS_AT_ONCE * jobRows;
  if (team.threads < 2 || table.rows < atOnce) return printRows(table, sink);
  const text = jobArray(team, Uint8Array, JOBS_AT_ONCE * JOB_BYTES);
  for (let first = 0; first < table.rows; first += atOnce) {
    const part = partOf(table, first, atOnce);
    const lengths = team.runTasks(printTask, { table: part, jobRows, text }, Math.ceil(part.rows / jobRows));
    lengths.forEach((length, job) => sink(text.subarray(JOB_BYTES * job, JOB_BYTES * job + length)));
  }
}

/** Returns how many bytes it wrote. */
export const printTask: Task<{ table: TextTable; jobRows: number; text: Uint8Array }, number> = {
  name: 'print',
  run({ table, jobRows, text }, job) {
    let length = 0;
    printRows(partOf(table, jobRows * job, jobRows), (piece) => {
      text.set(piece, JOB_BYTES * job + length);
      length += piece.length;
    });
    return length;
  },
};

function partOf(table: TextTable, first: number, most: number): TextTable {
  const rows = Math.min(most, table.rows - first);
  return { ...table, rows, columns: someRows(table.columns, first, rows) };
}

function printRows({ rows, columns, separator, rowEnd }: TextTable, sink: ByteSink): void {
  const kernel = textKernel(),
    words = rowBytes(columns, 1, 1),
    batch = rowsInWindow(columns);
  const ending = [...rowEnd].reduceRight((packed, character) => (packed << 8) | character.charCodeAt(0), 0);
  for (let row = 0; row < rows; row += batch) {
    const count = Math.min(batch, rows - row);
    let first = 0;
    for (const column of columns) {
      putColumn(kernel, column, row, count, words, first);
      first += column.width;
    }
    sink(kernel.window.subarray(0, kernel.call.printRows(count, words, separator, ending)));
  }
}

function putColumn(
  { call, reals, integers }: TextKernel,
  column: Column,
  row: number,
  rows: number,
  words: number,
  first: number,
): void {
  const { kind, values, from, width, step, shift } = column;
  if (kind === 'counter') return call.putCounter(rows, words, first, shift + row);
  const to = kind === 'real' ? reals : integers,
    start = from + row * step;
  if (step === width) to.set(values.subarray(start, start + rows * width));
  else
    for (let k = 0, at = start; k < rows * width; at += step) for (let i = 0; i < width; i++) to[k++] = values[at + i];
  if (kind === 'real') call.putReals(rows, words, first, width);
  else call.putIntegers(rows, words, first, width, shift);
}
