export interface Search {
  start: number;
  /** A guess at the slope of `miss`. */
  slope: number;
  /** The miss that is near enough. */
  tolerance: number;
  maxSteps: number;
}

export interface Found {
  level: number;
  slope: number;
  /** Whether the function was seen on both sides of zero. */
  bracketed: boolean;
}

/** Steps start short, since the slope is a guess, and may double each time. */
const FIRST_STEP = 3;
const LONGEST_STEP = 24;
/** A slope this small, seen twice, means that limits have taken over. */
const FLAT = 0.005;
/** Over a shorter step, a flat slope may only be a pause between two limits. */
const LEAST_FLAT_STEP = 2;

/**
 * Finds where a rising function crosses zero, by the secant method, with bisection as a safeguard. It may level off short of zero, and then the search gives
 * up. The last call of `miss` is always at the level returned.
 */
export function findLevel(miss: (level: number) => number, search: Search): Found {
  let { start: level, slope } = search;
  let value = miss(level);
  let below = -Infinity,
    above = Infinity,
    longest = FIRST_STEP,
    flats = 0;
  for (let step = 0; step < search.maxSteps && Math.abs(value) > search.tolerance && flats < 2; step++) {
    if (value < 0) below = level;
    else above = level;
    let next = level - Math.max(-longest, Math.min(longest, value / Math.max(slope, FLAT)));
    if (!(next > below && next < above)) next = (below + above) / 2;
    const nextValue = miss(next);
    slope = (nextValue - value) / (next - level) || 0;
    const farFromAnyRoot = above - below === Infinity && Math.abs(next - level) > LEAST_FLAT_STEP;
    flats = slope < FLAT && farFromAnyRoot ? flats + 1 : 0;
    longest = Math.min(2 * longest, LONGEST_STEP);
    level = next;
    value = nextValue;
  }
  return { level, slope, bracketed: value < 0 ? above < Infinity : below > -Infinity };
}
