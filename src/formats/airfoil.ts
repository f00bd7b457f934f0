// Airfoil coordinates: a title, then a point on each line, in Selig's order or in Lednicer's.
import { InputError } from '../errors.js';
import { noElements } from '../mesh/elements.js';
import type { Mesh } from '../mesh/mesh.js';
import { headOf, latin1 } from './io/text.js';

/** Fortran programs write a D for the exponent. */
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;
/** A title, a remark or two, and the names of the columns. */
const MOST_HEADER_LINES = 4;
const FEWEST_POINTS = 3;

interface Row {
  line: number;
  /** Absent if the line is not two numbers. */
  pair?: number[];
}

function rowsOf(text: string): Row[] {
  return text
    .replace(/^\xef\xbb\xbf/, '')
    .split(/\r\n?|\n/)
    .flatMap((content, k) => {
      const words = content.replace(/#.*/, '').match(/[^\s,;]+/g);
      if (!words) return [];
      const isPair = words.length === 2 && words.every((word) => NUMBER.test(word));
      return { line: k + 1, pair: isPair ? words.map((word) => Number(word.replace(/d/i, 'e'))) : undefined };
    });
}

/** Whether the file starts as such a table does. A header of `y, x` is left to the reader of CSV, which goes by names. */
export function isAirfoilTable(bytes: Uint8Array): boolean {
  const head = headOf(bytes);
  const rows = rowsOf(head).slice(0, MOST_HEADER_LINES + FEWEST_POINTS);
  const first = rows.findIndex(({ pair }) => pair);
  return (
    first >= 0 &&
    rows.length >= first + FEWEST_POINTS &&
    rows.slice(first).every(({ pair }) => pair) &&
    !/^\W*y\W+x\W*$/im.test(head)
  );
}

/** The points in order round the airfoil, with no cells. */
export function readAirfoil(bytes: Uint8Array): Mesh {
  const rows = rowsOf(latin1(bytes, 0, bytes.length));
  const pairs = rows.slice(rows.findIndex(({ pair }) => pair)).map(({ line, pair }) => {
    if (pair?.every(Number.isFinite)) return pair;
    throw new InputError('malformed-file', `line ${line}: expected the two coordinates of a point`);
  });
  const [[upper, lower], ...rest] = pairs;
  const points = hasCounts(upper, lower, rest) ? [...rest.slice(0, upper).reverse(), ...rest.slice(upper)] : pairs;
  return { dim: 2, points: Float64Array.from(points.flat()), cells: noElements(), facets: noElements() };
}

/** Lednicer's order starts with the numbers of points on the two sides, and lists each side from the leading edge. */
function hasCounts(upper: number, lower: number, rest: number[][]): boolean {
  if (![upper, lower].every((count) => Number.isInteger(count) && count > 1)) return false;
  if (upper + lower === rest.length) return true;
  if (rest.every(([, y]) => Math.abs(y) < lower / 2)) {
    throw new InputError('malformed-file', `the table announces ${upper} and ${lower} points, but has ${rest.length}`);
  }
  return false;
}
