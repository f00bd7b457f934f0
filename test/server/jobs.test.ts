import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ENDLESS, form, getJson, meditFiles, post, reaches, request, running, submit } from '../support/requests.js';
import { scratch, startServer, until } from '../support/server.js';

const [ALICE, BOB] = [{ authorization: 'Bearer key-of-alice' }, { 'x-api-key': 'key-of-bob' }];

describe('with API keys', () => {
  let server;
  beforeAll(async () => void (server = await startServer({ ANISOMESH_API_KEYS: 'key-of-alice, key-of-bob' })));
  afterAll(() => server.stop());

  const call = (path, method = 'GET', headers: object = ALICE) => fetch(server.url + path, { method, headers });
  const drafts = () => readdirSync(join(server.dataDir, 'drafts'));

  it('streams the states of a job, and gives the bytes of the direct answer in any format', async () => {
    const path = await submit(server, 'score', request(), ALICE);
    const events = (await (await call(`${path}/events`)).text())
      .match(/(?<=^data: ).*/gm)
      .map((text) => JSON.parse(text));
    expect(events.at(-1)).toMatchObject({
      state: 'succeeded',
      operation: 'score',
      attempts: 1,
      progress: { fraction: 1 },
    });
    for (const query of ['', '?format=vtu', '?format=npz', '?format=mesh&archive=zip']) {
      const direct = await post(`${server.url}/v1/score${query}`, request(), ALICE);
      const stored = await call(`${path}/result${query}`);
      expect(Buffer.from(await stored.arrayBuffer()).equals(Buffer.from(await direct.arrayBuffer()))).toBe(true);
    }
    expect((await call(`${path}/result?format=doc`)).status).toBe(400);
    expect([(await call(path, 'DELETE')).status, (await call(path)).status]).toEqual([204, 404]);
  });

  it('remembers the format that the job was sent with', async () => {
    const path = await submit(server, 'convert?format=mesh', request(), ALICE);
    await reaches(server, path, 'succeeded', ALICE);
    expect(await (await call(`${path}/result`)).text()).toBe(String(meditFiles()[0]));
  });

  it('refuses an unreadable job at once, and keeps the problem of one that fails later', async () => {
    expect((await post(`${server.url}/v1/jobs/adapt?vertexes=3`, request(), ALICE)).status).toBe(400);
    const path = await submit(server, 'adapt?field=v', request(), ALICE);
    expect((await reaches(server, path, 'failed', ALICE)).error.code).toBe('unknown-field');
    expect(await (await call(`${path}/result`)).json()).toMatchObject({ status: 422, code: 'unknown-field' });
  });

  it('really stops a cancelled job, running or queued', async () => {
    const paths = [await submit(server, 'adapt', ENDLESS, ALICE), await submit(server, 'adapt', ENDLESS, ALICE)];
    await until(async () => (await getJson(server.url + paths[0], ALICE)).progress);
    expect(await getJson(`${server.url}${paths[0]}/result`, ALICE)).toMatchObject({
      status: 409,
      code: 'job-not-finished',
    });
    for (const path of paths.toReversed()) expect((await (await call(path, 'DELETE')).json()).state).toBe('cancelled');
    await running(server, 0);
    expect(await getJson(server.url + paths[1], ALICE)).toMatchObject({ state: 'cancelled', attempts: 0 });
    expect((await getJson(`${server.url}${paths[0]}/result`, ALICE)).code).toBe('job-cancelled');
  });

  it('makes one job of racing retries, though their multipart boundaries differ', async () => {
    const headers = { ...ALICE, 'idempotency-key': 'step-1' };
    const retry = (who = headers) => submit(server, 'convert', form(['mesh', meditFiles()[0]]), who);
    const paths = await Promise.all([retry(), retry(), retry()]);
    expect(new Set(paths).size).toBe(1);
    expect((await reaches(server, paths[0], 'succeeded', ALICE)).attempts).toBe(1);
    expect((await (await post(`${server.url}/v1/jobs/convert`, request(2), headers)).json()).code).toBe(
      'idempotency-key-reused',
    );
    expect(await retry({ ...BOB, 'idempotency-key': 'step-1' })).not.toBe(paths[0]);
  });

  it('keeps nothing of a broken upload, so that it can be sent again', async () => {
    await until(() => drafts().length === 0);
    const headers = { ...ALICE, 'idempotency-key': 'step-2', 'content-type': 'application/json' };
    const broken = httpRequest(`${server.url}/v1/jobs/convert`, { method: 'POST', headers });
    broken.write('{"mesh":');
    await until(() => drafts().length === 1);
    await once(broken.destroy(), 'error');
    await until(() => drafts().length === 0);
    await reaches(server, await submit(server, 'convert', request(), headers), 'succeeded', ALICE);
  });

  it("hides one key's jobs from another, and asks for a key on /v1 only", async () => {
    const path = await submit(server, 'convert', request(), ALICE);
    for (const [part, method] of [[''], ['/result'], ['/events'], ['', 'DELETE']]) {
      expect((await call(path + part, method, BOB)).status).toBe(404);
      expect((await call(path + part, method, { authorization: 'Bearer key' })).status).toBe(401);
    }
    expect((await post(`${server.url}/v1/convert`, request())).headers.get('www-authenticate')).toBe('Bearer');
    for (const open of ['/healthz', '/readyz', '/openapi.json']) expect((await call(open, 'GET', {})).status).toBe(200);
    expect(server.lines.join() + readFileSync(join(server.dataDir, path.slice(3), 'job.json'))).not.toContain('key-of');
  });
});

describe('across restarts', () => {
  /** Starts servers, one after another, on one data directory. */
  function restarter() {
    const ANISOMESH_DATA_DIR = scratch();
    const servers = [];
    onTestFinished(async () => {
      for (const server of servers) await server.stop();
      rmSync(ANISOMESH_DATA_DIR, { recursive: true });
    });
    return async (env) => (servers.push(await startServer({ ANISOMESH_DATA_DIR, ...env })), servers.at(-1));
  }

  it.each(['SIGKILL', 'SIGTERM'])('finishes running and queued jobs after %s', async (signal) => {
    const start = restarter();
    const first = await start({ ANISOMESH_DRAIN_SECONDS: '0.1' });
    const paths = [await submit(first, 'adapt', ENDLESS), await submit(first, 'convert', request())];
    await reaches(first, paths[0], 'running');
    await first.stop(signal);
    const second = await start({ ANISOMESH_JOB_SECONDS: '0.1' });
    expect((await reaches(second, paths[0], 'succeeded')).attempts).toBe(2);
    await reaches(second, paths[1], 'succeeded');
    expect((await getJson(`${second.url}${paths[1]}/result`)).mesh).toEqual(request().mesh);
  });

  it('gives up on a job that keeps being cut short, and lets it expire', async () => {
    const start = restarter();
    const first = await start({});
    const path = await submit(first, 'adapt', ENDLESS);
    await reaches(first, path, 'running');
    await first.stop();
    const second = await start({ ANISOMESH_MAX_ATTEMPTS: '1' });
    expect((await reaches(second, path, 'failed')).error.code).toBe('too-many-attempts');
    await second.stop();
    const third = await start({ ANISOMESH_RETENTION_SECONDS: '0.5' });
    await until(() => readdirSync(join(third.dataDir, 'jobs')).length === 0);
    expect((await fetch(third.url + path)).status).toBe(404);
  });
});
