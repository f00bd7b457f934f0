import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { copyOf, isShared, type NumberArray } from '../math/arrays.js';
import { threadEntry } from '../package.js';
import { runInTurn, type Task, type TaskRunner, type Team } from './tasks.js';
import { freeAfter, HARMLESS_BYTES, mayForceCollection } from './garbage.js';
import { restoreOptimiser } from './optimiser.js';
import { ANSWERED, type Answer, type Batch, mapArrays, NEXT_JOB, type ThreadData } from './protocol.js';
import { unpackError } from './thread-error.js';

/** A blocked thread cannot see another die, so after this long, plus some jobs' time, it does the job itself. */
const PATIENCE = { milliseconds: 10_000, jobs: 10 };
const WAIT_MS = 500;
const LIGHT_JOBS_WORTH_A_START = 6;
const LEAST_SHARED_BYTES = 4096;

/** Started on first use and kept, with their compiled code. They never hold the process open. */
const ports: MessagePort[] = [];
let batches = 0;

function startThreads(count: number): MessagePort[] {
  while (ports.length < count) {
    restoreOptimiser();
    const { port1, port2 } = new MessageChannel();
    const workerData: ThreadData = { port: port2, mayForceCollection: mayForceCollection() };
    const worker = new Worker(threadEntry('operations/threads/compute-thread'), { workerData, transferList: [port2] });
    const retire = (): unknown => ports.includes(port1) && ports.splice(ports.indexOf(port1), 1);
    worker.on('error', retire).on('exit', retire).unref();
    ports.push(port1);
  }
  return ports.slice(0, count);
}

/** Each array once, however often it is named. A view would be sent with all of its buffer. */
function sendable(input: unknown): unknown {
  const copies = new Map<NumberArray, NumberArray>();
  return mapArrays(input, (array) => {
    if (isShared(array)) return array;
    if (!copies.has(array)) copies.set(array, copyOf(array, array.byteLength >= LEAST_SHARED_BYTES));
    return copies.get(array);
  });
}

export const teamOf = (threads: number): Team => ({
  threads,
  runTasks: runOnThreads(threads),
  expectWork: (jobs) => void startThreads(Math.min(threads, jobs) - 1),
});

/** Runs jobs on the calling thread and `threads - 1` others, without returning to the event loop. */
function runOnThreads(threads: number): TaskRunner {
  return <Input, Result>(
    task: Task<Input, Result>,
    input: Input,
    jobs: number,
    onProgress?: (fraction: number) => void,
  ) => {
    let bytes = 0;
    mapArrays(input, ({ byteLength }) => (bytes += byteLength));
    const garbage = bytes - HARMLESS_BYTES;
    freeAfter(garbage);
    if (threads < 2 || jobs < (task.heavy || ports.length > 0 ? 2 : LIGHT_JOBS_WORTH_A_START))
      return runInTurn(task, input, jobs, onProgress);
    const counters = new Int32Array(new SharedArrayBuffer(8));
    const batch: Batch = {
      id: ++batches,
      task: task.name,
      input: sendable(input),
      jobs,
      counters,
      garbage,
      heavy: task.heavy === true,
    };
    const others = startThreads(Math.min(threads, jobs) - 1);
    for (const port of others) port.postMessage(batch);

    const results = new Map<number, Result>();
    const errors = new Map<number, unknown>();
    const started = Date.now();
    let taken = 0;
    for (let job = Atomics.add(counters, NEXT_JOB, 1); job < jobs; job = Atomics.add(counters, NEXT_JOB, 1)) {
      taken++;
      try {
        results.set(job, task.run(input, job));
      } catch (error) {
        errors.set(job, error);
        continue;
      }
      if (task.heavy) freeAfter(garbage);
      onProgress?.((job + 1) / jobs);
    }
    const patience = PATIENCE.milliseconds + (PATIENCE.jobs * (Date.now() - started)) / Math.max(1, taken);
    awaitAnswers(counters, jobs - taken, patience);
    for (const port of others) {
      for (let received; (received = receiveMessageOnPort(port));) {
        const answer = received.message as Answer;
        if (answer.id !== batch.id) continue;
        if ('error' in answer) errors.set(answer.job, unpackError(answer.error));
        else results.set(answer.job, answer.result as Result);
      }
    }
    // In the order of the jobs, so that the same error is thrown on any number of threads.
    return Array.from({ length: jobs }, (_, job) => {
      if (errors.has(job)) throw errors.get(job);
      return results.has(job) ? results.get(job)! : task.run(input, job);
    });
  };
}

/** Patience is spent in short waits, so that a process which was suspended does not wake up without any. */
function awaitAnswers(counters: Int32Array, wanted: number, patience: number): void {
  for (let silence = 0, answered; silence < patience && (answered = Atomics.load(counters, ANSWERED)) < wanted;)
    silence = Atomics.wait(counters, ANSWERED, answered, WAIT_MS) === 'timed-out' ? silence + WAIT_MS : 0;
}
