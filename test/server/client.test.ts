import { execFileSync } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { startServer } from '../support/server.js';
import { hasProgram } from '../support/tools.js';

const PYTHON = '/usr/bin/python3';

it.skipIf(!hasProgram(PYTHON, ['-c', 'import numpy'], 'NumPy'))(
  "lowers the error in the Python example's loop",
  async () => {
    const server = await startServer();
    onTestFinished(async () => void (await server.stop()));
    const printed = String(execFileSync(PYTHON, ['examples/client/loop.py', server.url], { env: {} }));
    const errors = printed.match(/(?<=error )\S+/g).map(Number);
    expect(errors.at(-1)).toBeLessThan(errors[0] / 4);
  },
);
