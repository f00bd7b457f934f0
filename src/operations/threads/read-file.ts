import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { jobArray, type Task, type Team } from '../../runtime/tasks.js';

const JOB_BYTES = 2 ** 21;
const LEAST_BYTES = 8 * JOB_BYTES;
/** Node refuses to read a larger file whole. */
const MOST_BYTES = 2 ** 31 - 1;

/** A large file is read on several threads into shared memory, where they can then parse it. */
export function readFileOn(team: Team, path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const status = fstatSync(descriptor);
    if (team.threads > 1 && status.isFile() && status.size >= LEAST_BYTES && status.size <= MOST_BYTES) {
      const bytes = jobArray(team, Uint8Array, status.size);
      if (!team.runTasks(readTask, { descriptor, bytes }, Math.ceil(status.size / JOB_BYTES)).includes(false))
        return bytes;
    }
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Returns whether the file was as long as it had said. */
export const readTask: Task<{ descriptor: number; bytes: Uint8Array }, boolean> = {
  name: 'read',
  run({ descriptor, bytes }, job) {
    const start = JOB_BYTES * job,
      length = Math.min(JOB_BYTES, bytes.length - start);
    return readSync(descriptor, bytes, start, length, start) === length;
  },
};
