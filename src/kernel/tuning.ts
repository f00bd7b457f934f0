// The numbers that steer the operators and stages. Lengths are metric lengths, qualities are mean ratios, and a growth
// is a factor on distortion, which is quality to the power -DIM. The error's own numbers are with it, in error/.

// Splitting and collapsing

/** What one pass over the edges aims at, and what it may leave behind. */
@unmanaged
export class LengthLimits {
  collapseBelow: f64;
  splitAbove: f64;
  /** A little over `splitAbove`, since the swaps and moves that follow shorten such edges. */
  maxLengthAfterCollapse: f64;
  /** No change makes a cell much worse than this, unless it was as bad before. */
  minQuality: f64;
}

/**
 * While the mesh is far from the metric. The range is wider than a factor of two, so that the halves of a split edge
 * are not collapsed again, and poor cells are let through, since most will not last.
 */
export const ROUGH = changetype<LengthLimits>(memory.data<f64>([0.67, 1.5, 1.6, 0.3]));
/** Once the count is right: the range from 1/√2 to √2 by which a mesh is judged, without spoiling its cells. */
export const FINE = changetype<LengthLimits>(memory.data<f64>([0.71, 1.41, 1.5, 0.45]));
/** Halving a regular cell raises its distortion by less than this, so such a split is never refused. */
export const SPLIT_GROWTH = 2.25;
/** An edge over LONG_EDGE must be split at almost any cost, or its surroundings would stay coarse. */
export const LONG_EDGE = 2.0;
export const LONG_SPLIT_GROWTH = 64.0;
/** A split stays this share of the edge away from its ends, however steeply the size changes. */
export const LEAST_SPLIT_FRACTION = 0.2;
/** A collapse may lengthen the longest edge at a vertex by this factor, so that a stretched fan can still be thinned. */
export const COLLAPSE_LENGTHENING = 1.1;
/** Beside a seam, edges that are off by this factor are taken into the band that is remeshed next. */
export const FAR_OUT_OF_RANGE = 2.5;

// The shape objective

/** Against the distortions. Higher in 3D, where more cells share an edge and their distortions vary more. */
export const LENGTH_WEIGHT = DIM === 2 ? 0.15 : 0.6;
/** The length penalty stops rising at about twice or half the unit, so that it never outweighs a bad shape. */
export const PENALTY_CAP = 16.0;
/** Those of a finished mesh. They are taken off each term, so that a swap which changes the counts is judged fairly. */
export const TYPICAL_DISTORTION = DIM === 2 ? 1.0 : 1.4;
export const TYPICAL_PENALTY = 0.4;
/** Swaps and moves make no cell worse than this for the sake of the sum, and cells below it count as slivers. */
export const WANTED_QUALITY = DIM === 2 ? 0.7 : 0.6;

// Swapping

/** Round cells that are all better than this, a swap seldom succeeds and is not tried. */
export const SWAP_BELOW_QUALITY = DIM === 2 ? 0.88 : 0.78;
/** Nor is it on an edge under 1 whose length to the fourth power is under this share of the longest's at its vertex. */
export const SHORT_BESIDE_LONGEST = 0.5;
/** A swap must gain this share of the energy at stake, so that round-off cannot make it go back and forth. */
export const LEAST_SWAP_GAIN = 1e-6;
/** Edges with more cells round them are left alone, as a good retriangulation is unlikely. `cellFrom` takes no more. */
export const MAX_SHELL = 8;
/** A flip that brings a straying facet's misfit down to this share is made whatever it costs in energy. */
export const MISFIT_MENDED = 0.9;

// Moving

/** A move that should gain less than this is not worth looking up the metric for. */
export const LEAST_MOVE_GAIN = DIM === 2 ? 0.02 : 0.2;
/** Neighbours move in turn, so going a little past each one's best place converges sooner (over-relaxation). */
export const OVER_RELAXATION = 1.2;
/** A step that fails is tried once more at this share of its length. A third try seldom succeeds. */
export const SHORTER_STEP = 0.35;
/** The neighbours get another try only after a move that should gain this many times the least. */
export const WAKES_NEIGHBOURS = 4.0;
/** The length penalty of an edge that is about to leave the range from 1/√2 to √2. */
export const PENALTY_AT_RANGE = 2.2;

