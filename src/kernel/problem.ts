import { Bytes, Row } from './base/memory';

/** What stays the same during a job. */
@unmanaged
class Problem {
  /** What the input's metric is multiplied by. */
  scale: f64;
  logScale: f64;
  /** The metric volume of a usual cell, and how many cells there are for each vertex. */
  unitVolume: f64;
  cellsPerVertex: f64;
  /** For each entity, by rank. */
  traits: Row<Bytes>;
  /** Of a row of curvature: its numbers, or 0 without one. */
  rowWidth: i32;
  components: i32;
  /** Two for each periodic pair. */
  ways: i32;
  hasGradients: bool;
  /** For jobs that interpolate nothing. */
  keepsMetricAsGiven: bool;
  anyFrozen: bool;
  curved: bool;
}

export const problem = changetype<Problem>(memory.data(offsetof<Problem>()));
