// Log-Euclidean interpolation spreads the finest size at a cell's corners over half the cell. Where sizes change
// steeply, the weights are shifted so that the smallest size varies linearly, which is how gradation makes it grow.
import { Doubles } from '../base/memory';
import { larger, smaller } from '../base/numbers';
import { STEEP_SIZE_RATIO } from '../../math/steep-sizes';
import { InputCell, logSizeOf, sizeOf } from './background';

export function isSteep(cell: InputCell): bool {
  const a = sizeOf(cell.vertices[0]),
    b = sizeOf(cell.vertices[1]),
    c = sizeOf(cell.vertices[2]),
    d = sizeOf(cell.vertices[DIM]);
  return larger(larger(a, b), larger(c, d)) > STEEP_SIZE_RATIO * smaller(smaller(a, b), smaller(c, d));
}

const shifted = changetype<Doubles>(memory.data(4 * 8));
/** Two sizes whose logarithms are closer than this are their own logarithmic mean. */
const SAME_LOG_SIZE = 1e-6;

/**
 * The weights under which the geometric mean of the corners' sizes is their arithmetic mean under `weights`. Each is
 * multiplied by the logarithmic mean of its corner's size and that arithmetic mean.
 */
export function weightsForLinearSize(cell: InputCell, weights: Doubles): Doubles {
  let size = 0.0,
    total = 0.0;
  for (let i = 0; i <= DIM; i++) size += larger(weights[i], 0) * sizeOf(cell.vertices[i]);
  if (!(size > 0 && size < Infinity)) return weights;
  const logSize = Math.log(size);
  for (let i = 0; i <= DIM; i++) {
    const gap = logSizeOf(cell.vertices[i]) - logSize,
      mean = abs(gap) > SAME_LOG_SIZE ? (sizeOf(cell.vertices[i]) - size) / gap : size;
    total += shifted[i] = larger(weights[i], 0) * mean;
  }
  for (let i = 0; i <= DIM; i++) shifted[i] /= total;
  return shifted;
}
