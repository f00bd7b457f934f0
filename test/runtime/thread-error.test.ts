import { describe, expect, it } from 'vitest';
import { InputError, LimitError } from '../../src/errors.js';
import { readTask } from '../../src/operations/threads/read-file.js';
import { teamOf } from '../../src/runtime/team.js';
import { packError, unpackError } from '../../src/runtime/thread-error.js';

it.each([
  new InputError('bad-cell', 'Cell 7 is flat.'),
  new LimitError('too-many-cells', 'Too many.'),
  new RangeError('Array buffer allocation failed'),
  new WebAssembly.RuntimeError('unreachable'),
  Object.assign(new Error('No space.', { cause: new TypeError('Inner.') }), { code: 'ENOSPC', syscall: 'write' }),
])('$name keeps its class, members, cause and trace in a message', (error) => {
  const received = unpackError(structuredClone(packError(error)));
  expect(received.constructor).toBe(error.constructor);
  expect({ ...received }).toEqual({ ...error });
  expect([received.message, received.stack, received.cause]).toEqual([error.message, error.stack, error.cause]);
});

describe('a job that throws', () => {
  it('on the calling thread is run once, and the first error is thrown', () => {
    const runs = [];
    const run = (_, job) => {
      runs.push(job);
      throw new InputError('bad-job', `Job ${job}.`);
    };
    // Other threads would not find this task, but they take longer to start than it takes to fail twice.
    expect(() => teamOf(2).runTasks({ name: 'local', heavy: true, run }, {}, 2)).toThrow('Job 0.');
    expect(runs).toEqual([0, 1]);
  });

  it('on another thread reaches the caller with its code, and is not run again', () => {
    const input = { descriptor: 2 ** 20, bytes: new Uint8Array(8) };
    let runsHere = 0;
    // Here it succeeds slowly, so that the other thread gets a job. There the real task reads past the array.
    const run = () => {
      runsHere++;
      return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    };
    const attempt = () => teamOf(2).runTasks({ ...readTask, run }, input, 1000);
    expect(attempt).toThrow(expect.objectContaining({ code: 'ERR_OUT_OF_RANGE' }));
    expect(runsHere).toBeLessThan(1000);
  });
});