// Balancing the count

/** In vertices: enough for a shortfall of a few percent to be a whole vertex, and few enough to stay local. */
export const CLUSTER_SIZE = DIM === 2 ? 40 : 80;
/** A cluster's count may be off by this share; mending less would cost more in shape than it gains. */
export const CLUSTER_SLACK = 0.07;
/** As in LengthLimits, between the rough and the fine: these edges were in range, so both changes leave it. */
export const BALANCE_MAX_LENGTH = 1.6;
export const BALANCE_MIN_QUALITY = 0.4;

// Slivers

/** Lengths give way to the worst cell's shape, this far. */
export const SLIVER_MAX_LENGTH = 1.8;
/** The worst distortion must fall to these shares, so that the stage ends. A split or collapse also costs in length. */
export const SLIVER_SWAP_SHARE = 0.98;
export const SLIVER_SPLIT_SHARE = 0.96;

// Following curved boundaries

/** Below this, a facet's misfit is predicted from one projection. The prediction is rarely off by a tenth. */
export const TRUSTED_MISFIT = 0.8;
/** Each round of splits quarters the deviation, and the metric has done most of the work before. */
export const MAX_SHAPE_ROUNDS = 4;
/** A split for the sake of the shape may leave cells of this quality, or this much more distorted than they were. */
export const SHAPE_SPLIT_QUALITY = 0.2;
export const SHAPE_SPLIT_GROWTH = 16.0;

// Thin parts

/** Cells from wall to wall are halved below this quality: a margin over POOR_QUALITY, for the stages that follow. */
export const THIN_QUALITY = 0.15;
/** One half of a flat cell is worse than the whole until it is swapped. */
export const THIN_SPLIT_GROWTH = 16.0;
/** The share of the vertices that may be added: enough for a few ligaments in a mesh of two thousand. */
export const THIN_BUDGET = 0.06;
/** The tip of a narrow wedge never gets better, so halving ends at this length, or after so many rounds. */
export const THIN_MIN_LENGTH = 0.05;
export const MAX_THIN_ROUNDS = 5;

// Snapping onto curved boundaries

/** Enough to carry the columns of a boundary layer along with a wall vertex. */
export const MOST_PUSHED = 600;
/** A cell may get this much more distorted for the sake of the shape; later swaps and moves mend it. */
export const SNAP_GROWTH = 9.0;
/** And this much more again, where nothing is left to push. */
export const LAST_RESORT_GROWTH = 100.0;
/** A vertex that cannot go all the way goes one of these shares of it, and swaps and moves then make more room. */
export const PARTIAL_SNAP = 0.5;
export const LEAST_SNAP = 0.2;
export const MAX_SNAP_ROUNDS = 12;

// The schedule of a fit

/** Each pass can halve an edge, so this is enough for any ratio of sizes. */
export const MAX_ROUGH_PASSES = 60;
/**
 * The passes have stalled when, so many times in a row, the count changes by under the first share of the splits and
 * collapses, and those stay over the second share of the fewest so far. Passes that converge about halve them.
 */
export const STALLED_PASSES = 2;
export const STALLED_NET_SHARE = 0.2;
export const STALLED_DECAY = 0.8;
/** Each of these stages changes little after so many passes. */
export const BALANCE_PASSES = 2;
export const FINE_PASSES = 2;
export const SLIVER_PASSES = 4;
/** A stage has settled when a pass changes no more than this share of the vertices. */
export const LENGTHS_SETTLED = 0.03;
export const BALANCE_SETTLED = 0.01;
/** After changes at this share of the vertices, renumbering them pays for itself in cache misses. */
export const RENUMBER_AFTER = 0.3;
