import type { Context } from '../../runtime/context.js';
import type { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import { asReals, type Numbers, type NumberType, typedNumbers, unpackBits } from '../io/numbers.js';
import { Scanner } from '../io/scanner.js';
import { reals } from '../io/table.js';
import { asBuffer } from '../io/text.js';
import { inflatedTooLarge } from '../io/unwrap.js';
import { decodeBase64 } from './base64.js';
import { COMPRESSORS } from './compressors.js';
import type { DataArray } from './grid.js';
import { childrenNamed, errorAt, type XmlElement } from '../io/xml.js';

const [LESS, UNDERSCORE] = [60, 95];

function numberType(name = ''): NumberType | undefined {
  const [, letter, bits] = /^(?:(I|UI)nt(?=8|16|32|64)|Float(?=32|64))(\d\d?)$/.exec(name) ?? [];
  return bits ? (`${letter?.[0].toLowerCase() ?? 'f'}${Number(bits) / 8}` as NumberType) : undefined;
}

/** Decodes the arrays of one .vtu file, however they are stored. */
export class ArrayReader {
  private readonly bytes: Uint8Array;
  private readonly context: Context;
  private readonly littleEndian: boolean;
  private readonly headerType: 'u4' | 'u8';
  private readonly compressor?: string;
  private readonly appended?: XmlElement;
  /** For where each appended array starts, where the next does: one in base64 ends there. */
  private readonly nextStarts: Map<number, number | undefined>;
  /** Arrays may share appended bytes, so even plain ones count against the limit. */
  private budget: number;
  private element: XmlElement;

  constructor(bytes: Uint8Array, root: XmlElement, context: Context) {
    [this.bytes, this.context, this.element] = [bytes, context, root];
    this.littleEndian = root.attributes.byte_order !== 'BigEndian';
    this.headerType = root.attributes.header_type === 'UInt64' ? 'u8' : 'u4';
    this.compressor = root.attributes.compressor || undefined;
    this.appended = childrenNamed(root, 'AppendedData')[0];
    this.budget = this.compressor ? context.limits.maxInflatedBytes : bytes.length;
    const starts = new Set<number>();
    const visit = ({ attributes, children }: XmlElement): void => {
      if (attributes.offset) starts.add(Number(attributes.offset));
      children.forEach(visit);
    };
    visit(root);
    this.nextStarts = new Map([...starts].sort((a, b) => a - b).map((start, n, all) => [start, all[n + 1]]));
  }

  /** Gives nothing for arrays of strings. `rows` is how many tuples there must be, where that is known. */
  read(element: XmlElement, rows?: number): DataArray | undefined {
    this.element = element;
    const { Name: name = '', NumberOfComponents, format = 'ascii' } = element.attributes;
    const isBits = element.attributes.type === 'Bit';
    const type = isBits ? 'u1' : numberType(element.attributes.type);
    if (!type) return undefined;
    const width = Number(NumberOfComponents || 1);
    if (!Number.isInteger(width) || width < 1) throw this.error(`it has ${quote(NumberOfComponents)} components`);
    const count = rows === undefined ? undefined : rows * width;
    const values =
      format === 'ascii'
        ? this.readText(count)
        : isBits
          ? unpackBits(this.readBinary(type, format, count && Math.ceil(count / 8)), count)
          : this.readBinary(type, format, count);
    if (count !== undefined && values.length !== count)
      throw this.error(`it has ${values.length} numbers, not ${count}`);
    return { name, width, values, integral: type[0] !== 'f' };
  }

  private error(problem: string, code?: string): InputError {
    const { at, attributes } = this.element;
    return errorAt(this.bytes, at, `array ${quote(attributes.Name ?? '')}: ${problem}`, code);
  }

  private readText(expected?: number): Float64Array {
    const [from, to] = this.element.text ?? [this.element.at, this.element.at];
    const scanner = new Scanner(this.bytes.subarray(0, to));
    Object.assign(scanner, { at: from, section: `array ${quote(this.element.attributes.Name ?? '')}` });
    let count = expected ?? 0;
    if (expected === undefined) for (; !scanner.atEnd(); count++) scanner.skipWord();
    scanner.at = from;
    const values = new Float64Array(scanner.checkCount(count, 1));
    scanner.table(count, [reals(values, 1)]);
    if (!scanner.atEnd()) throw this.error(`it has more than ${count} numbers`);
    return values;
  }

  private readBinary(type: NumberType, format: string, count?: number): Numbers {
    if (format !== 'binary' && format !== 'appended') throw this.error(`the format ${quote(format)} is not known`);
    if (count === 0 || this.element.attributes.NumberOfTuples === '0') return new Float64Array(0);
    const stored = format === 'binary' ? this.base64(...(this.element.text ?? [0, 0])) : this.appendedBytes();
    const size = Number(this.headerType[1]);
    const header = (entries: number): Float64Array => {
      if (entries * size > stored.length) throw this.error('its header is cut off', 'truncated-file');
      return asReals(typedNumbers(stored.subarray(0, entries * size), this.headerType, this.littleEndian));
    };
    const [first] = header(1);
    const expected = count && count * Number(type[1]);
    if (this.compressor) {
      const data = this.inflate(header(3 + first), stored.subarray((3 + first) * size), expected);
      return typedNumbers(data, type, this.littleEndian, true);
    }
    // Some programs count the header in the length, or leave it wrong; the number of tuples is what matters.
    const length = expected ?? first;
    if (size + length > stored.length || (this.budget -= length) < 0) {
      throw this.error(`it needs ${length} bytes, but ${stored.length - size} are there`, 'truncated-file');
    }
    if (first < length) throw this.error(`it has ${first} bytes, but its tuples need ${length}`);
    return typedNumbers(
      stored.subarray(size, size + length),
      type,
      this.littleEndian,
      stored.buffer !== this.bytes.buffer,
    );
  }

  private appendedBytes(): Uint8Array {
    const { bytes, appended } = this;
    const offset = Number(this.element.attributes.offset);
    const base = appended ? bytes.indexOf(UNDERSCORE, appended.at) + 1 : 0;
    if (base === 0 || !Number.isInteger(offset) || offset < 0 || base + offset > bytes.length) {
      throw this.error(`there is no appended data at offset ${offset}; the file may be cut off`, 'truncated-file');
    }
    if (appended?.attributes.encoding === 'raw') return bytes.subarray(base + offset);
    const next = this.nextStarts.get(offset);
    const end = next === undefined ? asBuffer(bytes).indexOf(LESS, base + offset) : base + next;
    return this.base64(base + offset, end < 0 ? bytes.length : end);
  }

  /** Leaves room before the header, so that the numbers after it are aligned. */
  private base64(from: number, to: number): Uint8Array {
    return decodeBase64(this.bytes.subarray(from, to), 8 - Number(this.headerType[1]));
  }

  /** The header: blocks, the size of each, that of the last (0 if it is full), then their compressed sizes. */
  private inflate(header: Float64Array, packed: Uint8Array, expected?: number): Uint8Array {
    const compressor = COMPRESSORS.get(this.compressor!);
    if (!compressor) {
      const advice = 'save with zlib, LZ4, LZMA or no compression';
      throw this.error(`${quote(this.compressor)} is not supported; ${advice}`, 'unsupported-compression');
    }
    const [blocks, blockSize] = header;
    const lastSize = header[2] || blockSize;
    const total = blocks === 0 ? 0 : (blocks - 1) * blockSize + lastSize;
    if ((this.budget -= total) < 0) throw inflatedTooLarge(this.context);
    // Legacy FEniCS stores more than the tuples need, which VTK passes over.
    if (total < (expected ?? 0)) throw this.error(`it inflates to ${total} bytes, but its tuples need ${expected}`);
    const packedSize = header.subarray(3).reduce((sum, size) => sum + size, 0);
    if (packedSize > packed.length || total > compressor.ratio * packedSize)
      throw this.error('its data is cut off', 'truncated-file');
    const data = new Uint8Array(total);
    for (let block = 0, at = 0; block < blocks; at += header[3 + block++]) {
      const size = block === blocks - 1 ? lastSize : blockSize;
      const piece = compressor.inflate(packed.subarray(at, at + header[3 + block]), size);
      if (piece?.length !== size) throw this.error(`block ${block} does not inflate to the ${size} bytes announced`);
      data.set(piece, block * blockSize);
    }
    return data.subarray(0, expected);
  }
}
