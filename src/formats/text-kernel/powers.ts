import { MAX_POWER } from '../../math/double-double';
import { readPower } from './host';

const POWERS = memory.data(16 * (2 * MAX_POWER + 1));

/** Where 10^exponent stands, as the unevaluated sum of two doubles. */
export function powerOfTen(exponent: i32): usize {
  const power = POWERS + 16 * (exponent + MAX_POWER);
  if (load<f64>(power) === 0) readPower(exponent, power);
  return power;
}
