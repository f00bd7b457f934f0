import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { startRelay } from '../support/faults.js';
import { ENDLESS, gauge, getJson, post, reaches, request, running, submit } from '../support/requests.js';
import { scratch, startRedis, startServer, startWorker, until } from '../support/server.js';
import { hasProgram } from '../support/tools.js';

describe.skipIf(!hasProgram('redis-server'))('when Redis fails', () => {
  let redis, relay, server, shared;
  const started = [];
  const keep = async (starting) => (started.push(await starting), started.at(-1));
  const hire = (env = {}) => keep(startWorker({ ...shared, ...env }));
  const readiness = (process, status) => until(async () => (await fetch(`${process.url}/readyz`)).status === status);

  async function command({ url }, ...words: [string, ...string[]]) {
    const client = new Redis(url);
    return client.call(...words).finally(() => client.disconnect());
  }

  async function expectRefusal() {
    await readiness(server, 503);
    expect((await (await post(`${server.url}/v1/jobs/convert`, request())).json()).code).toBe('queue-unavailable');
  }

  async function expectRecovery() {
    await readiness(server, 200);
    await reaches(server, await submit(server, 'convert', request()), 'succeeded');
  }

  beforeEach(async () => {
    redis = await keep(startRedis());
    relay = await startRelay(redis.port);
    shared = { ANISOMESH_REDIS_URL: relay.url, ANISOMESH_DATA_DIR: scratch(), ANISOMESH_LOCK_SECONDS: '4' };
    server = await keep(startServer(shared));
    await readiness(server, 200);
  });
  afterEach(async () => {
    await Promise.all(started.splice(0).map((process) => process.stop()));
    relay.close();
    rmSync(shared.ANISOMESH_DATA_DIR, { recursive: true });
  });

  it('refuses jobs while it is a replica, and follows the address to the new primary', async () => {
    const worker = await hire();
    const successor = await keep(startRedis());
    await command(redis, 'REPLICAOF', '127.0.0.1', `${successor.port}`);
    await expectRefusal();
    await readiness(worker, 503);
    relay.leadTo(successor.port);
    await expectRecovery();
  });

  it('refuses jobs while it is full, and runs those that it had taken', async () => {
    const path = await submit(server, 'convert', request());
    await command(redis, 'CONFIG', 'SET', 'maxmemory', '1');
    await expectRefusal();
    await hire();
    await command(redis, 'CONFIG', 'SET', 'maxmemory', '0');
    await reaches(server, path, 'succeeded');
    await expectRecovery();
  });

  it('replaces connections that have gone silent', async () => {
    await hire();
    await expectRecovery();
    relay.silence();
    await expectRecovery();
  });

  it('leaves a live job with its worker after a restart, and stops an idle worker without waiting for it', async () => {
    const first = await hire();
    const path = await submit(server, 'adapt', ENDLESS);
    await running(first, 1);
    const second = await hire({ ANISOMESH_DRAIN_SECONDS: '1000' });
    await redis.stop();
    redis = await keep(startRedis(redis.port));
    // The second worker has been handed the job once it has put it off.
    await until(() => command(redis, 'ZCARD', 'anisomesh:jobs:delayed'));
    expect(await gauge(second, 'anisomesh_tasks_running')).toBe(0);
    expect(await getJson(server.url + path)).toMatchObject({ state: 'running', attempts: 1 });
    await redis.stop();
    expect(await second.stop('SIGTERM')).toBe(0);
  });

  it('has a worker with a shorter retention remove nothing', async () => {
    const worker = await hire({ ANISOMESH_RETENTION_SECONDS: '0.01' });
    const [done, failed] = [
      await submit(server, 'convert', request()),
      await submit(server, 'adapt?vertices=5e7', request()),
    ];
    await reaches(server, failed, 'failed');
    const since = Date.now();
    await until(() => Date.now() - since > 2500);
    await worker.stop('SIGTERM');
    expect(readdirSync(join(server.dataDir, 'jobs'))).toHaveLength(2);
    expect((await fetch(`${server.url}${done}/result`)).status).toBe(200);
  });
});
