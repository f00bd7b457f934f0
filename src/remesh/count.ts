import { fieldShare } from '../metric/scaling.js';
import { fitByHalving } from './halving.js';
import type { Remesher } from './remesher.js';

/** The error stage trades up to 3% of the vertices, so it can make up the rest. */
const COUNT_TOLERANCE = 0.015;
/** Each one is a pass over the whole mesh. */
const MAX_RECOUNTS = 7;
/** Much of what was split cannot be collapsed again, beside facets that must stay or among very thin cells. */
const GO_BACK_ABOVE = 1.1;
/** Going back costs a whole fit, so a first miss up to this is tried by collapsing. */
const FIRST_GO_BACK_ABOVE = 1.3;
/** A count that follows the metric's scale by less than this power is held by the boundary. */
const LEAST_RESPONSE = 0.1;
/** A response measured over a smaller change of the scale's logarithm is noise. */
const LEAST_TELLING_STEP = 0.5;
/** These keep one noisy response from throwing the secant far off. */
const LEAST_POWER = 0.4;
const LARGEST_FACTOR = 4;

/** A count that stays this share above the target is held by the boundary, and the search has emptied the inside. */
const HELD_ABOVE = 0.05;

type Fitted = Pick<Remesher, 'arrays' | 'scale' | 'vertices'>;

const fitted = ({ arrays, scale, vertices }: Remesher): Fitted => ({ arrays, scale, vertices });

/** The power of the scale by which the count changed. */
const response = (one: Fitted, other: Fitted): number =>
  Math.log(one.vertices / other.vertices) / Math.log(one.scale / other.scale);

/**
 * Scales the metric, from `least` to `most` times, until the mesh has the target's vertices. A secant search, since
 * where cells span the domain in some direction, the count follows a lower power of the scale.
 */
export function meetCount(
  remesher: Remesher,
  target: number,
  predicted: number,
  [least, most]: [number, number],
): void {
  const input = remesher.arrays,
    fullPower = input.dim / 2;
  const allowed = (scale: number): number => Math.min(most, Math.max(least, scale));
  const miss = ({ vertices }: Fitted): number => Math.abs(vertices / target - 1);
  let below: Fitted | undefined;
  const noteIfBelow = (): void => {
    if (remesher.vertices < target) below = fitted(remesher);
  };
  const planned = allowed((target / predicted) ** (1 / fullPower));
  fitByHalving(remesher, planned, target, noteIfBelow);
  let best = fitted(remesher);
  for (let round = 0, slope = fullPower; round < MAX_RECOUNTS && miss(remesher) > COUNT_TOLERANCE; round++) {
    const last = fitted(remesher),
      goBack = last.vertices > (round === 0 ? FIRST_GO_BACK_ABOVE : GO_BACK_ABOVE) * target;
    const from = goBack && below && below.scale < last.scale ? below : last;
    const power = Math.min(fullPower, Math.max(LEAST_POWER, from === last ? slope : response(last, from)));
    const factor = Math.min(LARGEST_FACTOR, Math.max(1 / LARGEST_FACTOR, (target / from.vertices) ** (1 / power)));
    const next = allowed(from.scale * factor);
    if (next === last.scale || remesher.outOfTime) break;
    if (goBack) remesher.arrays = from === last ? input : from.arrays;
    fitByHalving(remesher, next, target, noteIfBelow);
    if (miss(remesher) < miss(best)) best = fitted(remesher);
    slope = response(remesher, from) || 0;
    if (!below && slope < LEAST_RESPONSE && Math.abs(Math.log(next / last.scale)) > LEAST_TELLING_STEP) break;
  }
  remesher.arrays = best.arrays;
  remesher.scale = best.scale;
  const overshoot = best.vertices / target - 1,
    fair = planned * fieldShare(overshoot) ** (1 / fullPower);
  if (overshoot > HELD_ABOVE && best.scale < fair && !remesher.outOfTime) fitByHalving(remesher, fair, best.vertices);
}
