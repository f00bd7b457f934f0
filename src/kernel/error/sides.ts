// Derivatives may jump on a border between regions. A vertex there holds those of both sides; see REGION_COLUMN.
import { Sample } from '../input/sample';
import { problem } from '../problem';
import { BORDER_COLUMN, REGION_COLUMN } from '../shared';

/** Of the fields, not counting the other side's. */
export function componentCount(): i32 {
  return problem.components >> i32(problem.twoSided);
}

/** Region numbers are whole, but for the rounding of interpolation. */
export function inOneRegion(a: Sample, b: Sample): bool {
  const at = problem.rowWidth + REGION_COLUMN;
  return abs(a.derivatives[at] - b.derivatives[at]) < 0.5;
}

export function nearerBorder(a: Sample, b: Sample): bool {
  const at = problem.rowWidth + BORDER_COLUMN;
  return a.derivatives[at] > b.derivatives[at];
}

/** On a curved border, interpolation leaves the mark a little short of 1. */
const ON_BORDER = 0.99;

export function isOnBorder(a: Sample): bool {
  return a.derivatives[problem.rowWidth + BORDER_COLUMN] > ON_BORDER;
}
