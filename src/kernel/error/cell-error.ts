import { tetrahedronMaxError, triangleMaxError } from '../../math/largest-error';
import { Doubles } from '../base/memory';
import { larger, squared } from '../base/numbers';
import { TENSOR_WIDTH } from '../base/tensor';
import { COMPONENT_WIDTH } from '../input/look-up';
import { jacobianOf, Sample } from '../input/sample';
import { problem } from '../problem';
import { ENERGY, GRADIENT, H1, L2, LINF } from '../shared';
import { bends, findBends } from './bends';
import { findSlopes, largestSquaredGradient, meanSquaredGradient } from './gradient-error';

/** How much of the root of the doubt is added to a cell's largest error. */
const POINTWISE_DOUBT = 0.4;
/** ∫|e| has no short closed form. Over √(V ∫e²), it is 0.97 on a bowl and about 0.8 on a saddle. */
const L1_OVER_L2 = 0.9;
const VOLUME_PER_JACOBIAN = DIM === 2 ? 0.5 : 1.0 / 6;
const UNIT_BENDS = changetype<Doubles>(memory.data<f64>([1, 1, 1, 1, 1, 1]));
const IDENTITY = changetype<Doubles>(memory.data<f64>([1, 0, 1, 0, 0, 1]));
const meanDiffusion = changetype<Doubles>(memory.data(6 * 8));

export function isPointwise(kind: i32): bool {
  return kind === LINF || kind === GRADIENT;
}

/**
 * For L2, H1 and energy, the squared errors of the components, summed. For L1, the error; for Linf and gradient, the
 * largest. `caution` times the doubt is added: 0 for an estimate, 1 to keep an optimiser from trusting luck.
 */
export function cellError(kind: i32, caution: f64, a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  if (kind === H1 || kind === ENERGY || kind === GRADIENT) return gradientError(kind, a, b, c, d);
  let total = 0.0;
  for (let k = 0; k < problem.components; k++) {
    const doubt = caution * findBends(a, b, c, d, COMPONENT_WIDTH * k);
    total =
      kind === LINF ? larger(total, largestError() + POINTWISE_DOUBT * sqrt(doubt)) : total + meanSquaredError(doubt);
  }
  if (kind === LINF) return total;
  return abs(jacobianOf(a, b, c, d)) * VOLUME_PER_JACOBIAN * (kind === L2 ? total : L1_OVER_L2 * sqrt(total));
}

function largestError(): f64 {
  if (DIM === 2) return triangleMaxError(bends[0], bends[1], bends[2]);
  return tetrahedronMaxError(bends[0], bends[1], bends[2], bends[3], bends[4], bends[5]);
}

function meanSquaredError(doubt: f64): f64 {
  const d = bends,
    sum = d[0] + d[1] + d[2],
    squares = d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + doubt;
  if (DIM === 2) return (sum * sum + squares) * (1 / 180);
  const rest = d[3] * (d[3] - d[2]) + d[4] * (d[4] - d[1]) + d[5] * (d[5] - d[0]);
  return (squared(sum + d[3] + d[4] + d[5]) + squares + rest) * (1 / 420);
}

/** Doubt always counts here: a large angle magnifies it, also where the bends that are known happen to cancel. */
function gradientError(kind: i32, a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  const jacobian = abs(jacobianOf(a, b, c, d)),
    diffusion = kind === ENERGY ? averageDiffusion(a, b, c, d) : IDENTITY;
  if (jacobian === 0) return Infinity;
  findSlopes(a, b, c, d);
  const pointwise = kind === GRADIENT,
    ofUnits = pointwise ? largestSquaredGradient(UNIT_BENDS, IDENTITY) : meanSquaredGradient(UNIT_BENDS, diffusion);
  let total = 0.0;
  for (let k = 0; k < problem.components; k++) {
    const ofDoubt = ofUnits * findBends(a, b, c, d, COMPONENT_WIDTH * k);
    if (pointwise) total = larger(total, sqrt(largestSquaredGradient(bends, IDENTITY)) + sqrt(ofDoubt));
    else total += meanSquaredGradient(bends, diffusion) + ofDoubt;
  }
  return ((pointwise ? 1 : VOLUME_PER_JACOBIAN) * total) / jacobian;
}

function averageDiffusion(a: Sample, b: Sample, c: Sample, d: Sample): Doubles {
  for (let k = 0, at = COMPONENT_WIDTH * problem.components; k < TENSOR_WIDTH; k++, at++) {
    const sum = a.curvature[at] + b.curvature[at] + c.curvature[at] + (DIM === 3 ? d.curvature[at] : 0);
    meanDiffusion[k] = sum / (DIM + 1);
  }
  return meanDiffusion;
}
