import { addScaled, dot, normalise, setScaled } from '../../math/vectors.js';
import { LeastSquares } from '../primitives/least-squares.js';

/** A conic through a point is fixed by four more. */
export const CONIC_CHORDS = 4;
/** The sine of a chord's angle to the tangent below which a polynomial does as well, and is better conditioned. */
const COARSE_SINE = 0.15;
/** A conic has no inflection, so it is used only where the chords show curvatures of one sign, within this ratio. */
const CURVATURE_RATIO = 8;

const across = new Float64Array(3);

/**
 * Where a curve is sampled coarsely, as a leading edge often is, turns the tangent at `tangent[at]` into that of the conic
 * through the vertex and the ends of four chords. These are unit `directions` times signed `lengths`.
 */
export function turnOntoConic(
  directions: Float64Array,
  lengths: Float64Array,
  tangent: Float64Array,
  at: number,
): void {
  setScaled(across, 0, 1, directions, 3 * (CONIC_CHORDS - 1));
  addScaled(across, 0, -dot(across, 0, tangent, at), tangent, at);
  if (normalise(across, 0) < COARSE_SINE) return;
  const system = new LeastSquares(CONIC_CHORDS);
  const curvatures = Array.from(lengths, (length, k) => {
    const [cosine, sine] = [dot(directions, 3 * k, tangent, at), dot(directions, 3 * k, across, 0)];
    const reach = length / lengths[CONIC_CHORDS - 1];
    system.row.set([cosine, reach * cosine * cosine, reach * cosine * sine, reach * sine * sine]);
    system.add(sine);
    return sine / reach;
  });
  const slope = CURVATURE_RATIO * Math.min(...curvatures) > Math.max(...curvatures) ? system.solve()?.[0] : undefined;
  // A conic that turns the tangent past a chord has put the points on two of its branches.
  if (
    slope === undefined ||
    curvatures.some((curvature, k) => Math.abs(slope) > Math.abs((curvature * lengths[k]) / lengths[CONIC_CHORDS - 1]))
  )
    return;
  addScaled(tangent, at, slope, across, 0);
  normalise(tangent, at);
}
