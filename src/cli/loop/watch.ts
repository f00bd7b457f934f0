// The figures that a loop prints, and the rule by which it ends.
import { readFileSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { quote } from '../../words.js';

/** Two meshes of one size differ by chance alone. So the cycles that are compared must span this ratio of counts. */
const LEAST_REFINEMENT = 1.3;
const LEAST_CYCLES = 3;

export interface Watched {
  column: string;
  tolerance?: number;
}

/** What is kept of a finished cycle. */
export interface CycleRecord {
  /** The count that was asked for; none for the first mesh. */
  asked?: number;
  vertices?: number;
  figures: Record<string, number>;
  converged?: boolean;
  seconds: number;
}

/** The last row of a CSV file, by its columns' names. */
export function lastRow(path: string): Record<string, number> {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(',').map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')));
  return Object.fromEntries(rows[0].map((name, k) => [name, Number(rows.at(-1)![k])]));
}

export function figuresOf(row: Record<string, number>, watched: Watched[], path: string): Record<string, number> {
  return Object.fromEntries(
    watched.map(({ column }) => {
      if (Object.hasOwn(row, column)) return [column, row[column]];
      throw new InputError(
        'unknown-column',
        `${path} has no column ${quote(column)}. It has ${Object.keys(row).map(quote).join(', ')}.`,
      );
    }),
  );
}

/** Whether each figure with a tolerance has kept within it over the last adapted meshes, back to a clearly coarser one. */
export function hasSettled(records: CycleRecord[], watched: Watched[]): boolean {
  const judged = watched.filter(({ tolerance }) => tolerance !== undefined),
    last = records.at(-1)!.asked ?? 0;
  const from = records.findLastIndex(
    ({ asked = Infinity }, k) => asked * LEAST_REFINEMENT <= last && k <= records.length - LEAST_CYCLES,
  );
  if (judged.length === 0 || from < 0) return false;
  return judged.every(({ column, tolerance }) => {
    const values = records.slice(from).map(({ figures }) => figures[column]);
    return Math.max(...values) - Math.min(...values) <= tolerance!;
  });
}
