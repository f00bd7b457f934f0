import { fitFromAfar } from './approach.js';
import { meetCount } from './count.js';
import type { Course } from './course.js';
import { type ErrorGoal, lowerError, meetTolerances } from './error/goals.js';
import { partCount } from './parts/partition.js';

export interface Goals {
  /** The size of a mesh that fits the metric. */
  predictedVertices: number;
  predictedCells: number;
  /** If set, the metric is scaled a little until the mesh has this many. */
  targetVertices?: number;
  /** The least and the most that the metric may be multiplied by, to meet that count or a tolerance. */
  scales: [number, number];
  error?: ErrorGoal;
}

/** The whole of remeshing, for triangles and tetrahedra alike. The result is left in the course. */
export function remesh(
  course: Course,
  { predictedVertices, predictedCells, targetVertices, scales, error }: Goals,
): void {
  course.context.expectWork(partCount(course.draft.dim, predictedCells));
  if (targetVertices === undefined) fitFromAfar(course, 1, predictedVertices);
  else meetCount(course, targetVertices, predictedVertices, scales);
  if (error?.tolerances.length) meetTolerances(course, error, scales);
  else if (error) lowerError(course, error, { kind: error.norm }, targetVertices);
}
