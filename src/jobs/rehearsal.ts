// Finds what is wrong with a job's options before the job is accepted.
import { InputError } from '../errors.js';
import { neighbourTask } from '../mesh/neighbours.js';
import type { Context } from '../runtime/context.js';
import { runInTurn } from '../runtime/tasks.js';
import type { ReadRequest } from './request.js';

/** Up to this size, it costs little to run all the steps before remeshing. */
const SMALL_CELLS = 20_000;
const ABOUT_OPTIONS = /option|field|tag|method|measure/;
/** Their options name nothing in the input, and they have no cheap beginning. */
const UNREHEARSED = ['inspect', 'convert', 'triangulate'];

type StopRule = (task: { name: string; heavy?: boolean }) => boolean;
const AT_REMESHING: StopRule = ({ heavy }) => heavy === true;
/** Fields are looked up after the mesh is checked, and before any work on them. */
const AFTER_CHECKING: StopRule = ({ name }) => name !== neighbourTask.name;

const STOP = new Error('The rehearsal is over.');

/** Runs the beginning of the operation itself, so that it refuses nothing that the job would take. */
export class Rehearsal {
  /** Read the request in this context. */
  readonly context: Context;
  #stopsAt?: StopRule;

  constructor(context: Context) {
    this.context = {
      ...context,
      threads: 1,
      expectWork: () => undefined,
      runTasks: (task, input, jobs) => {
        if (this.#stopsAt?.(task)) throw STOP;
        return runInTurn(task, input, jobs);
      },
    };
  }

  /** Throws the operation's error if the options conflict, or name something that the input lacks. */
  run(operation: string, { compute, cells }: ReadRequest): void {
    if (UNREHEARSED.includes(operation)) return;
    this.#stopsAt = cells > SMALL_CELLS ? AFTER_CHECKING : AT_REMESHING;
    try {
      compute();
    } catch (error) {
      // Any other error is the job's to meet and report.
      if (error instanceof InputError && ABOUT_OPTIONS.test(error.code)) throw error;
    }
  }
}
