import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { readConfig } from '../../src/jobs/config.js';
import { MemoryGuard } from '../../src/jobs/memory-guard.js';
import { Pool } from '../../src/jobs/pool.js';
import { asServiceError } from '../../src/jobs/problem.js';

/** Returns a function that runs a task, and gives its output or the status and code of its failure. */
function openPool(size, resident = () => 0) {
  const guard = new MemoryGuard(128, resident);
  const entry = new URL('faulty-thread.js', import.meta.url);
  const pool = new Pool({
    config: readConfig({}, { graceSeconds: 0.05 }),
    guard,
    log: pino({ level: 'silent' }),
    size,
    warm: size,
    entry,
  });
  onTestFinished(() => (guard.close(), pool.close()));
  return (input, options = {}) =>
    pool.run('check', input, { signal: new AbortController().signal, seconds: 100, ...options }).catch((error) => {
      const { status, code } = asServiceError(error).problem;
      return `${status} ${code}`;
    });
}

it('fails only the task whose thread dies', async () => {
  const run = openPool(2);
  const answers = await Promise.all(['a', 'exit', 'b', 'throw', 'exit', 'c'].map((input) => run(input)));
  expect(answers).toEqual(['a', '500 internal-error', 'b', '500 internal-error', '500 internal-error', 'c']);
});

it('ends work that ignores its time budget, and a wait that lasts too long', async () => {
  const run = openPool(1);
  const answers = await Promise.all([run('spin', { seconds: 0.3 }), run('late', { waitSeconds: 0.01 }), run('next')]);
  expect(answers).toEqual(['422 time-limit', '503 busy', 'next']);
});

it('sheds the newest task for memory, and refuses one that is too large alone', async () => {
  let resident = 0;
  const run = openPool(2, () => (resident += 100));
  expect(await Promise.all([run('spin'), run('spin')])).toEqual(['413 memory-limit', '503 memory-busy']);
});

it('does not blame a task for memory that was in use before it', async () => {
  expect(await openPool(1, () => 1000)('spin', { seconds: 0.2 })).toBe('422 time-limit');
});
