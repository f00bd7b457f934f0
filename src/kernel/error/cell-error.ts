// Closed forms for the interpolation error of a quadratic on one cell: Nadler (1986) and Berzins (1998).
import { tetrahedronMaxError, triangleMaxError } from '../../math/largest-error';
import { Doubles } from '../base/memory';
import { larger, squared } from '../base/numbers';
import { TENSOR_WIDTH } from '../base/tensor';
import { COMPONENT_WIDTH, jacobianOf, Sample } from '../input/sample';
import { problem } from '../problem';
import { ENERGY, GRADIENT, L1, L2, LINF } from '../shared';
import { COEFFICIENTS_WIDTH, UNCERTAINTY } from './edge-coefficients';
import { findSlopes, largestSquaredGradient, meanSquaredGradient } from './gradient-error';
import { componentCount, inOneRegion, nearerBorder } from './sides';

/** How much of the root of the uncertainty is added to a cell's largest error. */
const POINTWISE_UNCERTAINTY = 0.4;
/** ∫|e| has no short closed form. Over √(V ∫e²), it is 0.97 on a bowl and about 0.8 on a saddle. */
const L1_OVER_L2 = 0.9;
const VOLUME_PER_JACOBIAN = DIM === 2 ? 0.5 : 1.0 / 6;
const UNIT_COEFFICIENTS = changetype<Doubles>(memory.data<f64>([1, 1, 1, 1, 1, 1]));
const IDENTITY = changetype<Doubles>(memory.data<f64>([1, 0, 1, 0, 0, 1]));
const meanDiffusion = changetype<Doubles>(memory.data(6 * 8));

export function isPointwise(kind: i32): bool {
  return kind === LINF || kind === GRADIENT;
}

/**
 * For L2, H1 and energy, the squared errors of the components, summed. For L1, the error; for Linf and gradient, the
 * largest. `caution` times the uncertainty is added. It is 0 for an estimate, and 1 for the optimiser, which would
 * otherwise favour cells whose coefficients are small only because the recovery is wrong there.
 */
export function cellError(
  kind: i32,
  caution: f64,
  coefficients: Doubles,
  a: Sample,
  b: Sample,
  c: Sample,
  d: Sample,
): f64 {
  if (kind === LINF) return largestError(caution, coefficients);
  if (kind !== L1 && kind !== L2) return gradientError(kind, coefficients, a, b, c, d);
  let total = meanSquaredError(coefficients, caution);
  for (let k = 1; k < componentCount(); k++)
    total += meanSquaredError(coefficients.from(COEFFICIENTS_WIDTH * k), caution);
  return abs(jacobianOf(a, b, c, d)) * VOLUME_PER_JACOBIAN * (kind === L2 ? total : L1_OVER_L2 * sqrt(total));
}

function largestError(caution: f64, coefficients: Doubles): f64 {
  let largest = 0.0;
  for (let k = 0; k < componentCount(); k++) {
    const d = coefficients.from(COEFFICIENTS_WIDTH * k);
    const error =
      DIM === 2 ? triangleMaxError(d[0], d[1], d[2]) : tetrahedronMaxError(d[0], d[1], d[2], d[3], d[4], d[5]);
    largest = larger(largest, error + POINTWISE_UNCERTAINTY * sqrt(caution * d[UNCERTAINTY]));
  }
  return largest;
}

function meanSquaredError(d: Doubles, caution: f64): f64 {
  const sum = d[0] + d[1] + d[2],
    squares = d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + caution * d[UNCERTAINTY];
  if (DIM === 2) return (sum * sum + squares) * (1 / 180);
  const rest = d[3] * (d[3] - d[2]) + d[4] * (d[4] - d[1]) + d[5] * (d[5] - d[0]);
  return (squared(sum + d[3] + d[4] + d[5]) + squares + rest) * (1 / 420);
}

/** Uncertainty always counts here: a large angle magnifies it, even where the known coefficients cancel. */
function gradientError(kind: i32, coefficients: Doubles, a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  const jacobian = abs(jacobianOf(a, b, c, d)),
    diffusion = kind === ENERGY ? averageDiffusion(a, b, c, d) : IDENTITY;
  if (jacobian === 0) return Infinity;
  findSlopes(a, b, c, d);
  const pointwise = kind === GRADIENT,
    ofUnits = pointwise
      ? largestSquaredGradient(UNIT_COEFFICIENTS, IDENTITY)
      : meanSquaredGradient(UNIT_COEFFICIENTS, diffusion);
  let total = 0.0;
  for (let k = 0; k < componentCount(); k++) {
    const row = coefficients.from(COEFFICIENTS_WIDTH * k),
      ofUncertainty = ofUnits * row[UNCERTAINTY];
    if (pointwise) total = larger(total, sqrt(largestSquaredGradient(row, IDENTITY)) + sqrt(ofUncertainty));
    else total += meanSquaredGradient(row, diffusion) + ofUncertainty;
  }
  return ((pointwise ? 1 : VOLUME_PER_JACOBIAN) * total) / jacobian;
}

/** In the cell's own region, which is that of its corner farthest from a border. */
function averageDiffusion(a: Sample, b: Sample, c: Sample, d: Sample): Doubles {
  let inner = a;
  if (problem.twoSided) {
    if (nearerBorder(inner, b)) inner = b;
    if (nearerBorder(inner, c)) inner = c;
    if (DIM === 3 && nearerBorder(inner, d)) inner = d;
  }
  const atA = diffusionAt(a, inner),
    atB = diffusionAt(b, inner),
    atC = diffusionAt(c, inner),
    atD = DIM === 3 ? diffusionAt(d, inner) : atC;
  for (let k = 0; k < TENSOR_WIDTH; k++)
    meanDiffusion[k] = (atA[k] + atB[k] + atC[k] + (DIM === 3 ? atD[k] : 0)) / (DIM + 1);
  return meanDiffusion;
}

function diffusionAt(corner: Sample, inner: Sample): Doubles {
  const across = problem.twoSided && !inOneRegion(corner, inner);
  return corner.derivatives.from(COMPONENT_WIDTH * problem.components + (across ? TENSOR_WIDTH : 0));
}
