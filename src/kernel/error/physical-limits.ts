// Steep barriers against cells that pass a limit which the caller set. The metric obeys those, but the error stage
// departs from the metric.
import { Row } from '../base/memory';
import { larger, smaller, squared } from '../base/numbers';
import { jacobianOf } from '../input/sample';
import { squaredDistance, Vertex } from '../mesh/vertex';
import { problem } from '../problem';
import { NONE, REGION_COLUMN, WEIGHT_COLUMN } from '../shared';

/** Edges of a mesh that fits a metric pass its sizes by up to √2, so the barriers begin to rise a little before. */
const SIZE_SLACK = 1.25;
const ASPECT_SLACK = 1.8;
const BARRIER_HEIGHT = 0.5;

@unmanaged
class PhysicalLimits {
  minSize: f64;
  maxSize: f64;
  flattest: f64;
  /** Where a vertex's own two bounds on size are in its row, or NONE. */
  column: i32;
  given: bool;
}

export const physicalLimits = changetype<PhysicalLimits>(memory.data(offsetof<PhysicalLimits>()));

export function limitCells(minSize: f64, maxSize: f64, maxAspect: f64, inRows: bool): void {
  physicalLimits.given = true;
  physicalLimits.minSize = minSize;
  physicalLimits.maxSize = maxSize;
  physicalLimits.column = inRows ? problem.rowWidth + (problem.twoSided ? REGION_COLUMN : WEIGHT_COLUMN) - 2 : NONE;
  physicalLimits.flattest = ASPECT_SLACK * maxAspect;
}

/** An edge has the looser bounds of its two ends. */
function minSizeOf(a: Vertex, b: Vertex): f64 {
  const at = physicalLimits.column;
  return at === NONE ? physicalLimits.minSize : smaller(a.derivatives[at], b.derivatives[at]);
}

function maxSizeOf(a: Vertex, b: Vertex): f64 {
  const at = physicalLimits.column;
  return at === NONE ? physicalLimits.maxSize : larger(a.derivatives[at + 1], b.derivatives[at + 1]);
}

/** A split may make an edge of this share of `minSize`, which is the least that a mesh that fits the metric has. */
const SHORTEST_FROM_SPLIT = Math.SQRT1_2;

/** Whether a vertex at fraction `along` of ab would have no edge that is too short, along ab or across its cells. */
export function hasRoomToSplit(a: Vertex, b: Vertex, along: f64): bool {
  const shortest = squared(SHORTEST_FROM_SPLIT * minSizeOf(a, b)),
    inset = along * (1 - along) * squaredDistance(a, b);
  for (let k = 0; k < a.count && shortest > 0; k++) {
    const cell = a.items[k].simplex;
    if (!cell.has(b)) continue;
    for (let i = 0; i <= DIM; i++) {
      // Its squared distance from the new vertex, by Stewart's theorem.
      const v = cell.vertices[i];
      if ((1 - along) * squaredDistance(v, a) + along * squaredDistance(v, b) - inset < shortest) return false;
    }
  }
  return true;
}

const corners = changetype<Row<Vertex>>(memory.data(4 * 4));

export function limitPenalty(a: Vertex, b: Vertex, c: Vertex, d: Vertex): f64 {
  corners[0] = a;
  corners[1] = b;
  corners[2] = c;
  corners[3] = d;
  let least = Infinity,
    most = 0.0,
    sum = 0.0,
    overMax = 0.0,
    underMin = 0.0;
  for (let i = 0; i < DIM; i++) {
    for (let j = i + 1; j <= DIM; j++) {
      const length = squaredDistance(corners[i], corners[j]);
      least = smaller(least, length);
      most = larger(most, length);
      sum += length;
      overMax = larger(overMax, length / squared(maxSizeOf(corners[i], corners[j]) * SIZE_SLACK));
      underMin = larger(underMin, squared(minSizeOf(corners[i], corners[j]) / SIZE_SLACK) / length);
    }
  }
  // About the longest size over the shortest: 1 for a regular cell, and exact to a factor for needles and pancakes.
  const jacobian = jacobianOf(a.sample, b.sample, c.sample, d.sample);
  const aspect =
    DIM === 2
      ? (most * sqrt(0.75)) / jacobian
      : max(sqrt(most / least), (sqrt((most * least) / 2) * sum) / (6 * jacobian));
  const ofSizes = barrier(overMax) + barrier(underMin);
  return ofSizes + barrier(squared(aspect / physicalLimits.flattest));
}

/** Flat up to 0.8, then steep, and only linear far out, where the domain itself forces the excess. */
function barrier(ratio: f64): f64 {
  const excess = max(0.0, 5 * (ratio - 0.8));
  return BARRIER_HEIGHT * excess * min(excess, 4.0);
}
