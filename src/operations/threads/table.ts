import { printTask } from '../../formats/io/print-table.js';
import { sliceTask, wordCountTask } from '../../formats/io/team-scanner.js';
import { neighbourTask } from '../../mesh/neighbours.js';
import { complexityTask, densityTask } from '../../metric/count.js';
import { fillTask } from '../../metric/hessian-family.js';
import { shapeTask } from '../../metric/shapes.js';
import { recoveryTask, refitTask } from '../../recovery/derivatives.js';
import { errorTask } from '../../remesh/error/estimate.js';
import { unitErrorTask } from '../../remesh/error/source.js';
import { assignTask } from '../../remesh/parts/division.js';
import { partTask } from '../../remesh/parts/in-parts.js';
import { joinTask } from '../../remesh/parts/join.js';
import { fitTask } from '../../remesh/statistics.js';
import { measureTask } from '../../scoring/evaluate.js';
import type { Task } from '../../runtime/tasks.js';
import { blendTask } from '../../transfer/interpolate.js';
import { overlapTask, seedTask } from '../../transfer/overlaps.js';
import { hintTask } from '../../transfer/placement.js';
import { readTask } from './read-file.js';

/** Every task that may be given to another thread. */
export const TASKS: Task<unknown, unknown>[] = [
  sliceTask,
  wordCountTask,
  printTask,
  neighbourTask,
  complexityTask,
  densityTask,
  fillTask,
  shapeTask,
  readTask,
  recoveryTask,
  refitTask,
  errorTask,
  unitErrorTask,
  assignTask,
  partTask,
  joinTask,
  fitTask,
  measureTask,
  blendTask,
  overlapTask,
  seedTask,
  hintTask,
];
