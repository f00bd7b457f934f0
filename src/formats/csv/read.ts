import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import type { Columns } from '../columns.js';
import { trimmed, withRoom } from '../io/growable.js';
import { parseDecimal } from '../io/parse-decimal.js';
import { lineAt, Scanner } from '../io/scanner.js';
import { asBuffer, latin1, quoteAll } from '../io/text.js';
import { findLayout, isSpreadsheetError, type Layout } from './layout.js';

const [TAB, LF, CR, SPACE, QUOTE, HASH, PERCENT, COMMA, POINT] = new TextEncoder().encode('\t\n\r "#%,.');

export function readCsv(bytes: Uint8Array, context: Context): Columns {
  const layout = findLayout(bytes, context);
  if (!layout) throw new InputError('malformed-file', 'the table has no row of numbers');
  const { names, numeric } = layout;
  const texts = names.filter((name, column) => name && !numeric[column]);
  if (texts.length > 0) context.warn('not-read', `These columns hold text, and are not used: ${quoteAll(texts)}.`);
  if (!numeric.includes(true)) throw new InputError('malformed-file', 'the table has no column of numbers');
  return { names: names.filter((_, column) => numeric[column]), values: new RowReader(bytes, layout).readAll(context) };
}

class RowReader {
  private values = new Float64Array(1024);
  private used = 0;
  /** The decimal mark, once a number has shown one. */
  private mark = 0;
  /** Where the first number with a comma stands, and whether each such comma could be dividing thousands. */
  private firstComma = -1;
  private mayBeThousands = true;
  private readonly scanner: Scanner;
  private readonly layout: Layout;
  private readonly delimiter: number;

  constructor(bytes: Uint8Array, layout: Layout) {
    this.scanner = Object.assign(new Scanner(bytes), { at: layout.start });
    this.layout = layout;
    this.delimiter = layout.delimiter.charCodeAt(0);
  }

  readAll(context: Context): Float64Array {
    const { scanner } = this;
    for (; scanner.at < scanner.bytes.length; scanner.skipLine()) if (this.isDataRow()) this.readRow();
    if (this.firstComma >= 0 && this.mayBeThousands) {
      const doubt = `${this.commaNumber()} may have a decimal comma or a thousands separator`;
      if (this.delimiter === COMMA) throw new InputError('malformed-file', `${doubt}; save the numbers without commas`);
      context.warn('decimal-comma-assumed', `At ${doubt}. It is taken for a decimal comma.`);
    }
    return trimmed(this.values, this.used);
  }

  /** Not an empty row, a comment, or one of the NAME= value lines that end SU2's files. */
  private isDataRow(): boolean {
    const { bytes } = this.scanner;
    const at = this.afterEmptyCells();
    if (this.endsRow(at) || bytes[at] === PERCENT) return false;
    return bytes[at] < 65 || !/^\w+ ?=/.test(latin1(bytes, at, at + 40));
  }

  private afterEmptyCells(): number {
    const { bytes } = this.scanner;
    let { at } = this.scanner;
    while (!this.endsRow(at) && (bytes[at] <= SPACE || bytes[at] === this.delimiter || bytes[at] === QUOTE)) at++;
    return at;
  }

  private endsRow(at: number): boolean {
    const { bytes } = this.scanner;
    if (at >= bytes.length || bytes[at] === LF || bytes[at] === CR) return true;
    return bytes[at] === HASH && !isSpreadsheetError(latin1(bytes, at, at + 10));
  }

  private skipBlanks(at: number): number {
    const { bytes } = this.scanner;
    while (at < bytes.length && (bytes[at] === SPACE || (bytes[at] === TAB && this.delimiter !== TAB))) at++;
    return at;
  }

  private readRow(): void {
    const { scanner, delimiter } = this;
    const { numeric } = this.layout;
    if (this.used + numeric.length > this.values.length)
      this.values = withRoom(this.values, this.used + numeric.length);
    for (let column = 0; column < numeric.length; column++) {
      scanner.at = this.skipBlanks(scanner.at);
      const end = numeric[column] ? this.readNumber(column) : this.skipText(column);
      scanner.at = scanner.bytes[end] === delimiter ? end + 1 : end;
    }
    if (!this.endsRow(this.afterEmptyCells()))
      throw scanner.error(`the row has more than the table's ${numeric.length} columns`);
  }

