import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { pausedDownload, stalledUpload } from '../support/faults.js';
import { ENDLESS, gauge, post, reaches, request, submit } from '../support/requests.js';
import { startServer, until } from '../support/server.js';
import { hasProgram } from '../support/tools.js';

const [ALICE, BOB] = [{ 'x-api-key': 'alice' }, { 'x-api-key': 'bob' }];
const PYTHON = '/usr/bin/python3';
const PLACES = 16;

let server;
beforeAll(async () => {
  server = await startServer({
    ANISOMESH_API_KEYS: 'alice,bob',
    ANISOMESH_MAX_QUEUED_REQUESTS: `${PLACES - 1}`,
    ANISOMESH_MAX_QUEUED_JOBS: '2',
    ANISOMESH_MAX_BODY_MB: '4',
  });
});
afterAll(() => server.stop());

async function takeEveryPlace() {
  const uploads = await Promise.all(
    Array.from({ length: PLACES }, () => stalledUpload(`${server.url}/v1/adapt`, ALICE)),
  );
  onTestFinished(async () => {
    for (const upload of uploads) upload.destroy();
    await until(async () => (await post(`${server.url}/v1/convert`, request(), ALICE)).ok);
  });
}

it('holds no answer in memory or under a name for a client that does not read it', async () => {
  const path = await submit(server, 'score', request(80), ALICE);
  await reaches(server, path, 'succeeded', ALICE);
  const download = () => pausedDownload(`${server.url}${path}/result`, ALICE);
  const paused = [await download(), await download()];
  const before = await gauge(server, 'nodejs_external_memory_bytes');
  while (paused.length < PLACES) paused.push(await download());
  const length = Number(paused[0].headers['content-length']);
  expect(length).toBeGreaterThan(10e6);
  expect((await gauge(server, 'nodejs_external_memory_bytes')) - before).toBeLessThan((PLACES / 2) * length);
  expect(readdirSync(join(server.dataDir, 'drafts'))).toEqual([]);
  expect(JSON.parse(String(Buffer.concat(await paused.pop().toArray()))).cells).toBe(2 * 80 ** 2);
  await Promise.all(paused.map((response) => once(response.destroy(), 'close').catch(() => undefined)));
});

it("gives a key its result while another's uploads take every place", async () => {
  const path = await submit(server, 'convert', request(), BOB);
  await reaches(server, path, 'succeeded', BOB);
  await takeEveryPlace();
  expect((await post(`${server.url}/v1/convert`, request(), ALICE)).status).toBe(503);
  expect((await fetch(`${server.url}${path}/result`, { headers: BOB })).status).toBe(200);
});

it('gives a key its share of a job queue that another has filled, and no more', async () => {
  const first = await submit(server, 'adapt', ENDLESS, ALICE);
  await reaches(server, first, 'running', ALICE);
  const statuses = [];
  for (const key of [ALICE, ALICE, ALICE, BOB, BOB]) {
    statuses.push((await post(`${server.url}/v1/jobs/convert`, request(), key)).status);
  }
  expect(statuses).toEqual([202, 202, 429, 202, 429]);
  await fetch(server.url + first, { method: 'DELETE', headers: ALICE });
});

const URLLIB = `
import json, sys, urllib.error, urllib.request
headers = {"Content-Type": "application/json", "X-API-Key": sys.argv[2]}
try:
    urllib.request.urlopen(urllib.request.Request(sys.argv[1], b" " * 40_000_000, headers))
except urllib.error.HTTPError as error:
    print(json.load(error)["code"], end="")`;

it.skipIf(!hasProgram(PYTHON))('lets a client that reads only after sending see an early refusal', async () => {
  const refusal = (path, key) => String(execFileSync(PYTHON, ['-c', URLLIB, server.url + path, key], { env: {} }));
  expect(refusal('/v1/adapt', 'alice')).toBe('body-too-large');
  expect(refusal('/v1/jobs/adapt', 'bob')).toMatch(/body-too-large|queue-full/);
  expect(refusal('/v1/adapt', 'nobody')).toBe('unauthorized');
  expect(refusal('/v1/adpat', 'alice')).toBe('not-found');
  await takeEveryPlace();
  expect(refusal('/v1/adapt', 'alice')).toBe('busy');
});
