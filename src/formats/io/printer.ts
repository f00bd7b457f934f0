import { ONE_THREAD, type Team } from '../../runtime/tasks.js';
import { type ByteSink, fitsWindow, printTable } from './print-table.js';
import { type Column, someRows } from './table.js';

const SPACE = 32;
const MAX_CHUNK = 1 << 20;
const encoder = new TextEncoder();

/** Takes tables of numbers, so that one writer serves a format's text and binary forms. */
export interface TableSink {
  table(rows: number, columns: Column[]): void;
}

/** Builds a file in chunks, or passes it on piece by piece. */
export class Printer implements TableSink {
  /** The bytes before `at` are written; `reserve` makes room after it. */
  view = new DataView(new ArrayBuffer(0));
  at = 0;
  private size = 0;
  private flushed = 0;
  private readonly chunks: Uint8Array[] = [];
  private readonly separator: number;
  private readonly sink?: ByteSink;
  private readonly team: Team;

  constructor(separator = SPACE, sink?: ByteSink, team: Team = ONE_THREAD) {
    this.team = team;
    this.separator = separator;
    this.sink = sink;
  }

  get length(): number {
    return this.flushed + this.at;
  }

  /** `rowEnd` follows each row in place of the separator, and has up to four characters. */
  table(rows: number, columns: Column[], rowEnd = '\n'): void {
    const table = { rows, columns, separator: this.separator, rowEnd };
    if (fitsWindow(columns)) printTable(table, this.team, (text) => this.bytes(text));
    else for (let row = 0; row < rows; row++) this.longRow(row, columns, rowEnd);
  }

  /** Rows that each start with a short word, as in OBJ. */
  prefixedTable(prefix: string, rows: number, columns: Column[]): void {
    if (rows === 0) return;
    this.text(prefix);
    this.table(rows, columns, `\n${prefix}`);
    this.drop(prefix.length);
  }

  /** Takes back the last bytes of a table. */
  drop(bytes: number): void {
    this.at -= bytes;
  }

  private longRow(row: number, columns: Column[], rowEnd: string): void {
    for (const column of someRows(columns, row, 1))
      this.table(column.width, [{ ...column, width: 1, step: 1 }], String.fromCharCode(this.separator));
    this.drop(1);
    this.text(rowEnd);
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
