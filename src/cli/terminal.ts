import { fstatSync } from 'node:fs';
import { writeAll } from '../operations/output-files.js';

const STDOUT = 1;
const STDERR = 2;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

let barShown = false;

/** A reader that stops early, as `head` does, is no failure. */
function print(descriptor: number, chunks: Uint8Array[]): void {
  try {
    for (const chunk of chunks) writeAll(descriptor, chunk);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}

function clearProgress(): void {
  if (barShown) print(STDERR, [Buffer.from(CLEAR_LINE)]);
  barShown = false;
}

export function printResult(chunks: Uint8Array[]): void {
  clearProgress();
  print(STDOUT, chunks);
}

/** Names from files may be in a line, so control characters are spelt out. */
export const printable = (line: string): string =>
  line.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);

/** One line on standard error. */
export function say(line: string): void {
  clearProgress();
  print(STDERR, [Buffer.from(`${printable(line)}\n`)]);
}

/** Looks at the file first, which spares a piped run the making of Node's stream. */
export const isTerminal = (stream: 'stdout' | 'stderr'): boolean =>
  fstatSync(stream === 'stdout' ? STDOUT : STDERR).isCharacterDevice() && process[stream].isTTY;

/** Draws progress, if standard error is a terminal. */
export function progressBar(): ((stage: string, fraction: number) => void) | undefined {
  if (!isTerminal('stderr') || process.env.TERM === 'dumb') return undefined;
  let drawnAt = 0;
  return (stage, fraction) => {
    if (Date.now() - drawnAt < REDRAW_MS) return;
    drawnAt = Date.now();
    barShown = true;
    const share = Math.min(1, Math.max(0, fraction));
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    print(STDERR, [Buffer.from(`${CLEAR_LINE}[${bar}] ${Math.round(100 * share)}% ${stage}`)]);
  };
}
