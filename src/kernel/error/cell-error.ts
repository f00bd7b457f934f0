import { tetrahedronMaxError, triangleMaxError } from '../../math/largest-error';
import { Doubles } from '../base/memory';
import { larger, squared } from '../base/numbers';
import { TENSOR_WIDTH } from '../base/tensor';
import { COMPONENT_WIDTH, jacobianOf, Sample } from '../input/sample';
import { problem } from '../problem';
import { ENERGY, GRADIENT, L1, L2, LINF } from '../shared';
import { BENDS_WIDTH, DOUBT } from './bends';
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
 * @inline
 */
export function cellError(kind: i32, caution: f64, bends: Doubles, a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  if (kind === LINF) return largestError(caution, bends);
  if (kind !== L1 && kind !== L2) return gradientError(kind, bends, a, b, c, d);
  let total = meanSquaredError(bends, caution);
  for (let k = 1; k < problem.components; k++) total += meanSquaredError(bends.from(BENDS_WIDTH * k), caution);
  return abs(jacobianOf(a, b, c, d)) * VOLUME_PER_JACOBIAN * (kind === L2 ? total : L1_OVER_L2 * sqrt(total));
}

function largestError(caution: f64, bends: Doubles): f64 {
  let largest = 0.0;
  for (let k = 0; k < problem.components; k++) {
    const d = bends.from(BENDS_WIDTH * k);
    const error =
      DIM === 2 ? triangleMaxError(d[0], d[1], d[2]) : tetrahedronMaxError(d[0], d[1], d[2], d[3], d[4], d[5]);
    largest = larger(largest, error + POINTWISE_DOUBT * sqrt(caution * d[DOUBT]));
  }
  return largest;
}

function meanSquaredError(d: Doubles, caution: f64): f64 {
  const sum = d[0] + d[1] + d[2],
    squares = d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + caution * d[DOUBT];
  if (DIM === 2) return (sum * sum + squares) * (1 / 180);
  const rest = d[3] * (d[3] - d[2]) + d[4] * (d[4] - d[1]) + d[5] * (d[5] - d[0]);
  return (squared(sum + d[3] + d[4] + d[5]) + squares + rest) * (1 / 420);
}

/** Doubt always counts here: a large angle magnifies it, also where the bends that are known happen to cancel. */
function gradientError(kind: i32, bends: Doubles, a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  const jacobian = abs(jacobianOf(a, b, c, d)),
    diffusion = kind === ENERGY ? averageDiffusion(a, b, c, d) : IDENTITY;
  if (jacobian === 0) return Infinity;
  findSlopes(a, b, c, d);
  const pointwise = kind === GRADIENT,
    ofUnits = pointwise ? largestSquaredGradient(UNIT_BENDS, IDENTITY) : meanSquaredGradient(UNIT_BENDS, diffusion);
  let total = 0.0;
  for (let k = 0; k < problem.components; k++) {
    const row = bends.from(BENDS_WIDTH * k),
      ofDoubt = ofUnits * row[DOUBT];
    if (pointwise) total = larger(total, sqrt(largestSquaredGradient(row, IDENTITY)) + sqrt(ofDoubt));
    else total += meanSquaredGradient(row, diffusion) + ofDoubt;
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
