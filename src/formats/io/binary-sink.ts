import type { Printer, TableSink } from './printer.js';
import { BATCH_BYTES, type Column, rowBytes } from './table.js';

/** Writes tables as doubles and integers of `intBytes`; 8 is only for little-endian counts. */
export class BinarySink implements TableSink {
  private readonly out: Printer;
  private readonly littleEndian: boolean;
  private readonly intBytes: 1 | 4 | 8;

  constructor(out: Printer, littleEndian = true, intBytes: 1 | 4 | 8 = 4) {
    this.out = out;
    this.littleEndian = littleEndian;
    this.intBytes = intBytes;
  }

  table(rows: number, columns: Column[]): void {
    const { out, intBytes } = this;
    const stride = rowBytes(columns, intBytes, 8);
    const batch = Math.ceil(BATCH_BYTES / stride);
    for (let first = 0; first < rows; first += batch) {
      const count = Math.min(batch, rows - first);
      out.reserve(count * stride);
      let at = out.at;
      for (const { kind, values, from, width, step, shift } of columns) {
        for (let k = from + first * step, end = k + width; k < end; k++, at += kind === 'real' ? 8 : intBytes) {
          if (kind === 'real') this.putReals(at, stride, count, values as Float64Array, k, step);
          else if (kind === 'int') this.putInts(at, stride, count, values as Int32Array, k, step, shift);
          else this.putInts(at, stride, count, STEPS, 0, 1, shift + first);
        }
      }
      out.at += count * stride;
    }
  }

  private putReals(
    start: number,
    stride: number,
    count: number,
    values: Float64Array,
    from: number,
    step: number,
  ): void {
    const {
      littleEndian,
      out: { view },
    } = this;
    for (let row = 0, at = start, k = from; row < count; row++, at += stride, k += step)
      view.setFloat64(at, values[k], littleEndian);
  }

  private putInts(
    start: number,
    stride: number,
    count: number,
    values: Int32Array,
    from: number,
    step: number,
    shift: number,
  ): void {
    const {
      littleEndian,
      intBytes,
      out: { view },
    } = this;
    for (let row = 0, at = start, k = from; row < count; row++, at += stride, k += step) {
      if (intBytes === 1) view.setUint8(at, values[k] + shift);
      else view.setInt32(at, values[k] + shift, littleEndian);
      if (intBytes === 8) view.setInt32(at + 4, 0, true);
    }
  }
}

/** What a counter adds within one batch. */
const STEPS = new Int32Array(BATCH_BYTES / 4);
for (let k = 0; k < STEPS.length; k++) STEPS[k] = k;
