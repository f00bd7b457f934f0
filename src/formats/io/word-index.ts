import type { Task, Team } from '../../tasks.js';

export const BLOCK_BYTES = 2 ** 20;
const SPACE = 32;

/** At index b: how many words start before block b of a text. */
export function wordsBeforeBlocks(bytes: Uint8Array, team: Team): number[] {
  let total = 0;
  const counts = team.runTasks(wordCountTask, bytes, Math.ceil(bytes.length / BLOCK_BYTES));
  return [0, ...counts.map((count) => (total += count))];
}

export const wordCountTask: Task<Uint8Array, number> = {
  name: 'word-count',
  run: (bytes, block) => countWords(bytes, BLOCK_BYTES * block, Math.min(bytes.length, BLOCK_BYTES * (block + 1))),
};

/** How many words start from `from` up to `to`. */
export function countWords(bytes: Uint8Array, from: number, to: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let count = 0,
    at = from,
    inWord = from > 0 && bytes[from - 1] > SPACE ? 1 : 0;
  for (; at + 4 <= to; at += 4) {
    const four = view.getInt32(at, true);
    // 1 in each byte that is above a space.
    const marks = ((((four & 0x7f7f7f7f) + 0x5f5f5f5f) | four) >>> 7) & 0x01010101;
    count += Math.imul(marks & ~((marks << 8) | inWord), 0x01010101) >>> 24;
    inWord = marks >>> 24;
  }
  for (; at < to; inWord = bytes[at++] > SPACE ? 1 : 0) if (bytes[at] > SPACE && inWord === 0) count++;
  return count;
}
