// The thresholds that model edges and patches share. Both are first cut into straight or flat pieces; `smooth` then
// joins the pieces that sample one curve or surface.

/** No noise in the coordinates excuses a larger turn (in radians) within a straight or flat piece. */
export const LARGEST_NOISE_TURN = 0.1;

/** A piece is flat by design, not through noise, if the turn at its border times its size is this many noises. */
export const CLEAR_TURN = 100;

/** A piece this many times wider than its neighbours, that turns less than they do, is a coarsely meshed flat. */
export const WIDE_PIECE = 3;

/** Two pieces are a kink; it takes three to suggest a curve. */
export const FEWEST_CURVED_PIECES = 3;

export interface Tolerances {
  /** Three numbers for each point: see `coordinateNoise`. */
  noise: Float64Array;
  smooth: boolean;
  /** In radians. */
  featureAngle: number;
}

/** Elements sorted into entities. */
export interface Grouping {
  /** For each element. */
  entity: Int32Array;
  /** For each entity. */
  curved: Uint8Array;
}
