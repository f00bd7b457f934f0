// The service under a steady load while something fails. Each part throws if the service breaks its word.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { Redis } from 'ioredis';
import { pausedDownload, startOnSmallDisk, startRelay } from '../../test/support/faults.js';
import { post, reaches, request, submit } from '../../test/support/requests.js';
import { scratch, startRedis, startServer, startWorker, until } from '../../test/support/server.js';

type Server = Awaited<ReturnType<typeof startServer>>;

const MEMORY_MB = 500;
const JOBS_A_PHASE = 12;
const READERS = 40;
const JOB = JSON.stringify({ ...request(12), options: { vertices: 2000 } });
const LIMITED = { ANISOMESH_MAX_MEMORY_MB: `${MEMORY_MB}` };

/** The kernel's own record, which misses no peak. */
const peakMb = ({ pid }: Server): number =>
  Math.round(Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024);

/** Sends jobs in phases, and at the end accounts for every one. */
class Ledger {
  readonly #server: Server;
  readonly #accepted: string[] = [];
  #refused = 0;
  #probes = 0;

  constructor(server: Server) {
    this.#server = server;
  }

  /** Once /readyz has come to the state, it must stay there, and jobs must be taken or refused to match. */
  async phase(isReady: boolean): Promise<void> {
    const { url } = this.#server;
    const readiness = async (): Promise<number> => (await fetch(`${url}/readyz`)).status;
    await until(async () => (await readiness()) === (isReady ? 200 : 503));
    for (let sent = 0; sent < JOBS_A_PHASE; sent++) {
      const response = await post(`${url}/v1/jobs/adapt`, JOB);
      assert.equal(response.status, isReady ? 202 : 503, await response.text());
      if (isReady) this.#accepted.push(response.headers.get('location'));
      else this.#refused++;
      assert.equal(await readiness(), isReady ? 200 : 503);
      this.#probes++;
    }
  }

  async close(...processes: Server[]): Promise<string> {
    const results = new Set<string>();
    for (const path of this.#accepted) {
      await reaches(this.#server, path, 'succeeded');
      const response = await fetch(`${this.#server.url}${path}/result`);
      assert.equal(response.status, 200);
      results.add(await response.text());
    }
    assert.equal(results.size, 1, 'The same job gave different results.');
    assert.doesNotMatch(await (await fetch(`${this.#server.url}/metrics`)).text(), /status="500"/);
    const peak = Math.max(...[this.#server, ...processes].map(peakMb));
    assert.ok(peak < MEMORY_MB, `A process took ${peak} MiB.`);
    await Promise.all([this.#server, ...processes].map((each) => each.stop()));
    return (
      `all ${this.#accepted.length} accepted jobs gave the same result, ${this.#refused} got 503, none 500; ` +
      `/readyz agreed with each of ${this.#probes} answers; at most ${peak} of ${MEMORY_MB} MiB`
    );
  }
}

/** The primary becomes the replica of an empty Redis, and only later does the address lead there. */
export async function failover(): Promise<string> {
  const [primary, successor] = [await startRedis(), await startRedis()];
  const relay = await startRelay(primary.port);
  const env = { ...LIMITED, ANISOMESH_DATA_DIR: scratch(), ANISOMESH_REDIS_URL: relay.url };
  const [server, ...workers] = await Promise.all([startServer(env), startWorker(env), startWorker(env)]);
  const ledger = new Ledger(server);
  await ledger.phase(true);
  const client = new Redis(primary.url);
  await client.replicaof('127.0.0.1', successor.port).finally(() => client.disconnect());
  await ledger.phase(false);
  relay.leadTo(successor.port);
  await ledger.phase(true);
  const outcome = await ledger.close(...workers);
  relay.close();
  await Promise.all([primary.stop(), successor.stop()]);
  rmSync(env.ANISOMESH_DATA_DIR, { recursive: true });
  return outcome;
}

/** Another program keeps the disk full while accepted jobs run. */
export async function fullDisk(): Promise<string> {
  const server = await startOnSmallDisk(32, LIMITED);
  const ledger = new Ledger(server);
  await ledger.phase(true);
  const caught = await submit(server, 'adapt?vertices=30000', JOB);
  server.fill();
  const filling = setInterval(server.fill, 5);
  await ledger.phase(false);
  await until(() => server.lines.some((line) => line.includes('job put back')));
  clearInterval(filling);
  server.clear();
  await ledger.phase(true);
  await reaches(server, caught, 'succeeded');
  return ledger.close();
}

export async function pausedReaders(): Promise<string> {
  const server = await startServer({ ...LIMITED, ANISOMESH_IDLE_SECONDS: '3600', ANISOMESH_REQUEST_SECONDS: '3600' });
  const ledger = new Ledger(server);
  const path = await submit(server, 'score', request(150));
  await reaches(server, path, 'succeeded');
  const paused = await Promise.all(
    Array.from({ length: READERS }, () => pausedDownload(`${server.url}${path}/result`)),
  );
  assert.deepEqual(new Set(paused.map(({ statusCode }) => statusCode)), new Set([200]));
  await ledger.phase(true);
  const length = Number(paused[0].headers['content-length']);
  for (const response of paused) assert.equal(Buffer.concat(await response.toArray()).length, length);
  return `${READERS} downloads of ${Math.round(length / 1e6)} MB came whole; ${await ledger.close()}`;
}
