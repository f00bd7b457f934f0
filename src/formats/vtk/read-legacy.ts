import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { Cursor } from '../io/cursor.js';
import { asReals, type Numbers, type NumberType, typedNumbers, unpackBits } from '../io/numbers.js';
import { Scanner } from '../io/scanner.js';
import { ints, reals } from '../io/table.js';
import { decodeText } from '../io/text.js';
import {
  type CellList,
  type Cells,
  type DataArray,
  type Grid,
  joinCells,
  ofType,
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  STRIP,
} from './grid.js';

type StoredType = NumberType | 'bit';

const TYPES = new Map<string, StoredType>([
  ['bit', 'bit'],
  ...(['char', 'short', 'int', 'long'] as const).flatMap((name, n): [string, NumberType][] => {
    const [signed, unsigned] = [`i${2 ** n}`, `u${2 ** n}`] as NumberType[];
    return [
      [name, signed],
      [`signed_${name}`, signed],
      [`unsigned_${name}`, unsigned],
      [`vtktypeint${8 << n}`, signed],
      [`vtktypeuint${8 << n}`, unsigned],
    ];
  }),
  ['vtkidtype', 'i4'],
  ['float', 'f4'],
  ['double', 'f8'],
]);

/** The attributes whose keyword gives their width. */
const WIDTHS = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

/** The lists of a POLYDATA, in the order in which its cell data counts them. */
const POLYDATA_TYPES = new Map(
  Object.entries({ VERTICES: POLY_VERTEX, LINES: POLY_LINE, POLYGONS: POLYGON, TRIANGLE_STRIPS: STRIP }),
);

export const readLegacy = (bytes: Uint8Array, context: Context): Grid => new LegacyReader(bytes, context).read();

class LegacyReader {
  private readonly scanner: Scanner;
  private readonly context: Context;
  private binary = false;
  private points?: Float64Array;
  private types?: Numbers;
  private readonly lists = new Map<string, CellList>();
  private readonly data = { pointData: [] as DataArray[], cellData: [] as DataArray[], fieldData: [] as DataArray[] };
  /** Where arrays go at present, and how many tuples they have. */
  private target = this.data.fieldData;
  private rows = 0;
  private lastWidth = 3;

  constructor(bytes: Uint8Array, context: Context) {
    this.scanner = new Scanner(bytes);
    this.context = context;
  }

  read(): Grid {
    const { scanner, lists } = this;
    this.readHeader();
    while (!scanner.atEnd()) {
      if (scanner.peek() === 35) scanner.skipLine();
      else this.readSection();
    }
    if (!this.points) throw scanner.cutOff('POINTS');
    const cells = lists.get('CELLS');
    if (!cells) return { points: this.points, ...this.polyCells(), ...this.data };
    if (!this.types) throw scanner.cutOff('CELL_TYPES');
    if (this.types.length !== cells.offsets.length - 1)
      throw scanner.error('CELLS and CELL_TYPES differ in their counts');
    return { points: this.points, types: this.types, ...cells, ...this.data };
  }

  private keyword(): string {
    return this.scanner.word().toUpperCase();
  }

  private accept(keyword: string): boolean {
    const start = this.scanner.at;
    if (this.keyword() === keyword) return true;
    this.scanner.at = start;
    return false;
  }

  private readHeader(): void {
    const { scanner } = this;
    scanner.peek();
    scanner.skipLine();
    // The title may be empty, missing or any text.
    for (
      let line = 0;
      line < 8 && !/^\s*(ASCII|BINARY)\s*$/i.test(Buffer.from(scanner.restOfLine()).toString());
      line++
    ) {
      this.binary = /^BINARY$/i.test(scanner.peekWord());
    }
    if (!this.accept('DATASET')) throw scanner.unexpected('ASCII or BINARY, and then DATASET');
    const kind = this.keyword();
    if (kind === 'UNSTRUCTURED_GRID' || kind === 'POLYDATA') return;
    throw scanner.error(
      `the dataset is ${quote(kind)}; only UNSTRUCTURED_GRID and POLYDATA are read`,
      'unsupported-content',
    );
  }

