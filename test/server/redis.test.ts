import { rmSync } from 'node:fs';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { ENDLESS, getJson, post, reaches, request, running, submit } from '../support/requests.js';
import { scratch, startRedis, startServer, startWorker, until } from '../support/server.js';
import { hasProgram } from '../support/tools.js';

describe.skipIf(!hasProgram('redis-server'))('with Redis', () => {
  let redis, server, shared;
  const workers = [];
  const hire = async (env = {}) => (workers.push(await startWorker({ ...shared, ...env })), workers.at(-1));

  beforeAll(async () => {
    redis = await startRedis();
    shared = { ANISOMESH_REDIS_URL: redis.url, ANISOMESH_DATA_DIR: scratch(), ANISOMESH_LOCK_SECONDS: '2' };
    server = await startServer(shared);
    await until(async () => (await fetch(`${server.url}/readyz`)).ok);
  });
  afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.stop())));
  afterAll(async () => {
    await Promise.all([server.stop(), redis.stop()]);
    rmSync(shared.ANISOMESH_DATA_DIR, { recursive: true });
  });

  it('leaves jobs to workers, and keeps meshes out of Redis', async () => {
    const path = await submit(server, 'convert', request(40));
    const client = new Redis(redis.url);
    const sizes = await Promise.all((await client.keys('*')).map(async (key) => (await client.dumpBuffer(key)).length));
    client.disconnect();
    expect(Math.max(...sizes)).toBeLessThan(1000);
    expect((await getJson(server.url + path)).state).toBe('queued');
    await hire();
    await reaches(server, path, 'succeeded');
    expect((await getJson(`${server.url}${path}/result`)).mesh).toEqual(request(40).mesh);
  });

  it.each(['SIGKILL', 'SIGTERM'])('has another worker finish the job of one that got %s', async (signal) => {
    const first = await hire({ ANISOMESH_DRAIN_SECONDS: '0.1' });
    const path = await submit(server, 'adapt', ENDLESS);
    await reaches(server, path, 'running');
    expect(await first.stop(signal)).toBe(signal === 'SIGTERM' ? 0 : null);
    await hire({ ANISOMESH_JOB_SECONDS: '0.1' });
    expect((await reaches(server, path, 'succeeded')).attempts).toBe(2);
  });

  it('runs jobs on two workers at once, and stops them there when they are cancelled', async () => {
    const both = await Promise.all([hire(), hire()]);
    const paths = [await submit(server, 'adapt', ENDLESS), await submit(server, 'adapt', ENDLESS)];
    for (const worker of both) await running(worker, 1);
    for (const path of paths) {
      expect((await (await fetch(server.url + path, { method: 'DELETE' })).json()).state).toBe('cancelled');
    }
    for (const worker of both) await running(worker, 0);
  });

  it('is not ready while Redis is away, and loses no job when it comes back empty', async () => {
    const path = await submit(server, 'convert', request());
    await redis.stop();
    await until(async () => (await fetch(`${server.url}/readyz`)).status === 503);
    expect((await (await post(`${server.url}/v1/jobs/convert`, request())).json()).code).toBe('queue-unavailable');
    expect((await post(`${server.url}/v1/convert`, request())).status).toBe(200);
    const worker = await hire({ ANISOMESH_DRAIN_SECONDS: '0.1' });
    redis = await startRedis(redis.port);
    await reaches(server, path, 'succeeded');

    await redis.stop();
    redis = await startRedis(redis.port);
    await until(async () => (await fetch(`${server.url}/readyz`)).ok);
    await reaches(server, await submit(server, 'convert', request()), 'succeeded');
    await redis.stop();
    expect(await Promise.all([worker.stop('SIGTERM'), server.stop('SIGTERM')])).toEqual([0, 0]);
  });
});
