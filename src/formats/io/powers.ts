import { MAX_POWER } from '../../math/double-double.js';

/** 10^e as the unevaluated sum of two doubles, at `2 * (e + MAX_POWER)`; filled on first use. */
export const POWERS = new Float64Array(2 * (2 * MAX_POWER + 1));

/** Where POWERS holds 10^exponent. */
export function powerAt(exponent: number): number {
  const at = 2 * (exponent + MAX_POWER);
  if (POWERS[at] === 0) fillPower(exponent, at);
  return at;
}

function fillPower(exponent: number, at: number): void {
  const power = 10n ** BigInt(Math.abs(exponent));
  const shift = exponent < 0 ? power.toString(2).length + 128 : 0;
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / power : power;
  const high = Number(scaled);
  // In two steps, since 2^shift itself may overflow.
  const unscale = (value: number): number =>
    value / Number(1n << BigInt(shift >> 1)) / Number(1n << BigInt(shift - (shift >> 1)));
  POWERS[at] = unscale(high);
  POWERS[at + 1] = unscale(Number(scaled - BigInt(high)));
}
