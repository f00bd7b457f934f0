import type { Course } from './course.js';
import { type ErrorGoal, lowerError, meetTolerances } from './error/goals.js';
import { T } from './tune.js';

export interface Goals {
  /** The vertices of a mesh that fits the metric. */
  predictedVertices: number;
  /** If set, the metric is scaled a little until the mesh has this many. */
  targetVertices?: number;
  error?: ErrorGoal;
}

const COUNT_TOLERANCE = 0.015;
const MAX_RECOUNTS = 4;
/** The count is corrected by at most this factor, so that limits on size still hold. */
const MAX_CORRECTION = 1.5;

/** The whole of remeshing, for triangles and tetrahedra alike. The result is left in the course. */
export function remesh(course: Course, { predictedVertices, targetVertices, error }: Goals): void {
  approach(course, predictedVertices);
  course.fitMetric(1);
  if (targetVertices !== undefined) meetCount(course, targetVertices);
  if (error?.tolerances.length) meetTolerances(course, error);
  else if (error) lowerError(course, error, { kind: error.norm }, targetVertices);
}

/** From a far coarser mesh, go by halving: the halves of a good mesh are good, and it is cheap to make while small. */
function approach(course: Course, vertices: number): void {
  const halvings = Math.floor(Math.log2(vertices / (T('lev', 2) * course.vertices)) / course.draft.dim);
  for (let level = halvings; level > 0; level--) course.fitMetric(4 ** -level);
}

function meetCount(course: Course, target: number): void {
  let correction = 1;
  for (let round = 0; round < MAX_RECOUNTS && Math.abs(course.vertices / target - 1) > COUNT_TOLERANCE; round++) {
    const next = Math.min(MAX_CORRECTION, Math.max(1 / MAX_CORRECTION, (correction * target) / course.vertices));
    if (next === correction) return;
    correction = next;
    course.fitMetric(correction ** (2 / course.draft.dim));
  }
}
