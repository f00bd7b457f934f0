import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { Scanner } from '../io/scanner.js';
import { decodeText } from '../io/text.js';

/** How a table is laid out, as its first lines show. */
export interface Layout {
  /** A space stands for any run of blanks. */
  delimiter: string;
  names: string[];
  /** Whether each column holds numbers. */
  numeric: boolean[];
  /** The offset of the first row of numbers. */
  start: number;
}

const MAX_PREAMBLE = 1000;
const LONGEST_UNITS = 10_000;
const NUMBER = /^[+-]?(\d[\d.,' ]*|[.,]\d+|nan|inf|infinity)([ed][+-]?\d+)?$/i;
const isNumber = (cell: string): boolean => NUMBER.test(cell);
/** A damaged number and a spreadsheet's error are not: they are refused where they stand. */
const isText = (cell: string): boolean => /\p{L}/u.test(cell) && !/^(#|n\/?a$)/i.test(cell) && !isNumber(cell);

function splitLine(line: string, delimiter: string): string[] {
  const cell = new RegExp(` *(?:"((?:[^"]|"")*)" *|([^${delimiter}]*))(?:[${delimiter}]|$)`, 'y');
  const text = delimiter === ' ' ? line.replace(/\t/g, ' ').trim() : line;
  const cells: string[] = [];
  for (let match; cell.lastIndex < text.length && (match = cell.exec(text));) {
    cells.push(match[1]?.replaceAll('""', '"') ?? match[2].trim());
  }
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** The delimiter that makes a row of data of this line, if one does. Commas come late: they may be decimal marks. */
function delimiterOf(line: string, header: string | undefined): string | undefined {
  const bare = line.replace(/"[^"]*"/g, '0').trim();
  if (/^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(bare) && header && !/[,;]/.test(header.replace(/"[^"]*"/g, ''))) return ';';
  const marked = [';', '|'].find((mark) => bare.includes(mark));
  const blanksDivide =
    /[^,\s][ \t]+[^,\s]/.test(bare) && bare.split(/\s+/).every((word) => isNumber(word) && !word.endsWith(','));
  const tabbed =
    bare.includes('\t') && !/, *\t|\t *,/.test(bare) && splitLine(line, '\t').every((cell) => !/\d +[\d-]/.test(cell));
  const delimiter = marked ?? (tabbed ? '\t' : bare.includes(',') && !blanksDivide ? ',' : ' ');
  const cells = splitLine(line, delimiter).filter(Boolean);
  const numbers = cells.filter((cell) => isNumber(cell) || isSpreadsheetError(cell)).length;
  // A title may hold a number too; columns of text are believed only under a header that has as many.
  const underHeader = header !== undefined && splitLine(header, delimiter).length === cells.length;
  return numbers > 0 && (numbers === cells.length || (delimiter !== ' ' && (underHeader || 2 * numbers > cells.length)))
    ? delimiter
    : undefined;
}

/** Passes over comments, titles and blank rows. The header is the last line before the numbers that fits them. */
export function findLayout(bytes: Uint8Array, context: Context): Layout | undefined {
  const scanner = new Scanner(bytes);
  const above: string[] = [];
  while (scanner.at < bytes.length && above.length < MAX_PREAMBLE) {
    const start = scanner.at;
    const line = decodeText(scanner.restOfLine(), context);
    if (/^([\s,;|"]*$|"?sep=)/i.test(line)) continue;
    if (isRowOfUnits(line, above.at(-1))) {
      context.warn('not-read', `The row of units under the header is not used: ${quote(line)}.`);
      continue;
    }
    const row = line.replace(/\s#(\s.*)?$/, '');
    const delimiter = isComment(line)
      ? undefined
      : delimiterOf(
          row,
          above.findLast((each) => !isComment(each)),
        );
    if (!delimiter) {
      above.push(line);
      continue;
    }
    const cells = splitLine(row, delimiter);
    const headers = [...above.filter(isComment), ...above.filter((each) => !isComment(each))].map((each) =>
      headerNames(each, delimiter, cells.length),
    );
    const fitting = headers.findLast(
      ({ length }, n) => length === cells.length && (cells.length > 1 || n >= above.filter(isComment).length),
    );
    // Without one that fits, a line that is no comment is the header all the same, and the first row is refused.
    const names = fitting ?? (above.every(isComment) ? cells.map(() => '') : headers[headers.length - 1]);
    return {
      delimiter,
      names,
      numeric: names.map((name, n) => (cells[n] ? !isText(cells[n]) : name !== '')),
      start,
    };
  }
  return undefined;
}

const SYMBOL =
  '(?:[nuµμmcdhkMG]?(?:m|s|g|K|Pa|N|J|W|V|A|T|Hz|mol|rad|bar|[lL])|Nm|°[CF]?|deg ?[CF]?|C|atm|psi|ft|in|lbf?|h|min|sec)';
const POWER = '(?:\\^?-?\\d|[²³])?';
const UNIT = new RegExp(`^(?:\\[.*\\]|\\(.*\\)|[-%1]?|(?:1|${SYMBOL}${POWER})(?:[ */.·(]+${SYMBOL}${POWER}\\)?)*)$`);

/** Whether a line gives a unit, such as Pa or [m/s], for each name in the line above it. */
function isRowOfUnits(line: string, above: string | undefined): boolean {
  if (above === undefined || isComment(above) || isComment(line) || line.length > LONGEST_UNITS) return false;
  const delimiter = [';', '|', '\t', ','].find((mark) => above.includes(mark)) ?? ' ';
  const [names, units] = [splitLine(above, delimiter), splitLine(line, delimiter)];
  // A lone symbol, such as T, is more likely the name of the one column, under a title.
  const isLoneSymbol = units.length === 1 && /^\p{L}$/u.test(units[0]);
  const fits = delimiter === ' ' ? units.length === names.length : units.length <= names.length;
  return (
    fits &&
    !isLoneSymbol &&
    units.some((unit) => unit !== '' && !isNumber(unit)) &&
    units.every((unit) => UNIT.test(unit))
  );
}

/** Such as #N/A or #DIV/0!, which start no comment. */
export const isSpreadsheetError = (text: string): boolean => /^#(N\/A|[A-Z/0]+[!?])/.test(text);

const isComment = (line: string): boolean => /^\s*[#%]/.test(line) && !isSpreadsheetError(line.trimStart());

/** NumPy writes its header as a comment, and often with another delimiter than the rows. */
function headerNames(line: string, delimiter: string, columns: number): string[] {
  const text = line.replace(/^\s*[#%]\s*/, '');
  if (columns === 1 && delimiter === ' ' && !/[,;\t]/.test(text.trim())) return splitLine(text, ';');
  const ways = [delimiter, ...(columns > 1 ? [',', ' '] : [])].map((each) => splitLine(text, each));
  return ways.find(({ length }) => length === columns) ?? ways[0];
}
