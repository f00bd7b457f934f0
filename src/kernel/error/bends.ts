// A cell's error is that of the quadratic which bends along each edge as the field does: Σ dᵢⱼ λᵢ λⱼ in barycentric
// coordinates, with d = ½ eᵀHe for each edge vector e.
import { Doubles } from '../base/memory';
import { form, TENSOR_WIDTH } from '../base/tensor';
import { Sample } from '../input/sample';
import { problem } from '../problem';

/**
 * An edge's bend is the mean of the second derivatives at its ends, moved by this much toward the change of slope
 * between them. 1 is exact for a cubic and 1.25 for a quintic, but magnifies more of the recovery's error.
 */
const SLOPE_SHARE = 1.15;
/** Doubt is this share of the squared disagreements along an edge. Without gradients, all of the ends' counts. */
const DOUBT_SHARE = 0.1;

/** Set by `findBends`. Edges k and 5 - k of a tetrahedron are opposite, and edge k of a triangle is opposite vertex k. */
export const bends = changetype<Doubles>(memory.data(6 * 8));

/** For the component at this column of the rows. Returns the doubt: the sum of the squares of how far off they could be. */
export function findBends(a: Sample, b: Sample, c: Sample, d: Sample, column: i32): f64 {
  if (DIM === 2) return bend(0, b, c, column) + bend(1, c, a, column) + bend(2, a, b, column);
  const fromA = bend(0, a, b, column) + bend(1, a, c, column) + bend(2, a, d, column);
  return fromA + bend(3, b, c, column) + bend(4, b, d, column) + bend(5, c, d, column);
}

function bend(edge: i32, a: Sample, b: Sample, column: i32): f64 {
  const p = a.curvature.from(column),
    q = b.curvature.from(column);
  const x = b.x - a.x,
    y = b.y - a.y,
    z = b.z - a.z;
  const atA = form(p, x, y, z),
    atB = form(q, x, y, z);
  const ofEnds = (atA + atB) / 4,
    spread = (atA - atB) / 4;
  if (!problem.hasGradients) {
    bends[edge] = ofEnds;
    return spread * spread;
  }
  let slopeChange = (q[TENSOR_WIDTH] - p[TENSOR_WIDTH]) * x + (q[TENSOR_WIDTH + 1] - p[TENSOR_WIDTH + 1]) * y;
  if (DIM === 3) slopeChange += (q[TENSOR_WIDTH + 2] - p[TENSOR_WIDTH + 2]) * z;
  const gap = SLOPE_SHARE * (slopeChange / 2 - ofEnds);
  bends[edge] = ofEnds + gap;
  return DOUBT_SHARE * (spread * spread + gap * gap);
}
