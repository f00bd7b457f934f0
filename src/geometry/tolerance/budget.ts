// Loosens the default tolerance where the walls alone would take too much of the vertex count.
import { UNIT_SIMPLEX_VOLUME } from '../../mesh/simplex.js';
import { curvatureDensity } from './sagitta.js';
import type { WallSamples } from './wall-samples.js';

/** The share of the count that curved walls may take for their shape's sake. The cells next to them take up to twice as many. */
const WALL_SHARE = 1 / 4;
/** The factor rises in these steps until the walls fit, or it is as large as any wall allows. */
const STEP = 1.1;
/** An edge of unit length in the curvature metric deviates by half the tolerance. */
const UNIT_DEVIATION = 0.5;

/** Facets or ridges, with their tolerances. */
export interface TolerancedWalls {
  samples: WallSamples;
  tolerance: Float64Array;
  /** What the shape allows. It is infinite where the caller stated the tolerance. */
  limits: Float64Array;
}

/** Raises `tolerance` in place, toward what the shape allows and on to what the input has, until the walls fit. Returns whether they do. */
export function fitToBudget(sets: TolerancedWalls[], vertices: number): boolean {
  const ceilings = sets.map(ceilingsOf);
  const raised = (k: number, factor: number): Float64Array =>
    sets[k].tolerance.map((tolerance, element) =>
      Math.max(tolerance, Math.min(factor * tolerance, ceilings[k][element])),
    );
  let factor = 1,
    count: number;
  for (let previous = Infinity; ; factor *= STEP) {
    count = sets.reduce((sum, { samples }, k) => sum + verticesFor(samples, raised(k, factor)), 0);
    if (count <= WALL_SHARE * vertices || !(count < previous)) break;
    previous = count;
  }
  sets.forEach(({ tolerance }, k) => tolerance.set(raised(k, factor)));
  return count <= WALL_SHARE * vertices;
}

/**
 * A wall that came in coarser than its limits may stay as coarse, on average, but no facet may be further beyond them
 * than its worst was. So it cannot get worse from cycle to cycle.
 */
function ceilingsOf({ samples: { walls, size, deviation }, limits }: TolerancedWalls): Float64Array {
  const ceilings = new Float64Array(limits.length);
  for (const wall of walls) {
    const free = wall.filter((element) => limits[element] < Infinity);
    let [worst, lengths, total] = [0, 0, 0];
    for (const element of free) {
      const excess = deviation[element] / limits[element];
      worst = Math.max(worst, excess);
      lengths += size[element] * Math.sqrt(excess / UNIT_DEVIATION);
      total += size[element];
    }
    const factor = Math.max(1, Math.min(worst, (lengths / total) ** 2));
    for (const element of free) ceilings[element] = factor * limits[element];
  }
  return ceilings;
}

/** The fewest vertices that keep the walls within these tolerances. A cylinder needs none but those of its rims. */
function verticesFor(
  { elements: { width }, walls, size, larger, smaller }: WallSamples,
  tolerance: Float64Array,
): number {
  let count = 0;
  for (const wall of walls) {
    for (const element of wall) {
      const across = curvatureDensity(width, larger[element], tolerance[element]),
        along = curvatureDensity(width, smaller[element], tolerance[element]);
      count +=
        size[element] * (width === 2 ? Math.sqrt(across) : Math.sqrt(across * along) / (2 * UNIT_SIMPLEX_VOLUME[2]));
    }
  }
  return count;
}