  private readNumber(column: number): number {
    const { scanner, delimiter } = this;
    const { bytes } = scanner;
    const quoted = bytes[scanner.at] === QUOTE;
    const start = quoted ? this.skipBlanks(scanner.at + 1) : scanner.at;
    if (this.mark === 0) this.findMark(start, quoted);
    const mark = this.mark === COMMA && (quoted || delimiter !== COMMA) ? COMMA : POINT;
    let digitsEnd = parseDecimal(bytes, start, mark, this.values, this.used++);
    const nan = digitsEnd === start && /^[+-]?nan/i.exec(latin1(bytes, start, start + 4));
    if (nan) [this.values[this.used - 1], digitsEnd] = [NaN, start + nan[0].length];
    let end = this.skipBlanks(digitsEnd);
    if (quoted) end = bytes[end] === QUOTE ? this.skipBlanks(end + 1) : start;
    const divided = bytes[end] === delimiter || this.endsRow(end) || (delimiter === SPACE && end > digitsEnd);
    if (digitsEnd === start || !divided) throw this.notANumber(column);
    if (this.mark === COMMA) this.watchCommas(start, digitsEnd, mark);
    return end;
  }

  private watchCommas(start: number, end: number, mark: number): void {
    if (mark === COMMA && !this.mayBeThousands) return;
    const text = latin1(this.scanner.bytes, start, end);
    if (text.includes('.')) {
      const other = `${this.commaNumber()} has a comma; use one decimal mark throughout, and no thousands separators`;
      throw this.scanner.error(`${quote(text)} has a decimal point, but at ${other}`);
    }
    if (!text.includes(',')) return;
    if (this.firstComma < 0) this.firstComma = start;
    this.mayBeThousands &&= /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);
  }

  private commaNumber(): string {
    const { bytes } = this.scanner;
    const [text] = /^[+-]?\d*,?\d*/.exec(latin1(bytes, this.firstComma, this.firstComma + 40))!;
    return `line ${lineAt(bytes, this.firstComma)}, ${quote(text)}`;
  }

  private findMark(start: number, quoted: boolean): void {
    const { bytes } = this.scanner;
    let at = bytes[start] === 43 || bytes[start] === 45 ? start + 1 : start;
    while ((bytes[at] - 48) >>> 0 <= 9 && at < bytes.length) at++;
    if (bytes[at] === POINT || (bytes[at] === COMMA && (quoted || this.delimiter !== COMMA))) this.mark = bytes[at];
  }

  /** A number among text more likely means that the first row has a fault. */
  private skipText(column: number): number {
    const { scanner } = this;
    const end = this.cellEnd();
    if (end === scanner.at || parseDecimal(scanner.bytes, scanner.at, POINT, this.values, this.used) < end) return end;
    throw scanner.error(
      `column ${quote(this.layout.names[column])} has a number here, but none at line ${lineAt(scanner.bytes, this.layout.start)}`,
    );
  }

  private cellEnd(): number {
    const { bytes } = this.scanner;
    let { at } = this.scanner;
    for (
      let quoted = false;
      at < bytes.length && (quoted || !(bytes[at] === this.delimiter || bytes[at] === LF || bytes[at] === CR));
      at++
    ) {
      if (bytes[at] === QUOTE) quoted = !quoted;
    }
    return at;
  }

  private notANumber(column: number): InputError {
    const { scanner } = this;
    const cell = asBuffer(scanner.bytes).toString('utf8', scanner.at, Math.min(this.cellEnd(), scanner.at + 60));
    const place = `column ${this.layout.names[column] ? quote(this.layout.names[column]) : column + 1}`;
    if (!cell) return scanner.error(`${place} has no value`);
    if (/^"?[+-]?inf/i.test(cell))
      return scanner.error(`${place} is ${quote(cell)}, not a finite number`, 'not-finite');
    const hint = /^"?[+-]?[\d.,' \u00a0\u202f]+"?$/.test(cell)
      ? '; use one decimal mark throughout, and no thousands separators'
      : '';
    return scanner.error(`${place} is ${quote(cell)}, not a number${hint}`);
  }
}
