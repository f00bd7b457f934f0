import { InputError } from '../../errors.js';
import { isShared } from '../../math/arrays.js';
import type { Task, Team } from '../../runtime/tasks.js';
import { countWords } from './plain-rows.js';
import { Scanner } from './scanner.js';
import { type Column, rowBytes, someRows } from './table.js';
import { asBuffer } from './text.js';

const BLOCK_BYTES = 2 ** 20;
const LEAST_WORDS = 2 ** 18;

/** Some rows of a table, which begin after `skip` words from byte `at` on. */
interface Slice {
  at: number;
  skip: number;
  firstRow: number;
}

/** Reads large tables on several threads, if the text and the columns are in shared memory. */
export class TeamScanner extends Scanner {
  private readonly team: Team;
  private readonly commentMark: string;
  private wordsBefore?: number[];

  constructor(bytes: Uint8Array, comment: string, team: Team) {
    super(bytes, comment);
    this.commentMark = comment;
    this.team = team;
  }

  override table(rows: number, columns: Column[]): void {
    const { bytes, commentMark } = this,
      words = rowBytes(columns, 1, 1);
    const shared = isShared(bytes) && columns.every(({ values, step }) => step === 0 || isShared(values));
    if (shared && rows * words >= LEAST_WORDS) {
      const slices = this.cut(rows, words);
      const ends = this.team.runTasks(sliceTask, { bytes, commentMark, rows, columns, slices }, slices.length);
      // After a fault it is all read again in order, to name the first.
      if (!ends.includes(undefined)) return void (this.at = ends.at(-1)!);
    }
    super.table(rows, columns);
  }

  /** At the blocks before the next comment, whose words are no numbers. */
  private cut(rows: number, words: number): Slice[] {
    const { bytes, at } = this;
    const before = (this.wordsBefore ??= wordsBeforeBlocks(bytes, this.team));
    const comment = asBuffer(bytes).indexOf(this.commentMark.charCodeAt(0), at),
      end = comment < 0 ? bytes.length : comment;
    const next = Math.ceil(at / BLOCK_BYTES),
      slices = [{ at, skip: 0, firstRow: 0 }];
    if (BLOCK_BYTES * next >= end) return slices;
    const beforeTable = before[next] - countWords(bytes, at, BLOCK_BYTES * next);
    for (let block = next; BLOCK_BYTES * block < end; block++) {
      const passed = before[block] - beforeTable,
        firstRow = Math.ceil(passed / words);
      if (firstRow >= rows) break;
      let start = BLOCK_BYTES * block;
      while (bytes[start - 1] > 32 && bytes[start] > 32 && start < end) start++;
      slices.push({ at: start, skip: firstRow * words - passed, firstRow });
    }
    return slices;
  }
}

/** At index b: how many words start before block b. */
function wordsBeforeBlocks(bytes: Uint8Array, team: Team): number[] {
  let total = 0;
  const counts = team.runTasks(wordCountTask, bytes, Math.ceil(bytes.length / BLOCK_BYTES));
  return [0, ...counts.map((count) => (total += count))];
}

export const wordCountTask: Task<Uint8Array, number> = {
  name: 'word-count',
  run: (bytes, block) => countWords(bytes, BLOCK_BYTES * block, Math.min(bytes.length, BLOCK_BYTES * (block + 1))),
};

interface SliceJobs {
  bytes: Uint8Array;
  commentMark: string;
  rows: number;
  columns: Column[];
  slices: Slice[];
}

/** Returns where the slice ends, unless it has a fault. */
export const sliceTask: Task<SliceJobs, number | undefined> = {
  name: 'slice',
  run({ bytes, commentMark, rows, columns, slices }, job) {
    const { at, skip, firstRow } = slices[job],
      count = (slices[job + 1]?.firstRow ?? rows) - firstRow;
    const scanner = new Scanner(bytes, commentMark);
    scanner.at = at;
    for (let word = 0; word < skip; word++) scanner.skipWord();
    try {
      scanner.table(count, someRows(columns, firstRow, count));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return scanner.at;
  },
};
