import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ENDLESS, form, getJson, meditFiles, post, reaches, request, running, submit } from '../support/requests.js';
import { restarter } from '../support/restarts.js';
import { startServer, until } from '../support/server.js';

const [ALICE, BOB] = [{ authorization: 'Bearer key-of-alice' }, { 'x-api-key': 'key-of-bob' }];
const CAROL = { 'x-api-key': 'key-of-carol' };

describe('with API keys', () => {
  let server;
  beforeAll(
    async () => void (server = await startServer({ ANISOMESH_API_KEYS: 'key-of-alice, key-of-bob, key-of-carol' })),
  );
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

  it.each([
    ['adapt?vertexes=3', 6, 400, 'unknown-option'],
    ['adapt?field=v', 6, 422, 'unknown-field'],
    ['adapt?field=v', 110, 422, 'unknown-field'],
    ['adapt?vertices=9&tolerance=1', 110, 422, 'conflicting-options'],
    ['adapt?metric=h', 110, 422, 'unknown-field'],
    ['adapt?frozenTags=inlet', 6, 422, 'unknown-tag'],
    ['metric?minSize=2&maxSize=1', 6, 422, 'conflicting-options'],
    ['score?field=v', 110, 422, 'unknown-field'],
    ['render?field=v', 6, 422, 'unknown-field'],
  ])('refuses %s on a grid of %i at once, as the direct route does', async (path, n, status, code) => {
    for (const route of ['v1/jobs', 'v1']) {
      expect(await (await post(`${server.url}/${route}/${path}`, request(n), ALICE)).json()).toMatchObject({
        status,
        code,
      });
    }
  });

  it('keeps the problem of a job that fails later', async () => {
    const path = await submit(server, 'adapt?vertices=50000000', request(), ALICE);
    const { error } = await reaches(server, path, 'failed', ALICE);
    expect(await (await call(`${path}/result`)).json()).toMatchObject({ status: 422, code: error.code });
  });

  it("lists a key's own jobs, the newest first, by state and in pages", async () => {
    const paths = [];
    for (const body of [request(), request(), ENDLESS]) paths.unshift(await submit(server, 'adapt', body, CAROL));
    await reaches(server, paths[0], 'running', CAROL);
    const list = (query) => getJson(`${server.url}/v1/jobs${query}`, CAROL);
    const selves = ({ jobs }) => jobs.map(({ links }) => links.self);
    expect(selves(await list(''))).toEqual(paths);
    expect(selves(await list('?state=queued,running'))).toEqual([paths[0]]);
    const page = await list('?limit=2');
    const rest = await list(`?limit=2&after=${page.next}`);
    expect([selves(page), selves(rest), rest.next]).toEqual([paths.slice(0, 2), [paths[2]], undefined]);
    expect(await list('?state=runing')).toMatchObject({ status: 400, detail: expect.stringContaining('"running"?') });
    await call(paths[0], 'DELETE', CAROL);
  });

  it('tells an EventSource that has seen the end to stop', async () => {
    const path = await submit(server, 'convert', request(), ALICE);
    const [, id] = /^id: (.*)\n\n$/m.exec(await (await call(`${path}/events`)).text());
    expect((await call(`${path}/events`, 'GET', { ...ALICE, 'last-event-id': id })).status).toBe(204);
  });

  it('answers a wrong method with 405 and the right ones', async () => {
    const path = await submit(server, 'convert', request(), ALICE);
    for (const [address, method, allowed] of [
      [path, 'POST', 'DELETE'],
      [`${path}/result`, 'DELETE', 'GET'],
      [`${path}/events`, 'PUT', 'GET'],
      ['/v1/jobs/adapt', 'GET', 'POST'],
      ['/v1/jobs/adapt', 'DELETE', 'POST'],
      ['/v1/jobs', 'POST', 'GET'],
    ]) {
      const { status, headers } = await call(address, method);
      expect([status, headers.get('allow')]).toEqual([405, expect.stringContaining(allowed)]);
    }
  });

  it('gives the result or 404 to a fetch that races its DELETE', async () => {
    for (let round = 0; round < 5; round++) {
      const path = await submit(server, 'convert', request(), ALICE);
      await reaches(server, path, 'succeeded', ALICE);
      const fetches = [1, 2, 3, 4].map(() => call(`${path}/result`));
      await call(path, 'DELETE');
      for (const { status } of await Promise.all(fetches)) expect([200, 404]).toContain(status);
    }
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
