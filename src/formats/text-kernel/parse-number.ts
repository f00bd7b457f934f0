import { MAX_POWER, productError, UNCERTAINTY } from '../../math/double-double';
import { powerOfTen } from './powers';

const PLUS = 43,
  MINUS = 45,
  POINT = 46,
  ZERO = 48,
  LETTER_E = 101;
/** So many fit 64 bits. */
const MOST_DIGITS = 19;
const TENS = memory.data<u32>([1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000]);

let digits: u64 = 0;

/** Stores the number at `start`, correctly rounded, and returns where it ends; or 0 if it is no plain one. */
export function parseNumber(start: usize, to: usize): usize {
  const sign = load<u8>(start),
    first = start + usize(sign === MINUS || sign === PLUS);
  digits = 0;
  let at = appendDigits(first),
    significant = i32(at - first),
    exponent = 0;
  if (load<u8>(at) === POINT) {
    const fraction = ++at;
    if (digits === 0 && significant <= MOST_DIGITS) {
      significant = 0;
      while (load<u8>(at) === ZERO) at++;
    }
    const from = at;
    at = appendDigits(from);
    significant += i32(at - from);
    exponent = i32(fraction - at);
    if (at === first + 1) return 0;
  }
  if (at === first || significant > MOST_DIGITS) return 0;
  const mantissa = digits;
  if ((load<u8>(at) | 32) === LETTER_E) {
    const exponentSign = load<u8>(at + 1),
      from = at + 1 + usize(exponentSign === MINUS || exponentSign === PLUS);
    digits = 0;
    at = appendDigits(from);
    if (at === from || at > from + 4) return 0;
    exponent += exponentSign === MINUS ? -i32(digits) : i32(digits);
  }
  const value = exponent === 0 && mantissa >> 53 === 0 ? f64(i64(mantissa)) : scaled(mantissa, exponent);
  store<f64>(to, sign === MINUS ? -value : value);
  return isNaN(value) ? 0 : at;
}

/** Eight at a time, as the bytes of one integer. Returns where they end. */
function appendDigits(start: usize): usize {
  let at = start;
  for (let count: usize = 8; count === 8; at += count) {
    const bytes = load<u64>(at) ^ 0x3030303030303030;
    count = usize(ctz(((bytes + 0x7676767676767676) | bytes) & 0x8080808080808080) >> 3);
    if (count === 0) break;
    let value = bytes << (64 - 8 * u64(count));
    value = (value * 10 + (value >> 8)) & 0x00ff00ff00ff00ff;
    value = (value * 100 + (value >> 16)) & 0x0000ffff0000ffff;
    digits = digits * load<u32>(TENS + 4 * count) + ((value * 10_000 + (value >> 32)) & 0xffffffff);
  }
  return at;
}

/** NaN where the double-double product cannot decide how to round. */
function scaled(mantissa: u64, exponent: i32): f64 {
  if (abs(exponent) > MAX_POWER) return NaN;
  const power = powerOfTen(exponent);
  const scale = load<f64>(power);
  // Both halves are exact, and so is what their sum loses.
  const upper = f64(i64(mantissa >> 32)) * 4294967296.0,
    lower = f64(i64(mantissa & 0xffffffff));
  const high = upper + lower,
    product = high * scale;
  const rest = productError(high, scale, product) + (high * load<f64>(power, 8) + (lower - (high - upper)) * scale);
  const above = product + (rest + product * UNCERTAINTY);
  return above === product + (rest - product * UNCERTAINTY) ? above : NaN;
}
