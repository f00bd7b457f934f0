import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

export const CLI = join(import.meta.dirname, '../../dist/cli/main.js');

export const LISTENING = /listening at (http:[^"]+)/;

export const scratch = () => mkdtempSync(join(tmpdir(), 'anisomesh-'));

/** The caller's own settings must not reach what is under test. */
export const cleanEnvironment = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(ANISOMESH_|PORT$)/.test(name)));

/** Polls until `probe` gives something truthy, and returns that. */
export async function until(probe, seconds = 90) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(25)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Still false after ${seconds} s: ${probe}`);
}

/** Starts a program, and resolves once it has printed a line that matches `ready`. */
export async function launch(program, args, options, ready) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(child, 'close').then(([status]) => (process.off('exit', kill), status));
  const lines = [];
  const match = await new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on(
        'line',
        (line) => lines.push(line) && ready.test(line) && resolve(ready.exec(line)),
      );
    }
    exited.then((status) => reject(new Error(`${program} ended with ${status}: ${lines.join('\n')}`)), reject);
  });
  const stop = (signal = 'SIGKILL') => (child.kill(signal), exited);
  return { match, pid: child.pid, lines, stop };
}

async function start(command, env, wrapper: string[] = []) {
  const dataDir = env.ANISOMESH_DATA_DIR ?? scratch();
  const settings = {
    ANISOMESH_HOST: '127.0.0.1',
    ANISOMESH_PORT: '0',
    ANISOMESH_WORKER_PORT: '0',
    ANISOMESH_WORKERS: '1',
  };
  const environment = { ...cleanEnvironment(), ...settings, ANISOMESH_DATA_DIR: dataDir, ...env };
  const [program, ...args] = [...wrapper, process.execPath, CLI, command];
  const started = await launch(program, args, { env: environment }, LISTENING);
  /** Resolves to the exit status. */
  const stop = async (signal?) => {
    const status = await started.stop(signal);
    if (!env.ANISOMESH_DATA_DIR) rmSync(dataDir, { recursive: true, force: true });
    return status;
  };
  return { ...started, url: started.match[1], dataDir, stop };
}

/** The built service on a free port of loopback, with one worker thread and a data directory of its own. */
export const startServer = (env: Record<string, string> = {}, wrapper?: string[]) => start('serve', env, wrapper);

export const startWorker = (env: Record<string, string>) => start('worker', env);

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as { port: number };
  await once(probe.close(), 'close');
  return port;
}

/** A Redis on loopback that keeps nothing on disk. */
export async function startRedis(port?: number) {
  port ??= await freePort();
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--appendonly', 'no', '--dir', tmpdir()];
  const { stop } = await launch('redis-server', args, {}, /Ready to accept/);
  return { url: `redis://127.0.0.1:${port}`, port, stop };
}
