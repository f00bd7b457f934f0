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
  /**
   * Writes a promising step for v to `step`, within the span of the `count` vectors in `directions` (3 numbers each),
   * which it may overwrite. `energy` is that of the cells round v. Returns false if too little can be gained.
   */
  proposeStep(v: number, energy: number, directions: Float64Array, count: number, step: Float64Array): boolean;
}

const PENALTY_CAP = 16;

/** 0 for a unit edge and the same for lengths l and 1/l, from l⁴. Capped, so that it never outweighs a bad shape. */
export function lengthPenalty(length4: number): number {
  const penalty = length4 + 1 / length4 - 2;
  return penalty < PENALTY_CAP ? penalty : PENALTY_CAP;
}

/** The distortion of a cell of the given mean ratio: mean ratio to the power -dim/2, which needs no cube root. */
export const distortionAt = (dim: number, quality: number): number => quality ** (-dim / 2);
