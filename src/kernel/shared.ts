// The one source for the records and flags that pass between the kernel and its caller. Both compilers read this file.

export const NONE = -1;

/** Bits of a vertex's 16 flags: what is still to be tried there, and what may not be. The upper 8 are free. */
export const CHECK_LENGTHS = 1;
export const TRY_SWAPS = 2;
export const TRY_MOVE = 4;
export const ALL_WORK = CHECK_LENGTHS | TRY_SWAPS | TRY_MOVE;
/** Some of the vertex's cells are in another part, so it stays, as do the edges between two such vertices. */
export const ON_SEAM = 8;
/** The vertex belongs to something frozen. */
export const ON_FROZEN = 16;
/** The vertex lies on a chord of its curved entity: cells were in the way of its place on the curve. */
export const OFF_SHAPE = 32;
/** A pass left a poor cell at the vertex. A later one may have mended it. */
export const ON_POOR_CELL = 64;
/** On a seam that no later pass will visit, so that a poor cell made here would stay. */
export const ON_RIM = 128;

/** A result with a cell of a lower mean ratio gets a warning. */
export const POOR_QUALITY = 0.1;

/** Kinds of error. */
export const L1 = 0;
export const L2 = 1;
export const LINF = 2;
export const H1 = 3;
export const ENERGY = 4;
export const GRADIENT = 5;

/**
 * A row of derivatives holds each component's Hessian and gradient, the diffusion tensor if any, and then the columns
 * below, counted from its end. A two-sided row has the components twice and the tensor twice: for its own region, and
 * for the region across the border. Only it has the number of its region, and 1 on a border or 0 inside. Bounds
 * on size that vary come just before the first of these columns that the row has.
 */
export const REGION_COLUMN = -4;
export const BORDER_COLUMN = -3;
export const WEIGHT_COLUMN = -2;
export const FREEDOM_COLUMN = -1;

/** An edge can be halved if its squared length is this many times the squared `minSize`. */
export const HALVING_ROOM = 2;

/** The probe, in doubles: a point, the unit normal or tangent where the last projection ended, and how far it went. */
export const PROBE_DIRECTION = 3;
export const PROBE_GAP = 6;
export const PROBE_TOLERANCE = 7;
export const PROBE_WIDTH = 8;

/** A cell of the input mesh, in integers: four places for vertices, four for neighbours, its wall and its number. */
export const CELL_NEIGHBOURS = 4;
export const CELL_WALL = 8;
export const CELL_NUMBER = 9;
export const CELL_WIDTH = 10;

/** A vertex of `MeshArrays`, but for its point, in integers. */
export const VERTEX_CLASS_DIM = 0;
export const VERTEX_FLAGS = 1;
export const VERTEX_BACKGROUND_CELL = 2;
export const VERTEX_GEOMETRY_ELEMENT = 3;
export const VERTEX_ORIGIN = 4;
export const VERTEX_WIDTH = 5;

/** A tally of lengths or qualities, in doubles. In range means from 1/√2 to √2. */
export const TALLY_LEAST = 0;
export const TALLY_MOST = 1;
export const TALLY_SUM = 2;
export const TALLY_COUNT = 3;
export const TALLY_IN_RANGE = 4;
export const TALLY_WIDTH = 5;

/** The zones of a piece, in the order of its vertices. `Piece` says what they are. */
export const BAND = 0;
export const SEAM = 1;
export const CORE = 2;
export const RIM = 3;
export const ZONE_COUNT = 4;
