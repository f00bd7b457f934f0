import type { Course } from './course.js';
import { type ErrorGoal, lowerError, meetTolerances } from './error/goals.js';
import { T } from './tune.js';

export interface Goals {
  /** The vertices of a mesh that fits the metric. */
  predictedVertices: number;
  /** If set, the metric is scaled a little until the mesh has this many. */
  targetVertices?: number;
  /** The least and the most that the metric may be multiplied by, to meet that count or a tolerance. */
  scales: [number, number];
  error?: ErrorGoal;
}

const COUNT_TOLERANCE = 0.015;
const MAX_RECOUNTS = 6;
/** A count that grows more slowly with the metric's scale than this power is held by the boundary. */
const LEAST_RESPONSE = 0.1;

/** The whole of remeshing, for triangles and tetrahedra alike. The result is left in the course. */
export function remesh(course: Course, { predictedVertices, targetVertices, scales, error }: Goals): void {
  approach(course, predictedVertices);
  course.fitMetric(1);
  if (targetVertices !== undefined) meetCount(course, targetVertices, scales);
  if (error?.tolerances.length) meetTolerances(course, error, scales);
  else if (error) lowerError(course, error, { kind: error.norm }, targetVertices);
}

/** From a far coarser mesh, go by halving: the halves of a good mesh are good, and it is cheap to make while small. */
function approach(course: Course, vertices: number): void {
  const halvings = Math.floor(Math.log2(vertices / (T('lev', 2) * course.vertices)) / course.draft.dim);
  for (let level = halvings; level > 0; level--) course.fitMetric(4 ** -level);
}

/** A secant search, since where cells span the domain in some direction, the count follows a lower power of the scale. */
function meetCount(course: Course, target: number, [least, most]: Goals['scales']): void {
  const full = course.draft.dim / 2;
  let power = full;
  for (let round = 0; round < MAX_RECOUNTS && Math.abs(course.vertices / target - 1) > COUNT_TOLERANCE; round++) {
    const { scale, vertices } = course;
    const next = Math.min(most, 4 * scale, Math.max(least, scale / 4, scale * (target / vertices) ** (1 / power)));
    if (next === scale) return;
    course.fitMetric(next);
    const response = Math.log(course.vertices / vertices) / Math.log(next / scale);
    if (response < LEAST_RESPONSE && Math.abs(Math.log(next / scale)) > 0.5) return;
    power = Math.min(full, Math.max(0.4, response));
  }
}
