import { recoveryTask, refitTask } from '../../recovery/derivatives.js';
import { errorTask } from '../../remesh/error/estimate.js';
import { partTask } from '../../remesh/parts/in-parts.js';
import { fitTask, sampleTask } from '../../remesh/statistics.js';
import type { Task } from '../../tasks.js';

/** Every task that may be given to another thread. */
export const TASKS: Task<unknown, unknown>[] = [recoveryTask, refitTask, partTask, sampleTask, fitTask, errorTask];
