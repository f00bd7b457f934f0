import { sliceTask, wordCountTask } from '../../formats/io/team-scanner.js';
import { neighbourTask } from '../../mesh/neighbours.js';
import { complexityTask, densityTask } from '../../metric/count.js';
import { recoveryTask, refitTask } from '../../recovery/derivatives.js';
import { errorTask } from '../../remesh/error/estimate.js';
import { unitErrorTask } from '../../remesh/error/source.js';
import { assignTask } from '../../remesh/parts/division.js';
import { partTask } from '../../remesh/parts/in-parts.js';
import { joinTask } from '../../remesh/parts/join.js';
import { fitTask } from '../../remesh/statistics.js';
import type { Task } from '../../tasks.js';
import { readTask } from './read-file.js';

/** Every task that may be given to another thread. */
export const TASKS: Task<unknown, unknown>[] = [
  sliceTask,
  wordCountTask,
  neighbourTask,
  complexityTask,
  densityTask,
  readTask,
  recoveryTask,
  refitTask,
  errorTask,
  unitErrorTask,
  assignTask,
  partTask,
  joinTask,
  fitTask,
];
