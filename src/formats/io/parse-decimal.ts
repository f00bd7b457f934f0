import { MAX_POWER, productError, UNCERTAINTY } from '../../math/double-double.js';
import { powerAt, POWERS } from './powers.js';

const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, e) => Number(`1e${e}`));
const [PLUS, MINUS, ZERO] = [43, 45, 48];

/**
 * Reads the decimal number at `start` into `out[slot]`, correctly rounded, and returns where it ends: `start` if there
 * is none. `point` is the byte of the decimal mark. The exponent may be Fortran's: 1.0D-3, or 1.0-100.
 */
export function parseDecimal(bytes: Uint8Array, start: number, point: number, out: Float64Array, slot: number): number {
  const length = bytes.length;
  if (start >= length) return start;
  const sign = bytes[start];
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let at = first;
  let pointAt = -1;
  // The digits are (head * 10^middleDigits + middle + tail) * 10^tailDigits, with the two integers in 32 bits.
  let head = 0;
  let middle = 0;
  let middleDigits = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; at < length && head < 1e8; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) head = (head * 10 + digit) | 0;
    else if (digit === point - ZERO && pointAt < 0) pointAt = at;
    else break;
  }
  if (head >= 1e8) {
    for (let weight = 0.1; at < length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) {
        if (digit !== point - ZERO || pointAt >= 0) break;
        pointAt = at;
      } else if (middleDigits < 9) {
        middle = (middle * 10 + digit) | 0;
        middleDigits++;
      } else {
        tail += digit * weight;
        weight *= 0.1;
        tailDigits++;
      }
    }
  }
  if (at - first === (pointAt < 0 ? 0 : 1)) return start;
  const digitsEnd = at;
  let written = 0;
  if (at < length && bytes[at] > 32) {
    const letter = bytes[at] | 32;
    const marked = letter === 101 || letter === 100;
    let next = marked ? at + 1 : at;
    const exponentSign = next < length ? bytes[next] : 0;
    const signed = exponentSign === MINUS || exponentSign === PLUS;
    if (signed) next++;
    const from = next;
    for (; next < length && (bytes[next] - ZERO) >>> 0 <= 9; next++) {
      if (written < 1e8) written = written * 10 + bytes[next] - ZERO;
    }
    if (marked ? next > from : signed && pointAt >= 0 && next - from === 3 && written > 99) at = next;
    else written = 0;
    if (exponentSign === MINUS) written = (0 - written) | 0;
  }
  const exponent = written + tailDigits - (pointAt < 0 ? 0 : digitsEnd - pointAt - 1);

  // Exact: head has 30 bits, and the odd part of 10^9 has 21.
  const upper = head * EXACT_POWERS[middleDigits];
  const high = upper + middle;
  let value = NaN;
  if (head === 0) value = 0;
  else if (middleDigits <= 6 && exponent >= -22 && exponent <= 22) {
    value = exponent < 0 ? high / EXACT_POWERS[-exponent] : high * EXACT_POWERS[exponent];
  } else if (exponent >= -MAX_POWER && exponent <= MAX_POWER) {
    const power = powerAt(exponent);
    const low = middle - (high - upper) + tail;
    const product = high * POWERS[power];
    const rest = productError(high, POWERS[power], product) + (high * POWERS[power + 1] + low * POWERS[power]);
    const above = product + (rest + product * UNCERTAINTY);
    if (above === product + (rest - product * UNCERTAINTY)) value = above;
  }
  if (value !== value) value = parseSlowly(bytes.subarray(first, digitsEnd), written);
  out[slot] = sign === MINUS ? -value : value;
  return at;
}

/** For numbers halfway between two doubles, or at the ends of their range. */
function parseSlowly(digits: Uint8Array, exponent: number): number {
  if (digits.length > 1e6) return NaN;
  return Number(`${Buffer.from(digits).toString('latin1').replace(/\D/, '.')}e${exponent}`);
}
