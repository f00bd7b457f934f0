// For numbers held as the unevaluated sum of two doubles. The kernel compiles this file too.

/** Decimal exponents beyond this would overflow or underflow the exact products. */
export const MAX_POWER = 280;
/** About 2^-90: it bounds the relative error of a product with a wide margin. */
export const UNCERTAINTY = 8e-28;
/** 2^27 + 1. */
const SPLITTER = 134217729.0;

/** a * b - product, exactly, where `product` is the rounded a * b (Dekker). */
export function productError(a: number, b: number, product: number): number {
  const ca = SPLITTER * a;
  const aHigh = ca - (ca - a);
  const aLow = a - aHigh;
  const cb = SPLITTER * b;
  const bHigh = cb - (cb - b);
  const bLow = b - bHigh;
  return aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}
