import { test, vi } from 'vitest';
import { runCycles } from '../support/cycles.js';

vi.mock('../../src/binaries.js', async (real) => (await import('../support/checked-kernel.js')).checked(await real()));

/** For more, or others: CYCLE_SEEDS=1-2000 npx vitest run test/adapt/cycles.test.ts */
const [first, last = first] = (process.env.CYCLE_SEEDS ?? '1-30').split('-').map(Number);

test.each(Array.from({ length: last - first + 1 }, (_, k) => first + k))(
  'a loop on the checked kernel stays valid and keeps what it must (seed %d)',
  (seed) => runCycles(seed),
);
