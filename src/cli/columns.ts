import { printable } from './terminal.js';

/** Rows as aligned lines: the first column to the left, and the others to the right. */
export function columns(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, k) => cells.reduce((most, row) => Math.max(most, row[k].length), 0));
  return cells.map((row) =>
    row
      .map((cell, k) => (k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
      .join('  ')
      .trimEnd(),
  );
}

export const count = (value: number): string => value.toLocaleString('en');
