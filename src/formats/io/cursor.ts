import { Source } from './source.js';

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
}
