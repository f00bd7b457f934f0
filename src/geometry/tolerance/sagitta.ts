/** The square of the longest metric length that a finished edge may have. */
const LONGEST_SQUARED = 2;
/** On curvature k, a chord of length l has the sagitta k l² / 8, and the middle of an equilateral triangle k l² / 6. */
const SAGITTA = [1 / 8, 1 / 6];
/** A triangle's edges are rarely all that long, and the few that then stray are split. This is the share to plan for. */
const PLANNED = [1, 3 / 4];

/** The metric's eigenvalue along a curvature, under which lines (`width` 2) or triangles stay within `tolerance`. */
export const curvatureDensity = (width: number, curvature: number, tolerance: number): number =>
  (LONGEST_SQUARED * PLANNED[width - 2] * SAGITTA[width - 2] * curvature) / tolerance;
