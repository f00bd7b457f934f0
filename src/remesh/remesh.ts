import { sampleLengths } from './cell-sample.js';
import type { Course } from './course.js';
import { type ErrorGoal, lowerError, meetTolerances } from './error/goals.js';

export interface Goals {
  /** The vertices of a mesh that fits the metric. */
  predictedVertices: number;
  /** If set, the metric is scaled a little until the mesh has this many. */
  targetVertices?: number;
  /** The least and the most that the metric may be multiplied by, to meet that count or a tolerance. */
  scales: [number, number];
  error?: ErrorGoal;
}

const MAX_HALVINGS = 24;
const COUNT_TOLERANCE = 0.015;
const MAX_RECOUNTS = 7;
const START_AGAIN_ABOVE = 1.1;
/** A count that grows more slowly with the metric's scale than this power is held by the boundary. */
const LEAST_RESPONSE = 0.1;

/** The whole of remeshing, for triangles and tetrahedra alike. The result is left in the course. */
export function remesh(course: Course, { predictedVertices, targetVertices, scales, error }: Goals): void {
  if (targetVertices === undefined) fitFromAfar(course, 1, predictedVertices);
  else meetCount(course, targetVertices, scales);
  if (error?.tolerances.length) meetTolerances(course, error, scales);
  else if (error) lowerError(course, error, { kind: error.norm }, targetVertices);
}

/**
 * From a mesh that is far too coarse, overall or in one direction, go by halving: the halves of a good mesh are good,
 * and it is cheap to make while small. Splitting straight away would pass through many times the final size.
 */
function fitFromAfar(course: Course, scale: number, vertices: number): void {
  const byCount = Math.log2(vertices / (2 * course.vertices)) / course.draft.dim;
  const byLength = Math.log2((Math.sqrt(scale) * usualLongestEdge(course)) / 2);
  for (let level = Math.min(MAX_HALVINGS, Math.floor(Math.max(byCount, byLength))); level > 0; level--)
    course.fitMetric(scale / 4 ** level);
  course.fitMetric(scale);
}

/** A metric length that the longest edge of three cells in four exceeds. */
function usualLongestEdge({ problem, draft }: Course): number {
  const longest = Float64Array.from(sampleLengths({ problem, draft, scale: 1 }), (lengths) => Math.max(...lengths));
  return longest.sort()[longest.length >> 2];
}

/** A secant search, since where cells span the domain in some direction, the count follows a lower power of the scale. */
function meetCount(course: Course, target: number, [least, most]: Goals['scales']): void {
  const full = course.draft.dim / 2;
  const input = course.draft;
  fitFromAfar(course, 1, target);
  let power = full,
    best = { draft: course.draft, scale: 1 };
  for (let round = 0; round < MAX_RECOUNTS && Math.abs(course.vertices / target - 1) > COUNT_TOLERANCE; round++) {
    const { scale, vertices } = course;
    const next = Math.min(most, 4 * scale, Math.max(least, scale / 4, scale * (target / vertices) ** (1 / power)));
    if (next === scale || course.outOfTime) break;
    // Beside facets that must stay, much of what was split cannot be collapsed again.
    if (vertices > START_AGAIN_ABOVE * target) course.draft = input;
    fitFromAfar(course, next, target);
    if (Math.abs(course.vertices - target) < Math.abs(best.draft.rank.length - target))
      best = { draft: course.draft, scale: next };
    const response = Math.log(course.vertices / vertices) / Math.log(next / scale);
    if (course.vertices > target && response < LEAST_RESPONSE && Math.abs(Math.log(next / scale)) > 0.5) break;
    power = Math.min(full, Math.max(0.4, response));
  }
  Object.assign(course, best);
}
