import { Source } from './source.js';
import { BATCH_BYTES, type Column, rowBytes, someRows } from './table.js';

/** Reads binary numbers of the sizes and the byte order that a file declares. */
export class Cursor extends Source {
  protected readonly numberBytes = 4;
  littleEndian = true;
  intBytes = 4;
  realBytes = 8;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    super(bytes);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  place(): string {
    return `offset ${this.at}`;
  }

  /** Moves over `size` bytes, and gives where they start. */
  advance(size: number): number {
    if (!(size >= 0 && this.at + size <= this.bytes.length)) throw this.cutOff(`${size} more bytes`);
    this.at += size;
    return this.at - size;
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.advance(size), this.at);
  }

  override int32(): number {
    return this.view.getInt32(this.advance(4), this.littleEndian);
  }

  /** Exact up to 2^53. */
  int64(): number {
    const at = this.advance(8);
    const { view, littleEndian } = this;
    const high = view.getInt32(littleEndian ? at + 4 : at, littleEndian);
    return high * 2 ** 32 + view.getUint32(littleEndian ? at : at + 4, littleEndian);
  }

  int(wide = false): number {
    if (this.intBytes === 4) return this.int32();
    const value = this.int64();
    if (wide) return value;
    if (value !== (value | 0)) throw this.error(`${value} does not fit an integer of 32 bits`);
    return value | 0;
  }

  reals(out: Float64Array, from: number, count: number): void {
    const { view, littleEndian, realBytes } = this;
    for (let k = from, at = this.advance(count * realBytes); k < from + count; k++, at += realBytes) {
      out[k] = realBytes === 8 ? view.getFloat64(at, littleEndian) : view.getFloat32(at, littleEndian);
    }
  }

  /** Column by column, in batches that stay in the cache. A batch with a fault is read again, to name its place. */
  override table(rows: number, columns: Column[]): void {
    const stride = rowBytes(columns, this.intBytes, this.realBytes);
    const batch = Math.ceil(BATCH_BYTES / stride);
    for (let first = 0; first < rows; first += batch) {
      const count = Math.min(batch, rows - first);
      const start = this.advance(count * stride);
      let [at, sound] = [start, true];
      for (const column of columns) {
        const real = column.kind === 'real';
        for (let k = column.from + first * column.step, end = k + column.width; k < end; k++) {
          if (real) this.getReals(at, stride, count, column, k);
          else sound &&= this.getInts(at, stride, count, column, k);
          at += real ? this.realBytes : this.intBytes;
        }
      }
      if (sound) continue;
      this.at = start;
      super.table(count, someRows(columns, first, count));
    }
  }

  private getReals(start: number, stride: number, count: number, { values, step }: Column, from: number): void {
    const { view, littleEndian, realBytes } = this;
    for (let row = 0, at = start, k = from; row < count; row++, at += stride, k += step) {
      values[k] = realBytes === 8 ? view.getFloat64(at, littleEndian) : view.getFloat32(at, littleEndian);
    }
  }

  /** Gives up at a number that is out of range or needs more than 32 bits. */
  private getInts(
    start: number,
    stride: number,
    count: number,
    { values, step, shift, limit }: Column,
    from: number,
  ): boolean {
    const { view, littleEndian, intBytes } = this;
    const [low, toHigh] = intBytes === 4 ? [0, 0] : littleEndian ? [0, 4] : [4, -4];
    for (let row = 0, at = start + low, k = from; row < count; row++, at += stride, k += step) {
      const stored = view.getInt32(at, littleEndian);
      const value = stored - shift;
      if (limit >= 0 && (value < 0 || value >= limit)) return false;
      if (toHigh !== 0 && view.getInt32(at + toHigh, littleEndian) !== stored >> 31) return false;
      values[k] = value;
    }
    return true;
  }
}
