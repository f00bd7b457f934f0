import { powerAt, POWERS, productError } from './powers.js';

/** The most bytes that printing one number touches. */
export const MAX_NUMBER_BYTES = 32;

const [MINUS, POINT, ZERO, LETTER_E] = [45, 46, 48, 101];

/** The four ASCII digits of each number below 10^4, first digit in the lowest byte. */
const QUADS = new Int32Array(10_000);
for (let n = 0; n < 10_000; n++) {
  QUADS[n] = 0x30303030 | (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24);
}

/** Prints a 32-bit integer at `at`, and returns where it ends. */
export function printInteger(view: DataView, at: number, value: number): number {
  if (value >= 0 && value < 10_000) return printLeading(view, at, value);
  if (value < 0 || value >= 1e8) return printText(view, at, String(value));
  const upper = (value / 10_000) | 0;
  const end = printLeading(view, at, upper);
  view.setInt32(end, QUADS[value - upper * 10_000], true);
  return end + 4;
}

function printLeading(view: DataView, at: number, value: number): number {
  const zeros = value < 100 ? (value < 10 ? 3 : 2) : value < 1000 ? 1 : 0;
  view.setInt32(at, QUADS[value] >> (8 * zeros), true);
  return at + 4 - zeros;
}

function printText(view: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

const bits = new DataView(new ArrayBuffer(8));
const LOG10_2 = Math.log10(2);

/**
 * Prints `values[slot]` with the fewest of 15, 16 or 17 digits that read back as the same double, less trailing
 * zeros, and returns where it ends. The text is also a JSON number, if the value is finite.
 */
export function printDecimal(view: DataView, start: number, values: Float64Array, slot: number): number {
  const value = values[slot];
  if (value === 0) return printText(view, start, 1 / value < 0 ? '-0' : '0');
  if (value === (value | 0)) return printInteger(view, start, value | 0);
  const size = Math.abs(value);
  if (!(size > 1e-250 && size < 1e250)) return printText(view, start, String(value));
  bits.setFloat64(0, size, true);
  const top = bits.getInt32(4, true);
  const isPowerOfTwo = (top & 0xfffff) === 0 && bits.getInt32(0, true) === 0;
  let exponent = Math.floor(((top >> 20) - 1023) * LOG10_2) | 0;
  if (size >= POWERS[powerAt(exponent + 1)]) exponent++;

  // size * 10^(16 - exponent) = upper * 10^8 + lower, to about 1e-8.
  const power = powerAt(16 - exponent);
  const scale = POWERS[power];
  const product = size * scale;
  let upper = Math.floor(product / 1e8) | 0;
  const lower = product - upper * 1e8 + (productError(size, scale, product) + size * POWERS[power + 1]);
  // Half the gap to the nearer neighbouring double, on the same scale.
  bits.setInt32(0, 0, true);
  bits.setInt32(4, ((top >> 20) - (isPowerOfTwo ? 54 : 53)) << 20, true);
  const slack = bits.getFloat64(0, true) * scale - 1e-6;
  let rounded = Math.floor(lower * 0.01 + 0.5) * 100;
  if (Math.abs(rounded - lower) >= slack) rounded = Math.floor(lower * 0.1 + 0.5) * 10;
  if (Math.abs(rounded - lower) >= slack) rounded = Math.floor(lower + 0.5);
  let low = rounded | 0;
  if (low < 0) {
    low += 1e8;
    upper--;
  } else if (low >= 1e8) {
    low -= 1e8;
    upper++;
  }
  if (upper < 1e8 || upper >= 1e9) return printText(view, start, String(value));
  view.setUint8(start, MINUS);
  return printDigits(view, value < 0 ? start + 1 : start, upper, low, exponent);
}

/** Lays out nine digits and eight more, of which the first is worth 10^exponent. */
function printDigits(view: DataView, start: number, upper: number, lower: number, exponent: number): number {
  const scientific = exponent < -5 || exponent > 15;
  const whole = scientific ? 1 : exponent + 1;
  const at = whole > 0 ? start + 1 : start + 2 - whole;
  view.setInt32(start, 0x30302e30, true); // "0.00"
  view.setInt32(start + 4, QUADS[0], true);
  const five = (upper / 10_000) | 0;
  const leading = (five / 10_000) | 0;
  const four = (lower / 10_000) | 0;
  view.setUint8(at, ZERO + leading);
  view.setInt32(at + 1, QUADS[five - leading * 10_000], true);
  view.setInt32(at + 5, QUADS[upper - five * 10_000], true);
  view.setInt32(at + 9, QUADS[four], true);
  view.setInt32(at + 13, QUADS[lower - four * 10_000], true);
  if (whole > 0) {
    for (let i = 0; i < whole; i++) view.setUint8(start + i, view.getUint8(at + i));
    view.setUint8(start + whole, POINT);
  }
  let end = at + 17;
  while (view.getUint8(end - 1) === ZERO) end--;
  if (view.getUint8(end - 1) === POINT) end--;
  if (!scientific) return end;
  view.setUint8(end++, LETTER_E);
  if (exponent < 0) view.setUint8(end++, MINUS);
  return printLeading(view, end, Math.abs(exponent));
}
