// A cell's error is that of the quadratic which bends along each edge as the field does: Σ dᵢⱼ λᵢ λⱼ in barycentric
// coordinates, with d = ½ eᵀHe for each edge vector e. See Berzins, "A solution-based triangular and tetrahedral mesh
// quality indicator" (1998).
import { List, LIST_BYTES } from '../base/list';
import { Doubles } from '../base/memory';
import { form, TENSOR_WIDTH } from '../base/tensor';
import { COMPONENT_WIDTH, Sample } from '../input/sample';
import { EDGE_COUNT } from '../mesh/simplex';
import { problem } from '../problem';
import { componentCount, inOneRegion, isOnBorder, nearerBorder } from './sides';

/**
 * An edge's coefficient is the mean of the second derivatives at its ends, moved by this much toward the change of slope
 * between them. 1 is exact for a cubic and 1.25 for a quintic, but magnifies more of the recovery's error.
 */
const SLOPE_SHARE = 1.15;
/** Uncertainty is this share of the squared disagreements along an edge. Without gradients, all of the ends' counts. */
const UNCERTAINTY_SHARE = 0.1;

/**
 * A cell's table has a row for each component: the coefficient of each edge, then the uncertainty, which is the sum of
 * the squares of how far off they could be. Edge k of a triangle lies opposite vertex k; edges k and 5 - k of a
 * tetrahedron lie opposite each other.
 */
export const UNCERTAINTY = EDGE_COUNT;
export const COEFFICIENTS_WIDTH = EDGE_COUNT + 1;

const table = changetype<List<f64>>(memory.data(LIST_BYTES));

/** Valid until the next call. */
export function findCoefficients(a: Sample, b: Sample, c: Sample, d: Sample): Doubles {
  if (table.capacity === 0) table.reserve(COEFFICIENTS_WIDTH * componentCount());
  for (let k = 0; k < componentCount(); k++) {
    const row = table.items.from(COEFFICIENTS_WIDTH * k);
    let uncertainty =
      findFarCoefficients(row, k, b, c, d) +
      edgeCoefficient(row.from(spokeEdge(1)), k, a, b) +
      edgeCoefficient(row.from(spokeEdge(2)), k, a, c);
    if (DIM === 3) uncertainty += edgeCoefficient(row.from(spokeEdge(3)), k, a, d);
    row[UNCERTAINTY] = uncertainty;
  }
  return table.items;
}

/** The edge from a cell's vertex 0 to its vertex i. */
export function spokeEdge(i: i32): i32 {
  return DIM === 2 ? 3 - i : i - 1;
}

/** Those of the edges that vertex 0 is not on. Returns their uncertainty. */
export function findFarCoefficients(row: Doubles, component: i32, b: Sample, c: Sample, d: Sample): f64 {
  if (DIM === 2) return edgeCoefficient(row, component, b, c);
  return (
    edgeCoefficient(row.from(3), component, b, c) +
    edgeCoefficient(row.from(4), component, b, d) +
    edgeCoefficient(row.from(5), component, c, d)
  );
}

/** Writes the coefficient of one edge, and returns its uncertainty. */
export function edgeCoefficient(to: Doubles, component: i32, a: Sample, b: Sample): f64 {
  let p = a.derivatives.from(COMPONENT_WIDTH * component),
    q = b.derivatives.from(COMPONENT_WIDTH * component);
  if (problem.twoSided) {
    const across = COMPONENT_WIDTH * componentCount(),
      together = inOneRegion(a, b);
    // Along a border both sides have the same derivative, and the flatter one's is recovered with the smaller error.
    const turnsA =
      isOnBorder(a) && isOnBorder(b) ? sizeOf(p.from(across)) < sizeOf(p) : !together && nearerBorder(a, b);
    if (turnsA) p = p.from(across);
    if (turnsA === together) q = q.from(across);
  }
  const x = b.x - a.x,
    y = b.y - a.y,
    z = b.z - a.z;
  const atA = form(p, x, y, z),
    atB = form(q, x, y, z);
  const ofEnds = (atA + atB) / 4,
    spread = (atA - atB) / 4;
  if (!problem.hasGradients) {
    to[0] = ofEnds;
    return spread * spread;
  }
  let slopeChange = (q[TENSOR_WIDTH] - p[TENSOR_WIDTH]) * x + (q[TENSOR_WIDTH + 1] - p[TENSOR_WIDTH + 1]) * y;
  if (DIM === 3) slopeChange += (q[TENSOR_WIDTH + 2] - p[TENSOR_WIDTH + 2]) * z;
  const gap = SLOPE_SHARE * (slopeChange / 2 - ofEnds);
  to[0] = ofEnds + gap;
  return UNCERTAINTY_SHARE * (spread * spread + gap * gap);
}

function sizeOf(hessian: Doubles): f64 {
  let sum = 0.0;
  for (let k = 0; k < TENSOR_WIDTH; k++) sum += abs(hessian[k]);
  return sum;
}
