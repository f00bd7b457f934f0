import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ENDLESS, gauge, post, reaches, request, running, submit } from '../support/requests.js';
import { startServer, until } from '../support/server.js';

const problem = async (response) => [response.status, (await response.json()).code];

async function ownServer(env) {
  const server = await startServer(env);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

describe('sizes and queues', () => {
  let server, url;
  beforeAll(async () => {
    server = await startServer({
      ANISOMESH_MAX_BODY_MB: '2',
      ANISOMESH_MAX_INPUT_CELLS: '500',
      ANISOMESH_MAX_QUEUED_REQUESTS: '1',
      ANISOMESH_MAX_QUEUED_JOBS: '1',
    });
    url = `${server.url}/v1/adapt`;
  });
  afterAll(() => server.stop());

  it('refuses a large body, whether announced, chunked or inflated', async () => {
    const large = Buffer.alloc(3e6, ' ');
    expect(await problem(await post(url, large))).toEqual([413, 'body-too-large']);
    const chunked = {
      method: 'POST',
      body: new Blob([large]).stream(),
      duplex: 'half',
      headers: { 'content-type': 'application/json' },
    };
    expect(await problem(await fetch(url, chunked))).toEqual([413, 'body-too-large']);
    expect(await problem(await post(url, gzipSync(large), { 'content-encoding': 'gzip' }))).toEqual([
      413,
      'inflated-too-large',
    ]);
    expect(readdirSync(join(server.dataDir, 'drafts'))).toEqual([]);
  });

  it('refuses too many cells, in and out', async () => {
    expect((await post(url, request(20))).status).toBe(413);
    expect((await post(`${url}?vertices=50000000`, request())).status).toBe(422);
  });

  it('turns requests away when full, stays healthy, and stops the work of clients that leave', async () => {
    const leave = new AbortController();
    const held = [1, 2].map(() => post(url, ENDLESS, {}, leave.signal).catch(() => 'left'));
    await until(async () => (await gauge(server, 'anisomesh_tasks_waiting')) === 1);
    const refused = await post(url, request());
    expect([...(await problem(refused)), refused.headers.has('retry-after')]).toEqual([503, 'busy', true]);
    expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
    leave.abort();
    expect(await Promise.all(held)).toEqual(['left', 'left']);
    await until(
      async () =>
        (await gauge(server, 'anisomesh_tasks_waiting')) + (await gauge(server, 'anisomesh_tasks_running')) === 0,
    );
    expect((await post(url, request())).status).toBe(200);
  });

  it('frees the places of requests that shared a connection', async () => {
    const body = JSON.stringify(ENDLESS);
    const head = `POST /v1/adapt HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    socket.write(`${head}\r\n\r\n${body}`.repeat(2));
    await until(async () => (await gauge(server, 'anisomesh_tasks_waiting')) === 1);
    socket.destroy();
    await running(server, 0);
    const answers = await Promise.all([post(url, request()), post(url, request())]);
    expect(answers.map(({ status }) => status)).toEqual([200, 200]);
  });

  it('answers 429 when the job queue is full, but still knows a retry', async () => {
    const first = await submit(server, 'adapt', ENDLESS);
    await reaches(server, first, 'running');
    const second = await submit(server, 'adapt', request(), { 'idempotency-key': 'second' });
    const refused = await post(`${server.url}/v1/jobs/adapt`, request());
    expect([...(await problem(refused)), refused.headers.has('retry-after')]).toEqual([429, 'queue-full', true]);
    expect(await submit(server, 'adapt', request(), { 'idempotency-key': 'second' })).toBe(second);
    await fetch(server.url + first, { method: 'DELETE' });
    await reaches(server, second, 'succeeded');
  });
});

it('gives the best mesh so far at the time limit, and drops a stalled upload', async () => {
  const server = await ownServer({ ANISOMESH_REQUEST_SECONDS: '0.1', ANISOMESH_IDLE_SECONDS: '3' });
  const stalled = httpRequest(`${server.url}/v1/adapt`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
  });
  stalled.write('{');
  const dropped = once(stalled, 'error');
  const { mesh, report } = await (await post(`${server.url}/v1/adapt`, ENDLESS)).json();
  expect(mesh.cells.length).toBeGreaterThan(0);
  expect(report.warnings.map(({ code }) => code).join()).toMatch(/time/);
  expect((await dropped)[0].code).toBe('ECONNRESET');
});

it('stops a request that passes the memory limit, and lives on', async () => {
  const server = await ownServer({ ANISOMESH_MAX_MEMORY_MB: '400', ANISOMESH_MAX_INFLATED_MB: '2000' });
  const huge = Buffer.concat(Array(1900).fill(gzipSync(Buffer.alloc(2 ** 20, ' '))));
  expect(await problem(await post(`${server.url}/v1/adapt`, huge))).toEqual([413, 'memory-limit']);
  expect((await post(`${server.url}/v1/adapt`, request())).status).toBe(200);
});

describe('on SIGTERM', () => {
  it('is no longer ready, finishes what it has begun, and exits with 0', async () => {
    const server = await ownServer({ ANISOMESH_DRAIN_SECONDS: '100' });
    // The request stays open for as long as the test holds back the end of its body.
    const headers = { 'content-type': 'application/json', expect: '100-continue' };
    const open = httpRequest(`${server.url}/v1/adapt`, { method: 'POST', headers });
    await once(open, 'continue');
    expect((await fetch(`${server.url}/readyz`)).status).toBe(200);
    const exit = server.stop('SIGTERM');
    await until(async () => (await fetch(`${server.url}/readyz`)).status === 503);
    expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
    expect(await problem(await post(`${server.url}/v1/jobs/adapt`, request()))).toEqual([503, 'shutting-down']);
    const [response] = await once(open.end(JSON.stringify(request())), 'response');
    expect(JSON.parse(Buffer.concat(await response.toArray()).toString())).toHaveProperty('mesh');
    expect(await exit).toBe(0);
  });

  it('tells a request that outlasts the drain time to try again', async () => {
    const server = await ownServer({ ANISOMESH_DRAIN_SECONDS: '0.1' });
    const answer = post(`${server.url}/v1/adapt`, ENDLESS).then(problem);
    await running(server, 1);
    expect(await Promise.all([answer, server.stop('SIGTERM')])).toEqual([[503, 'shutting-down'], 0]);
  });
});
