import { workerData } from 'node:worker_threads';
import { allowForcedCollection, freeAfter } from '../../runtime/garbage.js';
import { ANSWERED, type Answer, type Batch, mapArrays, NEXT_JOB, type ThreadData } from '../../runtime/protocol.js';
import { packError } from '../../runtime/thread-error.js';
import { TASKS } from './table.js';

const { port, mayForceCollection } = workerData as ThreadData;
if (mayForceCollection) allowForcedCollection();

function answer(batch: Batch, job: number): void {
  const { id, task, input } = batch;
  try {
    const known = TASKS.find(({ name }) => name === task);
    if (!known) throw new Error(`The task "${task}" is missing from operations/threads/table.ts.`);
    const result = known.run(input, job);
    const buffers = new Set<ArrayBuffer>();
    mapArrays(result, ({ buffer }) => buffer instanceof ArrayBuffer && buffers.add(buffer));
    port.postMessage({ id, job, result } satisfies Answer, [...buffers]);
  } catch (error) {
    port.postMessage({ id, job, error: packError(error) } satisfies Answer);
  }
}

port.on('message', (batch: Batch) => {
  const { counters, jobs } = batch;
  for (let job = Atomics.add(counters, NEXT_JOB, 1); job < jobs; job = Atomics.add(counters, NEXT_JOB, 1)) {
    answer(batch, job);
    Atomics.add(counters, ANSWERED, 1);
    Atomics.notify(counters, ANSWERED);
    if (batch.heavy) freeAfter(batch.garbage);
  }
  // Shared memory is freed only when every thread has let go of it.
  setImmediate(freeAfter, batch.garbage);
});
