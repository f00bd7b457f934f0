// What the kernel and its caller agree on. Both compilers read this file.

export const NONE = -1;

/** Bits of a vertex's flags: what is still to be tried there, and what may not be. */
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

/** Bits of an entity's traits. */
export const FROZEN = 1;
export const CURVED = 2;

/** A result with a cell of a lower mean ratio gets a warning. */
export const POOR_QUALITY = 0.1;

/** Kinds of error. */
export const L1 = 0;
export const L2 = 1;
export const LINF = 2;
export const H1 = 3;
export const ENERGY = 4;
export const GRADIENT = 5;

/** A row of derivatives holds each component's Hessian and gradient, the diffusion tensor if any, and then these two. */
export const WEIGHT_COLUMN = -2;
export const FREEDOM_COLUMN = -1;

/** An edge can be halved if its squared length is this many times the squared `minSize`. */
export const HALVING_ROOM = 2;

/** The probe has three coordinates, the unit normal or tangent where the last projection ended, and how far it went. */
export const PROBE_DIRECTION = 3;
export const PROBE_GAP = 6;

/** The zones of a piece, in the order of its vertices. */
export const BAND = 0;
export const SEAM = 1;
export const CORE = 2;
export const RIM = 3;

/** How much text is read or printed at a time, and the most that printing one number and what follows it touches. */
export const WINDOW_BYTES = 1 << 17;
export const NUMBER_BYTES = 32;
