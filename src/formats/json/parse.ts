import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import { trimmed, withRoom } from '../io/growable.js';
import { parseDecimal } from '../io/parse-decimal.js';
import { lineAt } from '../io/scanner.js';
import { decodeText, latin1 } from '../io/text.js';
import { Rows, type Table } from './rows.js';

const [QUOTE, COMMA, POINT, COLON, OPEN, BACKSLASH, CLOSE, OPEN_BRACE, CLOSE_BRACE] = new TextEncoder().encode(
  '",.:[\\]{}',
);
const MAX_DEPTH = 32;
/** Arrays of numbers aside, a request is small. The cap keeps a flood of empty objects from filling the heap. */
const MAX_CONTAINERS = 1_000_000;
const LITERALS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** Parses JSON of any length. Outside `options`, arrays of numbers become typed arrays, and arrays of those Rows. */
export function parseJson(bytes: Uint8Array, context: Context): unknown {
  const parser = new Parser(bytes, context);
  const value = parser.value(0, true);
  if (parser.peek() >= 0) throw parser.unexpected('the end of the text');
  return value;
}

class Parser {
  private at = 0;
  private containers = 0;
  private numbers = new Float64Array(64);
  private inFields = false;
  private used = 0;
  private lastText = '';
  private readonly bytes: Uint8Array;
  private readonly context: Context;

  constructor(bytes: Uint8Array, context: Context) {
    this.bytes = bytes;
    this.context = context;
  }

  peek(): number {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] <= 32) this.at++;
    return this.at < bytes.length ? bytes[this.at] : -1;
  }

  value(depth: number, compact: boolean): unknown {
    const next = this.peek();
    if (next === QUOTE) return this.text();
    if (next === OPEN || next === OPEN_BRACE) {
      if (depth >= MAX_DEPTH) throw this.error(`it is nested more than ${MAX_DEPTH} deep`);
      if (++this.containers > MAX_CONTAINERS)
        throw this.error('it has too many objects and arrays that are not numbers');
      if (next === OPEN_BRACE) return this.object(depth, compact);
      return (compact ? this.table() : undefined) ?? this.array(depth);
    }
    this.used = 0;
    if (this.number()) return this.numbers[0];
    const word = this.word();
    if (!LITERALS.has(word)) throw this.unexpected('a value');
    this.at += word.length;
    return LITERALS.get(word);
  }

  unexpected(expected: string): InputError {
    if (this.peek() < 0) return this.error(`it ends where ${expected} should follow; it is cut off`);
    const word = this.word();
    if (/^-?(NaN|Inf)/i.test(word)) return this.error(`${word} is not a finite number`, 'not-finite');
    return this.error(`expected ${expected}, but found ${quote(word)}`);
  }

  private error(problem: string, code = 'invalid-json'): InputError {
    return new InputError(code, `the JSON at line ${lineAt(this.bytes, this.at)}, offset ${this.at}: ${problem}`);
  }

  private word(): string {
    return /^([\w-]+|.)/s.exec(latin1(this.bytes, this.at, this.at + 20))?.[0] ?? '';
  }

  private accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  private text(): string {
    const { bytes } = this;
    const start = this.at;
    let end = start + 1;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    if (end >= bytes.length) throw this.error('a string is never closed; the text is cut off');
    if (end - start > 1 << 24) throw this.error('a string is longer than 16 MB');
    try {
      const text = JSON.parse(decodeText(bytes.subarray(start, end + 1), this.context)) as string;
      this.at = end + 1;
      // A kind for each cell repeats one string millions of times.
      if (text !== this.lastText) this.lastText = text;
      return this.lastText;
    } catch {
      throw this.error('a string holds a line break or a bad escape');
    }
  }

  private object(depth: number, compact: boolean): object {
    const members = new Map<string, unknown>();
    this.at++;
    if (this.accept(CLOSE_BRACE)) return {};
    do {
      if (this.peek() !== QUOTE) throw this.unexpected('a name in double quotes');
      const key = this.text();
      if (members.has(key)) throw this.error(`the member ${quote(key)} appears twice`);
      if (members.size >= MAX_CONTAINERS) throw this.error('an object has too many members');
      if (!this.accept(COLON)) throw this.unexpected('a colon');
      if (depth === 0) this.inFields = key === 'fields' || key === 'cellFields';
      members.set(key, this.value(depth + 1, compact && (depth > 0 || key !== 'options')));
    } while (this.accept(COMMA));
    if (!this.accept(CLOSE_BRACE)) throw this.unexpected('a comma or }');
    return Object.fromEntries(members);
  }

  private array(depth: number): unknown[] {
    const items: unknown[] = [];
    this.at++;
    if (this.accept(CLOSE)) return items;
    do {
      if (items.length >= 1 << 25) throw this.error('an array that is not all numbers is too long');
      items.push(this.value(depth + 1, false));
    } while (this.accept(COMMA));
    if (!this.accept(CLOSE)) throw this.unexpected('a comma or ]');
    return items;
  }

  /** Reads numbers, rows of numbers or square matrices. On anything else it goes back, and gives nothing. */
  private table(): Table | undefined {
    const start = this.at;
    let levels = 0;
    while (levels < 3 && this.accept(OPEN)) levels++;
    this.at = start;
    this.used = 0;
    const rows = levels > 1 ? this.rows(levels === 3) : undefined;
    if (rows ?? (levels === 1 && this.numberList())) return rows ?? this.numbers.slice(0, this.used);
    // A fault deep in a long table is better told here than by building an array for each row before it.
    if (this.used > 100_000) throw this.unexpected('numbers laid out like those before');
    this.at = start;
    return undefined;
  }

  private rows(matrices: boolean): Rows | undefined {
    let offsets = new Int32Array(64);
    let count = 0;
    this.accept(OPEN);
    do {
      if (!(matrices ? this.matrix() : this.numberList())) return undefined;
      offsets = withRoom(offsets, count + 2);
      offsets[++count] = this.used;
    } while (this.accept(COMMA));
    if (!this.accept(CLOSE)) return undefined;
    return Object.assign(new Rows(this.numbers.slice(0, this.used), trimmed(offsets, count + 1)), { matrices });
  }

  private matrix(): boolean {
    const start = this.used;
    let [lines, size] = [0, 0];
    if (!this.accept(OPEN)) return false;
    do {
      if (!this.numberList()) return false;
      size ||= this.used - start;
      if (this.used - start !== ++lines * size) return false;
    } while (this.accept(COMMA));
    return lines === size && this.accept(CLOSE);
  }

  private numberList(): boolean {
    if (!this.accept(OPEN)) return false;
    do if (!this.number()) return false;
    while (this.accept(COMMA));
    return this.accept(CLOSE);
  }

  private number(): boolean {
    this.peek();
    if (this.used === this.numbers.length) this.numbers = withRoom(this.numbers, this.used + 1);
    const end = parseDecimal(this.bytes, this.at, POINT, this.numbers, this.used);
    if (end === this.at) return this.inFields && this.gap();
    this.at = end;
    this.used++;
    return true;
  }

  /** In a field, null stands for NaN. */
  private gap(): boolean {
    if (String.fromCharCode(...this.bytes.subarray(this.at, this.at + 4)) !== 'null') return false;
    this.at += 4;
    this.numbers[this.used++] = NaN;
    return true;
  }
}
