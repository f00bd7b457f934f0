// The built service under load and faults, on loopback. It needs Linux and redis-server.
// npx tsx bench/load.ts [mixed] [kills] [failover] [disk] [readers] [scaling]
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { form, gauge, meditFiles, post, reaches, request, submit } from '../test/support/requests.js';
import { scratch, startRedis, startServer, startWorker } from '../test/support/server.js';
import { failover, fullDisk, pausedReaders } from './load/faults.js';

type Server = Awaited<ReturnType<typeof startServer>>;

const row = (figure: string, value: string): void => console.log(`| ${figure} | ${value} |`);
const times = <Value>(count: number, make: (index: number) => Value): Value[] =>
  Array.from({ length: count }, (_, k) => make(k));

const square = request(24);
const [mesh, solution] = meditFiles(square);
const json = (options: object, base: object = square): string => JSON.stringify({ ...base, options });

const GOOD: [path: string, body: unknown][] = [
  ['adapt', json({ vertices: 1500 })],
  ['adapt?format=vtu', form(['mesh', mesh], ['solution', solution], ['vertices', '800'])],
  ['adapt', json({ vertices: 300 }, request(4, undefined, 3))],
  ['jobs/adapt', json({ vertices: 1000 })],
  ['score', json({})],
  ['metric', json({})],
  ['inspect', json({})],
  ['render', json({})],
  ['convert?format=msh', json({})],
];
const BAD: typeof GOOD = [
  ['adapt', json({}).slice(0, 9000)],
  ['adapt', json({ vertexes: 5 })],
  ['adapt', json({ vertices: 1e9 })],
  ['jobs/adapt', form(['mesh', mesh.subarray(0, 5000)])],
  ['score', json({}, { ...square, fields: { u: [1, 2] } })],
];

/** Sends the request of this number, follows a job to its result, and gives the last status. */
async function sendMixed({ url }: Server, index: number): Promise<number> {
  const [path, body] = index % 10 === 9 ? BAD[Math.floor(index / 10) % BAD.length] : GOOD[index % 10];
  let response = await post(`${url}/v1/${path}`, body);
  await response.arrayBuffer();
  if (response.status === 202) {
    const job = url + response.headers.get('location');
    await (await fetch(`${job}/events`)).text();
    await (response = await fetch(`${job}/result`)).arrayBuffer();
  }
  return response.status;
}

/** Times /healthz on a thread of its own, so that the clients' work does not count as the server's. */
const PROBE = `
  const { parentPort, workerData } = require('node:worker_threads');
  (function probe() {
    const start = performance.now();
    require('node:http').get(workerData + '/healthz', (response) => {
      parentPort.postMessage(performance.now() - start);
      response.resume().on('end', () => setTimeout(probe, 10));
    });
  })();`;

async function mixed(): Promise<void> {
  const server = await startServer({ ANISOMESH_WORKERS: '2' });
  const statuses = new Map<number, number>();
  const [latencies, resident]: number[][] = [[], []];
  let sent = 0;
  const client = async (): Promise<void> => {
    while (sent < 1000) {
      const index = sent++;
      const status = await sendMixed(server, index);
      statuses.set(status, (statuses.get(status) ?? 0) + 1);
      if (index % 200 === 199)
        resident.push(Math.round((await gauge(server, 'process_resident_memory_bytes')) / 2 ** 20));
    }
  };
  const probe = new Worker(PROBE, { eval: true, workerData: server.url });
  await once(probe, 'message');
  probe.on('message', (ms: number) => latencies.push(ms));
  await Promise.all(times(32, client));
  await probe.terminate();
  await server.stop();
  const p99 = latencies.sort((a, b) => a - b)[Math.floor(0.99 * latencies.length)];
  row(
    '1,000 requests from 32 clients, a tenth bad',
    [...statuses]
      .sort()
      .map(([status, n]) => `${n} × ${status}`)
      .join(', '),
  );
  row('Resident MiB after each 200', resident.join(', '));
  row('/healthz meanwhile, 99th percentile', `${p99.toFixed(1)} ms of ${latencies.length} probes`);
}

