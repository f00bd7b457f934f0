import { distance } from '../../math/vectors.js';

/** Round-off of many remeshing cycles, as a share of the largest coordinate. */
const ROUND_OFF = 16 * Number.EPSILON;
/** What mesh generators get wrong, as a share of the extent, but at most a share of the edges at the vertex. */
const SLACK_OF_EXTENT = 2e-12;
const SLACK_OF_EDGE = 1e-9;
/** A step that is not far below the size of the facets is the spacing of a grid, not rounding. */
const LARGEST_STEP_OF_EDGE = 0.01;
const FEWEST_DIGITS = 5;
const MOST_DIGITS = 15;
const MOST_SHORT_DIGITS = 11;
const MOST_SAMPLES = 6000;
const SINGLE_ROUNDING = 2 ** -24;

interface Decimal {
  value: number;
  digits: string;
  /** The power of ten of the last digit. */
  place: number;
}

/** The largest error in a coordinate of this size. */
export type Rounding = (size: number) => number;

/** More than any rounding that can be detected. */
export const COARSEST_ROUNDING: Rounding = (size) => 10 ** (1 - FEWEST_DIGITS) * size;

/**
 * How far each coordinate may be from where its author meant it: three numbers for each of the points, which
 * elements of `width` vertices join. Unless `known`, the rounding is read from the coordinates.
 */
export function coordinateNoise(
  points: Float64Array,
  nodes: Int32Array,
  width: number,
  known?: Rounding,
): Float64Array {
  const longestEdge = new Float64Array(points.length / 3);
  let meanEdge = 0;
  for (let k = 0; k < nodes.length; k++) {
    const other = nodes[(k + 1) % width === 0 ? k + 1 - width : k + 1];
    const length = distance(points, nodes[k], other);
    longestEdge[nodes[k]] = Math.max(longestEdge[nodes[k]], length);
    longestEdge[other] = Math.max(longestEdge[other], length);
    meanEdge += length / nodes.length;
  }
  const rounding = known ?? detectRounding(points, meanEdge);
  const noise = new Float64Array(points.length);
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity,
      high = -Infinity;
    for (let k = axis; k < points.length; k += 3) {
      low = Math.min(low, points[k]);
      high = Math.max(high, points[k]);
    }
    if (low === high) continue;
    const roundOff = ROUND_OFF * Math.max(-low, high);
    for (let v = 0, k = axis; k < points.length; v++, k += 3) {
      const slack = Math.min(SLACK_OF_EXTENT * (high - low), SLACK_OF_EDGE * (longestEdge[v] || Infinity));
      noise[k] = roundOff + slack + (rounding?.(Math.abs(points[k])) ?? 0);
    }
  }
  return noise;
}

/** The noise of one point in the unit direction at `direction[at]`. */
export const noiseAlong = (noise: Float64Array, v: number, direction: Float64Array, at: number): number =>
  Math.abs(direction[at]) * noise[3 * v] +
  Math.abs(direction[at + 1]) * noise[3 * v + 1] +
  Math.abs(direction[at + 2]) * noise[3 * v + 2];

/** The noise of one point in any direction. */
export const noiseAt = (noise: Float64Array, v: number): number => noise[3 * v] + noise[3 * v + 1] + noise[3 * v + 2];

/** Whether some of these points could have been rounded, and others cannot. Quick, and errs towards yes. */
export function mixesPrecisions(points: Float64Array): boolean {
  let short = 0;
  for (let at = 0; at < points.length; at += 3) {
    if (isShort(points[at]) && isShort(points[at + 1]) && isShort(points[at + 2])) short++;
  }
  return short >= 3 && short < points.length / 3;
}

function isShort(x: number): boolean {
  const size = Math.abs(x),
    scaled = size * 10 ** (MOST_SHORT_DIGITS - 1 - Math.floor(Math.log10(size)));
  return isSingle(size) || Math.abs(scaled - Math.round(scaled)) <= 4 * Number.EPSILON * scaled;
}

/** The rounding that all these points show, which lie about `meanEdge` apart. */
export function detectRounding(points: Float64Array, meanEdge: number): Rounding | undefined {
  const sample = sampleDecimals(points, meanEdge);
  const largestStep = LARGEST_STEP_OF_EDGE * meanEdge;
  const decimal = decimalRounding(sample, largestStep);
  const printsOfSingles = sample.every(
    ({ value, place }) => Math.abs(Math.fround(value) - value) <= 0.501 * 10 ** place + Number.EPSILON * value,
  );
  if (!printsOfSingles) return decimal;
  if (decimal) return (size) => decimal(size) + SINGLE_ROUNDING * size;
  const full = sample.filter(({ value }) => fillsSingle(value) && SINGLE_ROUNDING * value < largestStep);
  return full.length >= 2 ? (size) => 1.01 * SINGLE_ROUNDING * size : undefined;
}

/** Distinct sizes of coordinates. Empty as soon as one shows that doubles were kept in full. */
function sampleDecimals(points: Float64Array, meanEdge: number): Decimal[] {
  const stride = 3 * Math.floor(points.length / 3 / MOST_SAMPLES) + 1;
  const sample = new Map<number, Decimal>();
  for (let k = 0; k < points.length; k += stride) {
    const value = Math.abs(points[k]);
    if (value <= 1e-12 * meanEdge || sample.has(value)) continue;
    const [mantissa, exponent] = value.toExponential().split('e');
    const digits = mantissa.replace('.', '');
    if (digits.length > MOST_DIGITS && !isSingle(value)) return [];
    sample.set(value, { value, digits, place: Number(exponent) + 1 - digits.length });
  }
  return [...sample.values()];
}

const isSingle = (value: number): boolean => Math.abs(Math.fround(value) - value) <= 1e-14 * value;

/** Whether the value is a single that needs its last few bits, as 0.375 does not. */
function fillsSingle(value: number): boolean {
  const single = Math.fround(value);
  return isSingle(value) && !Number.isInteger(single * 2 ** (17 - Math.floor(Math.log2(single))));
}

/** Rounding to a number of digits or of decimals shows as many values that stop at that limit, in arbitrary digits. */
function decimalRounding(sample: Decimal[], largestStep: number): Rounding | undefined {
  const mostDigits = sample.reduce((most, { digits }) => Math.max(most, digits.length), 0);
  const lastPlace = sample.reduce((last, { place }) => Math.min(last, place), Infinity);
  if (mostDigits < FEWEST_DIGITS || mostDigits > MOST_DIGITS) return undefined;
  const cutShort = sample.filter(
    ({ digits, place }) =>
      (digits.length === mostDigits || place === lastPlace) && 10 ** place < largestStep && !/000|999/.test(digits),
  );
  const endings = new Set(cutShort.map(({ digits }) => digits.at(-1)));
  if (endings.size < 2 || cutShort.length < Math.max(3, sample.length / 5)) return undefined;
  return (size) => 0.505 * 10 ** Math.max(lastPlace, Math.floor(Math.log10(size)) + 1 - mostDigits);
}
