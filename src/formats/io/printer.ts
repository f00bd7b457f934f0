import { MAX_NUMBER_BYTES, printDecimal, printInteger } from './print-decimal.js';

const [NEWLINE, SPACE] = [10, 32];
const MAX_CHUNK = 1 << 22;
const encoder = new TextEncoder();

/** Takes rows of numbers, so that one writer serves a format's text and binary forms. */
export interface RowSink {
  int(value: number): void;
  /** `count` integers from `values[from]`, each plus `shift`. */
  ints(values: Int32Array, from: number, count: number, shift: number): void;
  reals(values: Float64Array, from: number, count: number): void;
  endRow(): void;
}

/** Builds a file in chunks. As a RowSink it prints text, each number followed by the separator. */
export class Printer implements RowSink {
  private readonly chunks: Uint8Array[] = [];
  private flushed = 0;
  private at = 0;
  private size = 0;
  private view = new DataView(new ArrayBuffer(0));
  private readonly separator: number;

  constructor(separator = SPACE) {
    this.separator = separator;
  }

  get length(): number {
    return this.flushed + this.at;
  }

  int(value: number): void {
    this.reserve(MAX_NUMBER_BYTES);
    const end = printInteger(this.view, this.at, value);
    this.view.setUint8(end, this.separator);
    this.at = end + 1;
  }

  ints(values: Int32Array, from: number, count: number, shift: number): void {
    for (let k = from; k < from + count; k++) this.int(values[k] + shift);
  }

  reals(values: Float64Array, from: number, count: number): void {
    for (let k = from; k < from + count; k++) {
      this.reserve(MAX_NUMBER_BYTES);
      const end = printDecimal(this.view, this.at, values, k);
      this.view.setUint8(end, this.separator);
      this.at = end + 1;
    }
  }

  endRow(): void {
    this.replaceLast(NEWLINE);
  }

  /** Overwrites the separator after the number just printed. */
  replaceLast(byte: number): void {
    this.view.setUint8(this.at - 1, byte);
  }

  byte(value: number): void {
    this.reserve(1);
    this.view.setUint8(this.at++, value);
  }

  text(text: string): void {
    this.bytes(encoder.encode(text));
  }

  line(text: string): void {
    this.text(`${text}\n`);
  }

  /** Copies the bytes of an array as they lie in memory. */
  bytes({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.reserve(byteLength);
    new Uint8Array(this.view.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), this.at);
    this.at += byteLength;
  }

  int32(value: number, littleEndian = true): void {
    this.reserve(4);
    this.view.setInt32(this.at, value, littleEndian);
    this.at += 4;
  }

  /** A count or an offset, little-endian. */
  uint64(value: number): void {
    this.int32(value | 0);
    this.int32(Math.floor(value / 2 ** 32));
  }

  float64(value: number, littleEndian = true): void {
    this.reserve(8);
    this.view.setFloat64(this.at, value, littleEndian);
    this.at += 8;
  }

  /** Each chunk has a buffer of its own, so that it can be transferred to another thread. */
  finish(): Uint8Array[] {
    this.flush(0);
    return this.chunks;
  }

  private reserve(bytes: number): void {
    if (this.at + bytes > this.size) this.flush(Math.max(bytes, Math.min(MAX_CHUNK, 4096 + 4 * this.size)));
  }

  private flush(nextSize: number): void {
    if (this.at > 0) this.chunks.push(new Uint8Array(this.view.buffer, 0, this.at));
    this.flushed += this.at;
    this.view = new DataView(new ArrayBuffer(nextSize));
    this.size = nextSize;
    this.at = 0;
  }
}

/** Writes rows as doubles and integers of `intBytes` (8 only for little-endian counts). */
export class BinarySink implements RowSink {
  private readonly out: Printer;
  private readonly littleEndian: boolean;
  private readonly intBytes: 4 | 8;

  constructor(out: Printer, littleEndian = true, intBytes: 4 | 8 = 4) {
    this.out = out;
    this.littleEndian = littleEndian;
    this.intBytes = intBytes;
  }

  int(value: number): void {
    this.out.int32(value, this.littleEndian);
    if (this.intBytes === 8) this.out.int32(0);
  }

  ints(values: Int32Array, from: number, count: number, shift: number): void {
    for (let k = from; k < from + count; k++) this.int(values[k] + shift);
  }

  reals(values: Float64Array, from: number, count: number): void {
    for (let k = from; k < from + count; k++) this.out.float64(values[k], this.littleEndian);
  }

  endRow(): void {}
}

export function writeRows(sink: RowSink, values: Float64Array, width: number): void {
  for (let k = 0; k < values.length; k += width) {
    sink.reals(values, k, width);
    sink.endRow();
  }
}
