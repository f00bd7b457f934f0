import { fitFromAfar } from './approach.js';
import type { Course } from './course.js';

const COUNT_TOLERANCE = 0.015;
const MAX_RECOUNTS = 7;
/** Much of what was split cannot be collapsed again, beside facets that must stay or among very thin cells. */
const GO_BACK_ABOVE = 1.1;
/** A count that follows the metric's scale by less than this power is held by the boundary. */
const LEAST_RESPONSE = 0.1;

type Fitted = Pick<Course, 'draft' | 'scale' | 'vertices'>;

const fitted = ({ draft, scale, vertices }: Course): Fitted => ({ draft, scale, vertices });

/** The power of the scale by which the count changed. */
const response = (one: Fitted, other: Fitted): number =>
  Math.log(one.vertices / other.vertices) / Math.log(one.scale / other.scale);

/**
 * Scales the metric, from `least` to `most` times, until the mesh has the target's vertices. A secant search, since
 * where cells span the domain in some direction, the count follows a lower power of the scale.
 */
export function meetCount(course: Course, target: number, predicted: number, [least, most]: [number, number]): void {
  const input = course.draft,
    fullPower = input.dim / 2;
  const allowed = (scale: number): number => Math.min(most, Math.max(least, scale));
  const miss = ({ vertices }: Fitted): number => Math.abs(vertices / target - 1);
  let below: Fitted | undefined;
  const noteIfBelow = (): void => {
    if (course.vertices < target) below = fitted(course);
  };
  fitFromAfar(course, allowed((target / predicted) ** (1 / fullPower)), target, noteIfBelow);
  let best = fitted(course);
  for (let round = 0, slope = fullPower; round < MAX_RECOUNTS && miss(course) > COUNT_TOLERANCE; round++) {
    const last = fitted(course),
      goBack = last.vertices > GO_BACK_ABOVE * target;
    const from = goBack && below && below.scale < last.scale ? below : last;
    const power = Math.min(fullPower, Math.max(0.4, from === last ? slope : response(last, from)));
    const factor = Math.min(4, Math.max(1 / 4, (target / from.vertices) ** (1 / power)));
    const next = allowed(from.scale * factor);
    if (next === last.scale || course.outOfTime) break;
    if (goBack) course.draft = from === last ? input : from.draft;
    fitFromAfar(course, next, target, noteIfBelow);
    if (miss(course) < miss(best)) best = fitted(course);
    slope = response(course, from) || 0;
    if (!below && slope < LEAST_RESPONSE && Math.abs(Math.log(next / last.scale)) > 0.5) break;
  }
  course.draft = best.draft;
  course.scale = best.scale;
}
