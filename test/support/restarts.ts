import { rmSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { scratch, startServer } from './server.js';

/** Starts servers, one after another, on one data directory. They are stopped when the test ends. */
export function restarter(ANISOMESH_DATA_DIR = scratch()) {
  const servers = [];
  onTestFinished(async () => {
    for (const server of servers) await server.stop();
    rmSync(ANISOMESH_DATA_DIR, { recursive: true });
  });
  return async (env = {}) => (servers.push(await startServer({ ANISOMESH_DATA_DIR, ...env })), servers.at(-1));
}
