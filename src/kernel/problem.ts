/** What stays the same during a job. */
@unmanaged
class JobSettings {
  /** What the input's metric is multiplied by. */
  scale: f64;
  logScale: f64;
  /** The metric volume of a usual cell, and how many cells there are for each vertex. */
  unitVolume: f64;
  cellsPerVertex: f64;
  /** Of a row of derivatives: its numbers, or 0 without one. */
  rowWidth: i32;
  components: i32;
  /** Two for each periodic pair. */
  transformCount: i32;
  hasGradients: bool;
  /** If so, the second half of the components are those across a border between regions. */
  twoSided: bool;
  /** For jobs that interpolate nothing. */
  keepsMetricAsGiven: bool;
  anyFrozen: bool;
  curved: bool;
}

export const problem = changetype<JobSettings>(memory.data(offsetof<JobSettings>()));
