// An input file is a list of cards: a line that starts with a star and a keyword, and then lines of data.
import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { within } from '../check.js';
import type { InputFile } from '../format.js';
import { Scanner } from '../io/scanner.js';
import { asBuffer, decodeText } from '../io/text.js';
import { inflatedTooLarge } from '../io/unwrap.js';
import { linkedFile } from '../links.js';

const [LF, CR, SPACE, STAR, COMMA] = [10, 13, 32, 42, 44];
/** Files that include more, or deeper, include themselves. */
const [MOST_INCLUDES, MOST_DEPTH] = [10_000, 16];

/** Some lines of a file, up to the end of `bytes`. */
interface Stretch {
  /** Of an included file. */
  fileName?: string;
  bytes: Uint8Array;
  from: number;
}

export class Card {
  /** In capitals, without blanks. So are the names of parameters. */
  readonly keyword: string;
  readonly parameters: Map<string, string>;
  readonly data: Stretch[] = [];
  private readonly heading: Stretch;
  private readonly context: Context;

  constructor(line: string, heading: Stretch, context: Context) {
    const [keyword = '', ...parameters] = fieldsOf(line);
    this.keyword = folded(keyword);
    this.parameters = new Map(
      parameters.map((parameter) => {
        const [, name, value = ''] = /^([^=]*)(?:=(.*))?$/s.exec(parameter)!;
        return [folded(name), unquoted(value)];
      }),
    );
    [this.heading, this.context] = [heading, context];
  }

  error(problem: string, code?: string): InputError {
    const { fileName, bytes, from } = this.heading;
    const error = Object.assign(new Scanner(bytes), { at: from, section: `*${this.keyword.slice(0, 40)}` }).error(
      problem,
      code,
    );
    return fileName ? new InputError(error.code, `${quote(fileName)}: ${error.message}`) : error;
  }

  required(parameter: string): string {
    const value = this.parameters.get(parameter);
    if (!value) throw this.error(`it lacks ${parameter}=`);
    return value;
  }

  /** For lines of numbers. `readRow` is called until they are used up. */
  readNumbers(readRow: (scanner: Scanner) => void): void {
    this.readEach((scanner) => {
      while (!scanner.atEnd()) readRow(scanner);
    }, true);
  }

  /** For lines that may hold names. */
  rows(): string[][] {
    const rows: string[][] = [];
    this.readEach((scanner) => {
      while (!scanner.atEnd()) rows.push(fieldsOf(decodeText(scanner.restOfLine(), this.context)).map(unquoted));
    }, false);
    return rows;
  }

  private readEach(read: (scanner: Scanner) => void, numbers: boolean): void {
    for (const { fileName, bytes, from } of this.data) {
      const work = (): void =>
        read(
          numbers ? new NumberScanner(bytes, from, this.keyword) : Object.assign(new Scanner(bytes, '*'), { at: from }),
        );
      if (fileName) within(quote(fileName), work);
      else work();
    }
  }
}

/** Reads a copy of the lines in which commas are blanks. */
class NumberScanner extends Scanner {
  private readonly whole: Scanner;

  constructor(bytes: Uint8Array, from: number, keyword: string) {
    super(new Uint8Array(bytes.subarray(from)), '*');
    this.whole = Object.assign(new Scanner(bytes), { at: from });
    this.section = `*${keyword}`;
    const copy = this.bytes;
    for (let at = 0, commas = 0, inComment = false; at < copy.length; at++) {
      const byte = copy[at];
      if (byte === COMMA) {
        copy[at] = SPACE;
        commas++;
      } else if (byte === LF || byte === CR) {
        commas = 0;
        inComment = false;
      } else if (byte > SPACE) {
        inComment ||= byte === STAR;
        if (commas > 1 && !inComment) throw Object.assign(this, { at }).error('a field is empty; write 0 in it');
        commas = 0;
      }
    }
  }

  override place(): string {
    return Object.assign(new Scanner(this.whole.bytes), { at: this.whole.at + this.at }).place();
  }
}

const folded = (word: string): string => word.replace(/[\s*]/g, '').toUpperCase();
const unquoted = (text: string): string => text.trim().replace(/^"(.*)"$/s, '$1');
const fieldsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|[^,])+/g) ?? []).filter((field) => field.trim() !== '');

/** Where the next keyword's star stands, or the end. Two stars start a comment. */
function nextKeyword(bytes: Uint8Array, from: number): number {
  const buffer = asBuffer(bytes);
  for (let at = buffer.indexOf(STAR, from); at >= 0; at = buffer.indexOf(STAR, at + 1)) {
    let before = at - 1;
    while (before >= 0 && bytes[before] <= SPACE && bytes[before] !== LF && bytes[before] !== CR) before--;
    if (bytes[at + 1] !== STAR && (before < 0 || bytes[before] <= SPACE)) return at;
  }
  return bytes.length;
}

/** The cards of a file, with those of the files that it includes in their places. */
export function readCards(file: InputFile, context: Context): Card[] {
  const cards: Card[] = [];
  let [includes, included] = [0, 0];
  const readFile = (bytes: Uint8Array, depth: number, fileName?: string): void => {
    const scanner = new Scanner(bytes);
    while (true) {
      const [from, star] = [scanner.at, nextKeyword(bytes, scanner.at)];
      const lines = bytes.subarray(0, star);
      if (cards.length > 0) cards.at(-1)!.data.push({ fileName, bytes: lines, from });
      if (star === bytes.length) return;
      scanner.at = star;
      let line = decodeText(scanner.restOfLine(), context);
      // A comma at its end continues the line, though some programs write one before the data.
      while (
        /,\s*$/.test(line) &&
        scanner.atLetter() &&
        /^\w[\w ]*=|^(generate|internal|unsorted)\b/i.test(scanner.peekWord())
      ) {
        line += decodeText(scanner.restOfLine(), context);
      }
      const card = new Card(line, { fileName, bytes, from: star }, context);
      if (card.keyword !== 'INCLUDE') cards.push(card);
      if (
        !/^(INCLUDE|NODE|ELEMENT)$/.test(card.keyword) ||
        !(card.keyword === 'INCLUDE' || card.parameters.has('INPUT'))
      )
        continue;
      if (depth === MOST_DEPTH || ++includes > MOST_INCLUDES)
        throw card.error('the files include each other without end');
      const other = linkedFile(file, card.required('INPUT'));
      if ((included += other.length) > context.limits.maxInflatedBytes) throw inflatedTooLarge(context);
      readFile(other, depth + 1, card.required('INPUT'));
    }
  };
  readFile(file.bytes, 0);
  return cards;
}
