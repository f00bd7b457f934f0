import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { canMountSmallDisk, pausedDownload, startOnSmallDisk } from '../support/faults.js';
import { ENDLESS, getJson, post, reaches, request, running, submit } from '../support/requests.js';
import { until } from '../support/server.js';

describe.skipIf(!canMountSmallDisk())('on a full disk', () => {
  let server;
  beforeAll(async () => {
    server = await startOnSmallDisk(32, { ANISOMESH_MAX_ATTEMPTS: '1', ANISOMESH_MAX_MEMORY_MB: '500' });
  });
  afterEach(() => server.clear());
  afterAll(() => server.stop());

  const remove = (path) => fetch(server.url + path, { method: 'DELETE' });

  it('is not ready, refuses jobs with 503, and still answers a small request', async () => {
    server.fill();
    expect(await getJson(`${server.url}/readyz`)).toMatchObject({ status: 503, code: 'storage-full' });
    const refused = await post(`${server.url}/v1/jobs/convert`, request());
    expect([(await refused.json()).code, refused.headers.has('retry-after')]).toEqual(['storage-full', true]);
    expect((await post(`${server.url}/v1/convert`, request())).status).toBe(200);
    server.clear();
    expect((await fetch(`${server.url}/readyz`)).status).toBe(200);
  });

  it('tries a job again whose result has no room, and counts no death', async () => {
    server.fill(100_000);
    const path = await submit(server, 'adapt?vertices=4000', request());
    await until(async () => (await getJson(server.url + path)).attempts >= 2);
    expect(server.lines.join()).toMatch(/"code":"storage-full","msg":"job put back"/);
    server.clear();
    await reaches(server, path, 'succeeded');
  });

  it('cancels running and queued jobs, and removes them', async () => {
    const paths = [await submit(server, 'adapt', ENDLESS), await submit(server, 'adapt', ENDLESS)];
    await reaches(server, paths[0], 'running');
    for (const path of paths.toReversed()) {
      server.fill();
      expect(await (await remove(path)).json()).toMatchObject({ state: 'cancelled', expiresAt: expect.any(String) });
    }
    await running(server, 0);
    for (const path of paths) {
      server.fill();
      expect((await getJson(`${server.url}${path}/result`)).code).toBe('job-cancelled');
      expect((await remove(path)).status).toBe(204);
    }
  });

  it('gives a large result from memory, but to few clients at a time', async () => {
    const path = await submit(server, 'score', request(80));
    await reaches(server, path, 'succeeded');
    server.fill();
    const { cells } = await getJson(`${server.url}${path}/result`);
    expect(cells).toBe(2 * 80 ** 2);
    const paused = [];
    do paused.push(await pausedDownload(`${server.url}${path}/result`));
    while (paused.at(-1).statusCode === 200 && paused.length < 10);
    expect([paused[0].statusCode, paused.at(-1).statusCode]).toEqual([200, 503]);
    for (const response of paused) response.destroy();
    await until(async () => (await getJson(`${server.url}${path}/result`)).cells === cells);
  });
});
