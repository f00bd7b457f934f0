/** What passes between the mover and the objective. Vectors have 3 numbers, also in 2D. */
export interface Trial {
  /** The step must lie in the span of the first `count` of these. They may be overwritten. */
  directions: Float64Array;
  count: number;
  /** The vertex's neighbours are in the mesh's `ring`. */
  ringSize: number;
  /** The energy of each cell of the mesh. */
  energies: Float64Array;
  step: Float64Array;
  gain: number;
}

/** What swaps and moves try to lower: the sum of the cells' energies, plus a penalty on edges of the wrong length. */
export interface Objective {
  /** Set by `measure`. Infinite for a cell that is inverted or flat. */
  energy: number;
  /** Set by `measure`: 1 for a cell that is regular in the metric, rising without bound as it flattens. */
  distortion: number;
  /** The weight of `lengthPenalty` against the cells' energies. */
  readonly lengthWeight: number;
  /** No change may raise the worst distortion of its cells above this. */
  readonly distortionLimit: number;
  /** Edges round which no cell has more distortion than this are not worth a try at swapping. */
  readonly swapAbove: number;
  /** Measures the cell abcd; d is ignored in 2D. Results go to fields, since a returned double would be boxed. */
  measure(a: number, b: number, c: number, d: number): void;
  /** A move that gains less than this is not worth its cost. */
  readonly leastGain: number;
  /** Sets `trial.step` and `trial.gain` to a promising step for v, and what it should gain. */
  proposeStep(v: number, trial: Trial): void;
}

export const PENALTY_CAP = 16;

/** 0 for a unit edge and the same for lengths l and 1/l, from l⁴. Capped, so that it never outweighs a bad shape. */
export function lengthPenalty(length4: number): number {
  const penalty = length4 + 1 / length4 - 2;
  return penalty < PENALTY_CAP ? penalty : PENALTY_CAP;
}

/** The distortion of a cell of the given mean ratio: mean ratio to the power -dim/2, which needs no cube root. */
export const distortionAt = (dim: number, quality: number): number => quality ** (-dim / 2);