  private readSection(): void {
    const { scanner } = this;
    if (!scanner.atLetter()) throw scanner.unexpected('a keyword (is the count too low?)');
    const keyword = this.keyword();
    scanner.section = keyword.slice(0, 40);
    if (keyword === 'POINTS') this.points = asReals(this.numbers(3 * scanner.int(), this.type()));
    else if (keyword === 'CELLS' || POLYDATA_TYPES.has(keyword)) this.lists.set(keyword, this.cellList());
    else if (keyword === 'CELL_TYPES') this.types = this.numbers(scanner.int(), 'i4');
    else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA') {
      [this.target, this.rows] = [keyword === 'POINT_DATA' ? this.data.pointData : this.data.cellData, scanner.int()];
    } else if (keyword === 'FIELD') this.readField();
    else if (keyword === 'METADATA') this.skipMetadata();
    else this.readAttribute(keyword);
  }

  private readAttribute(keyword: string): void {
    const { scanner, rows } = this;
    const name = this.name();
    if (keyword === 'LOOKUP_TABLE') this.numbers(4 * scanner.int(), this.binary ? 'u1' : 'f4');
    else if (keyword === 'COLOR_SCALARS') this.readColours(name, scanner.int());
    else if (keyword === 'TEXTURE_COORDINATES') this.array(name, scanner.int(), rows, this.type());
    else if (keyword === 'SCALARS') {
      const [type, width] = [this.type(), scanner.moreOnLine() ? scanner.int() : 1];
      if (this.accept('LOOKUP_TABLE')) scanner.skipWord();
      this.array(name, width, rows, type);
    } else if (WIDTHS.has(keyword)) this.array(name, WIDTHS.get(keyword) ?? 1, rows, this.type());
    else throw scanner.error('this is not a keyword of legacy VTK files');
  }

  /** VTK writes any array of bytes so, in text as fractions of 255. */
  private readColours(name: string, width: number): void {
    this.array(name, width, this.rows, this.binary ? 'u1' : 'f4');
    const array = this.target.at(-1)!;
    if (!this.binary)
      Object.assign(array, { values: asReals(array.values).map((x) => Math.round(255 * x)), integral: true });
  }

  private readField(): void {
    const { scanner } = this;
    scanner.skipWord();
    for (let left = scanner.count(1); left > 0; left--) {
      if (this.accept('METADATA')) this.skipMetadata();
      if (this.accept('NULL_ARRAY')) continue;
      const [name, width, rows] = [this.name(), scanner.int(), scanner.int()];
      if (this.accept('STRING')) this.skipStrings(name, width * rows);
      else this.array(name, width, rows, this.type());
    }
  }

  private skipStrings(name: string, count: number): void {
    const { scanner } = this;
    this.context.warn('not-read', `The array ${quote(name)} is not used, since it is not numeric.`);
    scanner.skipLine();
    for (let k = 0; k < count && scanner.at < scanner.bytes.length; k++) {
      if (!this.binary) scanner.skipLine();
      else {
        // The top two bits say whether the length takes 8, 4, 2 or 1 bytes.
        const prefix = scanner.bytes.subarray(scanner.at, scanner.at + (8 >> (scanner.bytes[scanner.at] >> 6)));
        scanner.at += prefix.length + prefix.reduce((length, byte, i) => 256 * length + (i > 0 ? byte : byte & 63), 0);
      }
    }
  }

  /** It ends at a blank line, but a component without a name is a blank line too. */
  private skipMetadata(): void {
    const { scanner } = this;
    scanner.skipLine();
    if (this.accept('COMPONENT_NAMES'))
      for (let line = 0; line <= this.lastWidth && scanner.at < scanner.bytes.length; line++) scanner.skipLine();
    while (scanner.moreOnLine()) scanner.skipLine();
  }

  private name(): string {
    const decoded = this.scanner
      .word()
      .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    return decodeText(Buffer.from(decoded, 'latin1'), this.context);
  }

  private type(): StoredType {
    const type = TYPES.get(this.scanner.peekWord().toLowerCase());
    if (!type) throw this.scanner.unexpected('a type of number, such as double');
    this.scanner.skipWord();
    return type;
  }

  private array(name: string, width: number, rows: number, type: StoredType): void {
    if (width < 1) throw this.scanner.error(`${quote(name)} has ${width} components`);
    this.lastWidth = width;
    this.target.push({ name, width, values: this.numbers(width * rows, type), integral: type[0] !== 'f' });
  }

  private numbers(count: number, type: StoredType): Numbers {
    const { scanner } = this;
    if (this.binary) {
      scanner.skipLine();
      const cursor = Object.assign(new Cursor(scanner.bytes), { at: scanner.at, section: scanner.section });
      const values =
        type === 'bit'
          ? unpackBits(cursor.take(count < 0 ? count : Math.ceil(count / 8)), count)
          : typedNumbers(cursor.take(count * Number(type[1])), type, false);
      scanner.at = cursor.at;
      return values;
    }
    const values = new Float64Array(scanner.checkCount(count, 1));
    scanner.table(count, [type[0] === 'f' ? reals(values, 1) : ints(values)]);
    return values;
  }

  /** Version 5 has offsets and connectivity; before, each cell starts with its size. */
  private cellList(): CellList {
    const { scanner } = this;
    const [count, size] = [scanner.int(), scanner.int()];
    if (this.accept('OFFSETS')) {
      const offsets = this.numbers(count, this.type());
      if (!this.accept('CONNECTIVITY')) throw scanner.unexpected('CONNECTIVITY');
      return { offsets: count > 0 ? offsets : new Int32Array(1), nodes: this.numbers(size, this.type()) };
    }
    const packed = this.numbers(size, 'i4');
    if (count < 0 || count > size) throw scanner.error(`${count} cells do not fit in ${size} numbers`);
    const offsets = new Int32Array(count + 1);
    for (let cell = 0, from = 0, to = 0; cell < count; cell++) {
      const end = from + 1 + packed[from];
      if (!(end > from && end <= size)) throw scanner.error(`cell ${cell} runs past the ${size} numbers announced`);
      for (from++; from < end;) packed[to++] = packed[from++];
      offsets[cell + 1] = to;
    }
    return { offsets, nodes: packed.subarray(0, offsets[count]) };
  }

  private polyCells(): Cells {
    return joinCells(
      [...POLYDATA_TYPES].flatMap(([keyword, type]) =>
        this.lists.has(keyword) ? ofType(type, this.lists.get(keyword)!) : [],
      ),
    );
  }
}