const JOB = json({ vertices: 8000 });

/** Lends the settings of a fresh deployment. */
async function deployment(withRedis: boolean, use: (env: Record<string, string>) => Promise<void>): Promise<void> {
  const redis = withRedis ? await startRedis() : undefined;
  const env = { ANISOMESH_DATA_DIR: scratch(), ANISOMESH_REDIS_URL: redis?.url ?? '', ANISOMESH_LOCK_SECONDS: '2' };
  await use(env);
  await redis?.stop();
  rmSync(env.ANISOMESH_DATA_DIR, { recursive: true });
}

/** Kills the server, or with Redis the server and a worker in turn, while jobs arrive and run. */
async function kills(env: Record<string, string>): Promise<void> {
  const starters = env.ANISOMESH_REDIS_URL ? [startServer, startWorker] : [startServer];
  const processes = await Promise.all(starters.map((start) => start(env)));
  const accepted: string[] = [];
  for (let kill = 0; kill < 20; kill++) {
    accepted.push(await submit(processes[0], 'adapt', JOB));
    const arriving = times(2, () => submit(processes[0], 'adapt', JOB).catch(() => []));
    await sleep((37 * kill) % 200);
    const victim = kill % processes.length;
    await processes[victim].stop('SIGKILL');
    accepted.push(...(await Promise.all(arriving)).flat());
    processes[victim] = await starters[victim](env);
  }
  const results = new Set<string>();
  let restarted = 0;
  for (const path of accepted) {
    if ((await reaches(processes[0], path, 'succeeded')).attempts > 1) restarted++;
    results.add(
      createHash('sha256')
        .update(await (await fetch(`${processes[0].url}${path}/result`)).text())
        .digest('hex'),
    );
  }
  await Promise.all(processes.map((each) => each.stop()));
  if (results.size !== 1) throw new Error('The same job gave different results.');
  const victims = env.ANISOMESH_REDIS_URL ? 'server and worker, with Redis' : 'a lone server';
  row(
    `20 kills of ${victims}`,
    `all ${accepted.length} accepted jobs gave the same result; ${restarted} were restarted`,
  );
}

async function scaling(env: Record<string, string>): Promise<void> {
  const processes = [await startServer(env)];
  const batch = async (jobs: number): Promise<number> => {
    const start = performance.now();
    const paths = await Promise.all(times(jobs, () => submit(processes[0], 'adapt', json({ vertices: 200_000 }))));
    for (const path of paths) await (await fetch(`${processes[0].url}${path}/events`)).text();
    for (const path of paths) await reaches(processes[0], path, 'succeeded');
    return (performance.now() - start) / 1000;
  };
  const seconds: number[] = [];
  for (const workers of [1, 2]) {
    processes.push(await startWorker(env));
    await batch(2 * workers);
    seconds.push(await batch(16));
  }
  await Promise.all(processes.map((each) => each.stop()));
  const [one, two] = seconds;
  row(
    '16 jobs on one worker process, and on two',
    `${one.toFixed(1)} s, ${two.toFixed(1)} s: ${(one / two).toFixed(2)} times as fast`,
  );
}

const wanted = (part: string): boolean => process.argv.length === 2 || process.argv.includes(part);
console.log('| Figure | Measured |\n| --- | --- |');
if (wanted('mixed')) await mixed();
if (wanted('kills')) for (const withRedis of [false, true]) await deployment(withRedis, kills);
if (wanted('failover')) row('A failover of Redis', await failover());
if (wanted('disk')) row('A full disk', await fullDisk());
if (wanted('readers')) row('Paused readers', await pausedReaders());
if (wanted('scaling')) await deployment(true, scaling);
