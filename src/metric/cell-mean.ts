// The mean of a density over a simplex, with the metric interpolated as the kernel does it.
import { STEEP_SIZE_RATIO } from '../math/steep-sizes.js';
import { trace } from './intersect.js';

const LOG_STEEP = Math.log(STEEP_SIZE_RATIO);

/** The logarithm of about the smallest size that the metric at `at` asks for, as the kernel takes it. */
export const logSmallestSize = (dim: number, metric: Float64Array, at: number): number =>
  finiteLog(trace(dim, metric, at)) / -2;

/** Stays finite where a metric has overflowed or vanished. */
export const finiteLog = (value: number): number => Math.log(value > 1e-300 ? Math.min(value, 1e300) : 1e-300);

/** From the logarithms of the density and of the smallest size at `count` corners. It reorders both. */
export function meanDensity(logDensities: Float64Array, logSizes: Float64Array, count: number): number {
  let least = logSizes[0],
    most = least;
  for (let i = 1; i < count; i++) {
    least = Math.min(least, logSizes[i]);
    most = Math.max(most, logSizes[i]);
  }
  return most - least > LOG_STEEP ? steepMean(logDensities, logSizes, count) : meanExponential(logDensities, count);
}

/** The two points of Gauss's rule lie this share of an interval from its middle. */
const GAUSS_OFFSET = Math.sqrt(1 / 12);
/** The longest interval of log size for that rule. It keeps the integral within about 1%. */
const LONGEST_INTERVAL = 1;

const sizes = new Float64Array(4);
const section = new Float64Array(4);
const spline = new Float64Array(4);

/** The size is linear in a steep cell. This integrates over its logarithm, section by section of equal size. */
function steepMean(logDensities: Float64Array, logSizes: Float64Array, count: number): number {
  for (let i = 1; i < count; i++) {
    for (let j = i; j > 0 && logSizes[j - 1] > logSizes[j]; j--) {
      swapWithPrevious(logSizes, j);
      swapWithPrevious(logDensities, j);
    }
  }
  for (let i = 0; i < count; i++) sizes[i] = Math.exp(logSizes[i]);
  let total = 0;
  for (let below = 0; below < count - 1; below++) {
    if (!(sizes[below + 1] > sizes[below])) continue;
    const span = logSizes[below + 1] - logSizes[below],
      intervals = Math.ceil(span / LONGEST_INTERVAL);
    for (let point = 0; point < 2 * intervals; point++) {
      const along = ((point >> 1) + 0.5 + (point & 1 ? GAUSS_OFFSET : -GAUSS_OFFSET)) / intervals,
        logSize = logSizes[below] + along * span,
        size = Math.exp(logSize);
      let corners = 0;
      for (let i = 0; i <= below; i++) {
        for (let j = below + 1; j < count; j++) {
          const share = (logSize - logSizes[i]) / (logSizes[j] - logSizes[i]);
          section[corners++] = logDensities[i] + share * (logDensities[j] - logDensities[i]);
        }
      }
      total += meanExponential(section, corners) * volumeShare(size, below, count) * size * (span / (2 * intervals));
    }
  }
  return total;
}

function swapWithPrevious(values: Float64Array, at: number): void {
  const value = values[at];
  values[at] = values[at - 1];
  values[at - 1] = value;
}

/**
 * The share of the simplex's volume for each unit of size, at a size just above corner `below`. That is the B-spline
 * with the corners' sizes as knots (Curry and Schoenberg), by the Cox–de Boor recurrence.
 */
function volumeShare(size: number, below: number, count: number): number {
  spline.fill(0);
  spline[below] = 1 / (sizes[below + 1] - sizes[below]);
  for (let order = 2; order < count; order++) {
    for (let i = 0; i + order < count; i++) {
      const sum = (size - sizes[i]) * spline[i] + (sizes[i + order] - size) * spline[i + 1];
      spline[i] = sum === 0 ? 0 : ((order / (order - 1)) * sum) / (sizes[i + order] - sizes[i]);
    }
  }
  return spline[0];
}

/** The mean over a simplex of the exponential of the linear function with these corner values, which it sorts. */
function meanExponential(values: Float64Array, count: number): number {
  for (let i = 1; i < count; i++) {
    const value = values[i];
    let j = i;
    for (; j > 0 && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
  return sortedMeanExponential(values, 0, count);
}

/** A divided difference of exp (the Hermite–Genocchi formula), by its series where the values are close enough to cancel. */
function sortedMeanExponential(values: Float64Array, from: number, count: number): number {
  const spread = values[from + count - 1] - values[from];
  if (spread > 1) {
    const rise = sortedMeanExponential(values, from + 1, count - 1) - sortedMeanExponential(values, from, count - 1);
    return ((count - 1) * rise) / spread;
  }
  let mean = 0,
    squares = 0,
    cubes = 0;
  for (let i = 0; i < count; i++) mean += values[from + i];
  mean /= count;
  for (let i = 0; i < count; i++) {
    const offset = values[from + i] - mean;
    squares += offset * offset;
    cubes += offset * offset * offset;
  }
  return Math.exp(mean) * (1 + (squares / 2 + cubes / (3 * (count + 2))) / (count * (count + 1)));
}
