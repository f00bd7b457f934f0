import type { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import { parseDecimal } from './parse-decimal.js';
import { readPlainRows } from './plain-rows.js';
import { Source } from './source.js';
import { type Column, someRows } from './table.js';
import { asBuffer, latin1 } from './text.js';

const [LF, CR, SPACE, POINT, ZERO] = [10, 13, 32, 46, 48];
const MAX_WORD = 4096;
const FEW_ROWS = 16;

export function lineAt(bytes: Uint8Array, at: number): number {
  let line = 1;
  for (let k = 0; k < at && k < bytes.length; k++) {
    if (bytes[k] === LF || (bytes[k] === CR && bytes[k + 1] !== LF)) line++;
  }
  return line;
}

/** Reads words and numbers straight from the bytes of a text. Lines end in LF, CRLF or CR. */
export class Scanner extends Source {
  protected readonly numberBytes = 2;
  private readonly comment: number;

  /** `comment` is the character that starts a comment, if the format has one. */
  constructor(bytes: Uint8Array, comment = '') {
    super(bytes);
    this.comment = comment ? comment.charCodeAt(0) : -1;
  }

  place(): string {
    return `line ${lineAt(this.bytes, this.at)}`;
  }

  /** Moves over blanks, line ends and comments, and gives the next byte: -1 at the end. */
  peek(): number {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= SPACE) continue;
      if (byte === this.comment) at = this.lineEnd(at);
      else {
        this.at = at;
        return byte;
      }
    }
    this.at = bytes.length;
    return -1;
  }

  atEnd(): boolean {
    return this.peek() < 0;
  }

  atLetter(): boolean {
    return ((this.peek() | 32) - 97) >>> 0 < 26;
  }

  /** Whether a word or a number is left on this line. */
  moreOnLine(): boolean {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > SPACE) return byte !== this.comment;
      if (byte === LF || byte === CR) break;
    }
    return false;
  }

  /** How many words are left on the next line that has any. */
  wordsOnLine(): number {
    this.peek();
    const start = this.at;
    let words = 0;
    for (; this.moreOnLine(); words++) this.skipWord();
    this.at = start;
    return words;
  }

  /** Moves to the start of the next line. */
  skipLine(): void {
    const { bytes } = this;
    const end = this.lineEnd(this.at);
    this.at = Math.min(
      bytes.length,
      end + (end + 1 < bytes.length && bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1),
    );
  }

  /** The rest of this line, comments and all; moves to the start of the next. */
  restOfLine(): Uint8Array {
    const line = this.bytes.subarray(this.at, this.lineEnd(this.at));
    if (line.length > 1 << 20) throw this.error('the line is longer than a megabyte');
    this.skipLine();
    return line;
  }

  skipWord(): void {
    const { bytes } = this;
    this.peek();
    while (this.at < bytes.length && bytes[this.at] > SPACE && bytes[this.at] !== this.comment) this.at++;
  }

  /** The next word, one character a byte; empty at the end. */
  word(): string {
    this.peek();
    const start = this.at;
    this.skipWord();
    return latin1(this.bytes, start, Math.min(this.at, start + MAX_WORD));
  }

  peekWord(): string {
    const start = this.at;
    const word = this.word();
    this.at = start;
    return word;
  }

  /** Moves to the next occurrence of `text`, if there is one. */
  seek(text: string): boolean {
    const found = asBuffer(this.bytes).indexOf(text, this.at, 'latin1');
    if (found >= 0) this.at = found;
    return found >= 0;
  }

  override table(rows: number, columns: Column[]): void {
    if (rows < FEW_ROWS) return super.table(rows, columns);
    for (let row = 0; row < rows;) {
      const plain = readPlainRows(this.bytes, this.at, rows - row, someRows(columns, row, rows - row));
      this.at = plain.end;
      row += plain.rows;
      if (plain.rows >= FEW_ROWS) continue;
      // Where it stops so soon it will stop again, so a longer stretch is read word by word.
      const count = Math.min(rows - row, FEW_ROWS * FEW_ROWS);
      super.table(count, someRows(columns, row, count));
      row += count;
    }
  }

  int(wide = false): number {
    const { bytes } = this;
    const last = bytes.length - 1;
    let at = this.at;
    while (at < last && bytes[at] <= SPACE) at++;
    const start = at;
    let value = 0;
    for (; at < last; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) {
        if (digit > SPACE - ZERO || at - start > 9) break;
        this.at = at;
        return value;
      }
      value = (Math.imul(value, 10) + digit) | 0;
    }
    return this.unusualInt(wide);
  }

  reals(out: Float64Array, from: number, count: number): void {
    const { bytes } = this;
    for (let k = from; k < from + count; k++) {
      this.peek();
      const end = parseDecimal(bytes, this.at, POINT, out, k);
      if (end === this.at || (end < bytes.length && bytes[end] > SPACE && bytes[end] !== this.comment)) {
        out[k] = this.nonFinite();
      } else this.at = end;
    }
  }

  unexpected(expected: string): InputError {
    if (this.atEnd()) return this.cutOff(expected);
    const word = Buffer.from(this.peekWord(), 'latin1').toString();
    return this.error(`expected ${expected}, but found ${quote(word)}${hintFor(word)}`);
  }

  /** Signed, long, after a comment, or written as a real. */
  private unusualInt(wide: boolean): number {
    this.peek();
    const start = this.at;
    const value = this.atLetter() || this.atEnd() ? NaN : this.real();
    if (value === (value | 0)) return value | 0;
    if (wide && Number.isSafeInteger(value)) return value;
    this.at = start;
    throw this.unexpected(Number.isInteger(value) ? 'an integer of at most 32 bits' : 'an integer');
  }

  /** These are read, so that the check of the whole can name the field and the vertex. */
  private nonFinite(): number {
    if (!/^[+-]?(nan(\(\w*\))?|inf(inity)?)$/i.test(this.peekWord())) throw this.unexpected('a number');
    const word = this.word();
    return /nan/i.test(word) ? NaN : word.startsWith('-') ? -Infinity : Infinity;
  }

  private lineEnd(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    return at;
  }
}

function hintFor(word: string): string {
  if (/^[+-]?\d*,\d/.test(word)) return '; this format takes a decimal point, and no commas';
  if (/^[a-z$]{3}/i.test(word)) return '; the count before it may be too high';
  const foreign = /[\u00a0-\ufffc]/.exec(word)?.[0].charCodeAt(0);
  return foreign ? `, with the character U+${foreign.toString(16).toUpperCase().padStart(4, '0')}` : '';
}
