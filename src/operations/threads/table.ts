import { recoveryTask, refitTask } from '../../recovery/derivatives.js';
import { errorTask } from '../../remesh/error/estimate.js';
import { unitErrorTask } from '../../remesh/error/source.js';
import { partTask } from '../../remesh/parts/in-parts.js';
import { fitTask } from '../../remesh/statistics.js';
import type { Task } from '../../tasks.js';

/** Every task that may be given to another thread. */
export const TASKS: Task<unknown, unknown>[] = [recoveryTask, refitTask, partTask, fitTask, errorTask, unitErrorTask];
