import { MAX_NUMBER_BYTES, printDecimal, printInteger } from './print-decimal.js';
import { BATCH_BYTES, type Column, rowBytes } from './table.js';

const [NEWLINE, SPACE] = [10, 32];
const MAX_CHUNK = 1 << 20;
const encoder = new TextEncoder();

/** Takes tables of numbers, so that one writer serves a format's text and binary forms. */
export interface TableSink {
  table(rows: number, columns: Column[]): void;
}

/** Gets the pieces of a file in turn. Their memory is used again once it returns. */
export type ByteSink = (bytes: Uint8Array) => void;

/** Builds a file in chunks, or passes it on piece by piece. Numbers are printed with the separator after each. */
export class Printer implements TableSink {
  /** The bytes before `at` are written; `reserve` makes room after it. */
  view = new DataView(new ArrayBuffer(0));
  at = 0;
  private size = 0;
  private flushed = 0;
  private readonly chunks: Uint8Array[] = [];
  protected readonly separator: number;
  private readonly sink?: ByteSink;

  constructor(separator = SPACE, sink?: ByteSink) {
    this.separator = separator;
    this.sink = sink;
  }

  get length(): number {
    return this.flushed + this.at;
  }

  table(rows: number, columns: Column[]): void {
    const most = rowBytes(columns, MAX_NUMBER_BYTES, MAX_NUMBER_BYTES);
    const batch = Math.ceil(BATCH_BYTES / most);
    for (let first = 0; first < rows; first += batch) {
      const end = Math.min(rows, first + batch);
      this.reserve(most * (end - first));
      this.at = printRows(this.view, this.at, columns, first, end, this.separator);
    }
  }

  /** A run of numbers, the last followed by `last` in place of the separator. */
  list(values: Int32Array | Float64Array, from: number, count: number, last: number): void {
    for (let k = from, end = from + count; k < end; k++) {
      this.reserve(MAX_NUMBER_BYTES);
      const { view, at } = this;
      const next = values instanceof Int32Array ? printInteger(view, at, values[k]) : printDecimal(view, at, values, k);
      view.setUint8(next, k + 1 < end ? this.separator : last);
      this.at = next + 1;
    }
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
    for (let done = 0; done < byteLength; done += MAX_CHUNK) {
      const piece = new Uint8Array(buffer, byteOffset + done, Math.min(MAX_CHUNK, byteLength - done));
      this.reserve(piece.length);
      new Uint8Array(this.view.buffer).set(piece, this.at);
      this.at += piece.length;
    }
  }

  int32(value: number): void {
    this.reserve(4);
    this.view.setInt32(this.at, value, true);
    this.at += 4;
  }

  /** A count or an offset. */
  uint64(value: number): void {
    this.int32(value | 0);
    this.int32(Math.floor(value / 2 ** 32));
  }

  /** Each chunk has a buffer of its own, so that it can be transferred to another thread. */
  finish(): Uint8Array[] {
    this.flush(0);
    return this.chunks;
  }

  reserve(bytes: number): void {
    if (this.at + bytes > this.size) this.flush(Math.max(bytes, Math.min(MAX_CHUNK, 4096 + 4 * this.size)));
  }

  private flush(nextSize: number): void {
    const written = new Uint8Array(this.view.buffer, 0, this.at);
    if (this.at > 0 && this.sink) this.sink(written);
    else if (this.at > 0) this.chunks.push(written);
    this.flushed += this.at;
    this.at = 0;
    if (this.sink && nextSize <= this.size) return;
    this.view = new DataView(new ArrayBuffer(nextSize));
    this.size = nextSize;
  }
}

/** Prints the rows from `first` up to `end` at `at`, and returns where they end. */
export function printRows(
  view: DataView,
  at: number,
  columns: Column[],
  first: number,
  end: number,
  separator: number,
): number {
  for (let row = first; row < end; row++) {
    for (let c = 0; c < columns.length; c++) {
      const { kind, values, from, width, step, shift } = columns[c];
      for (let k = from + row * step, last = k + width; k < last; k++) {
        if (kind === 'real') at = printDecimal(view, at, values as Float64Array, k);
        else at = printInteger(view, at, shift + (kind === 'int' ? values[k] : row));
        view.setUint8(at++, separator);
      }
    }
    view.setUint8(at - 1, NEWLINE);
  }
  return at;
}
