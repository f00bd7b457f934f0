// Each of these returns where its text ends, and may write up to NUMBER_BYTES from where it starts.
import { productError } from '../../math/double-double';
import { printUnusual } from './host';
import { powerOfTen } from './powers';

const MINUS: u8 = 45,
  POINT: u8 = 46,
  ZERO: u8 = 48,
  LETTER_E: u8 = 101;
const ZEROS: u64 = 0x3030303030303030;
const E8: u32 = 100_000_000;

/**
 * With the fewest of 15, 16 or 17 digits that read back as the same double, less trailing zeros. The text is also a
 * JSON number, if the value is finite.
 */
export function printNumber(value: f64, start: usize): usize {
  store<u8>(start, MINUS);
  const at = start + usize(reinterpret<u64>(value) >> 63),
    size = abs(value);
  if (size === trunc(size) && size < E8) return printInteger(u32(size), at);
  if (!(size > 1e-250 && size < 1e250)) return printUnusual(value, start);
  const bits = reinterpret<u64>(size),
    twos = i32(bits >> 52);
  // 78913 / 2^18 is log10(2).
  let exponent = ((twos - 1023) * 78913) >> 18;
  exponent += i32(size >= load<f64>(powerOfTen(exponent + 1)));

  // size * 10^(16 - exponent) = whole + rest, where whole ends in 00.
  const power = powerOfTen(16 - exponent),
    scale = load<f64>(power);
  const product = size * scale,
    whole = (i64(product) / 100) * 100;
  const rest = f64(i64(product) - whole) + (productError(size, scale, product) + size * load<f64>(power, 8));
  // Half the gap to the nearer neighbouring double, on the same scale.
  const slack = reinterpret<f64>(u64(twos - (bits << 12 === 0 ? 54 : 53)) << 52) * scale - 1e-6;
  let rounded = floor(rest * 0.01 + 0.5) * 100;
  if (abs(rounded - rest) >= slack) rounded = floor(rest * 0.1 + 0.5) * 10;
  if (abs(rounded - rest) >= slack) rounded = floor(rest + 0.5);
  const digits = u64(whole + i64(rounded)),
    upper = digits / E8;
  if (upper < E8 || upper >= 10 * E8) return printUnusual(value, start);
  return printDigits(u32(upper), u32(digits - upper * E8), exponent, at);
}

/** Below 10^8. */
function printInteger(value: u32, at: usize): usize {
  const digits = eightDigits(value),
    skipped = ctz(digits | (1 << 56)) & 56;
  store<u64>(at, (digits | ZEROS) >> skipped);
  return at + 8 - usize(skipped >> 3);
}

/** One in each byte, the first in the lowest. The products are divisions by 100 and by 10, of all lanes at once. */
function eightDigits(value: u32): u64 {
  const fours = u64(value / 10_000) | (u64(value % 10_000) << 32);
  const hundreds = ((fours * 10_486) >> 20) & 0x0000007f0000007f,
    pairs = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((pairs - 10 * tens) << 8);
}

/** Lays out nine digits and eight more, of which the first is worth 10^exponent. */
function printDigits(upper: u32, lower: u32, exponent: i32, start: usize): usize {
  const scientific = exponent < -5 || exponent > 15,
    whole = scientific ? 1 : exponent + 1;
  const at = start + (whole > 0 ? 1 : 2 - whole);
  store<u64>(start, ZEROS);
  store<u8>(start + 1, POINT);
  store<u8>(at, ZERO + u8(upper / E8));
  store<u64>(at + 1, eightDigits(upper % E8) | ZEROS);
  store<u64>(at + 9, eightDigits(lower) | ZEROS);
  if (whole > 0) {
    for (let i = 0; i < whole; i++) store<u8>(start + i, load<u8>(at + i));
    store<u8>(start + whole, POINT);
  }
  let end = at + 17;
  while (load<u8>(end - 1) === ZERO) end--;
  if (load<u8>(end - 1) === POINT) end--;
  if (!scientific) return end;
  store<u8>(end, LETTER_E);
  store<u8>(end + 1, MINUS);
  return printInteger(abs(exponent), end + 1 + usize(exponent < 0));
}
