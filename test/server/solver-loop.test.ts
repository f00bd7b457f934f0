import { execFileSync } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { startServer } from '../support/server.js';
import { freeFemProbe, hasProgram } from '../support/tools.js';

const PYTHON = '/usr/bin/python3';

it.skipIf(!hasProgram(...freeFemProbe([]), 'FreeFEM') || !hasProgram(PYTHON, ['-c', 'import numpy'], 'NumPy'))(
  'gives FreeFEM less error than uniform meshes and adaptmesh do, in under twice the steps',
  async () => {
    const server = await startServer();
    onTestFinished(async () => void (await server.stop()));
    const args = ['-B', 'examples/solver-loop/compare.py', server.url, '--sizes', '500', '--cycles', '3'];
    const rows = String(execFileSync(PYTHON, args, { env: { PATH: process.env.PATH } }))
      .split('\n')
      .map((line) => line.split('|').map((cell) => cell.trim()));
    for (const problem of ['L-shaped domain', 'Boundary layer', 'Anisotropic diffusion']) {
      const [uniform, peer, ours] = ['uniform', 'adaptmesh', 'anisomesh, preset fem'].map((mesh) => {
        const row = rows.find((cells) => cells[1] === problem && cells[2] === mesh);
        const [vertices, energy, , steps] = row.slice(3).map(Number);
        return { constant: energy * Math.sqrt(vertices), steps };
      });
      expect(ours.constant, problem).toBeLessThan(0.6 * uniform.constant);
      expect(ours.constant, problem).toBeLessThan(peer.constant);
      expect(ours.steps, problem).toBeLessThan(2 * peer.steps);
    }
  },
);
