import { cpSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { stalledUpload } from '../support/faults.js';
import { ENDLESS, getJson, reaches, request, submit } from '../support/requests.js';
import { restarter } from '../support/restarts.js';
import { scratch, until } from '../support/server.js';

const fileOf = (server, path, name) => join(server.dataDir, path.replace('/v1', ''), name);

it('runs, shows and removes jobs whose files are damaged', async () => {
  const start = restarter();
  const first = await start();
  const key = { 'idempotency-key': 'again' };
  const ended = [];
  for (const headers of [{}, {}, {}, {}, key]) ended.push(await submit(first, 'convert', request(), headers));
  const open = await submit(first, 'adapt', ENDLESS);
  await reaches(first, open, 'running');
  await first.stop();
  writeFileSync(fileOf(first, open, 'run.json'), '{"attem');
  writeFileSync(fileOf(first, ended[0], 'run.json'), '{"attempts": 1, "deaths": 0, "startedAt": "noon"}');
  writeFileSync(fileOf(first, ended[1], 'end/end.json'), '');
  truncateSync(fileOf(first, ended[2], 'end/result'), 100);
  rmSync(fileOf(first, ended[3], 'end/result'));
  writeFileSync(fileOf(first, ended[4], 'job.json'), 'null');

  const second = await start({ ANISOMESH_JOB_SECONDS: '0.1' });
  await reaches(second, open, 'succeeded');
  const results = await Promise.all(ended.map((path) => fetch(`${second.url}${path}/result`)));
  expect(results.map(({ status }) => status)).toEqual([200, 410, 410, 410, 404]);
  expect((await getJson(`${second.url}/v1/jobs`)).jobs).toHaveLength(5);
  await reaches(second, await submit(second, 'convert', request(), key), 'succeeded');
  for (const path of ended) expect((await fetch(second.url + path, { method: 'DELETE' })).status).toBe(204);
});

it('removes an upload that a kill cut off, and keeps a result for as long as was promised', async () => {
  const start = restarter();
  const first = await start();
  const path = await submit(first, 'convert', request());
  const { expiresAt } = await reaches(first, path, 'succeeded');
  const drafts = () => readdirSync(join(first.dataDir, 'drafts'));
  await until(() => drafts().length === 0);
  await stalledUpload(`${first.url}/v1/jobs/convert`);
  await until(() => drafts().length === 1);
  await first.stop();
  const second = await start({ ANISOMESH_RETENTION_SECONDS: '0.01' });
  expect(drafts()).toEqual([]);
  expect(await getJson(second.url + path)).toMatchObject({ state: 'succeeded', expiresAt });
});

it('blames only the job that goes on killing its process, and runs its neighbour alone', async () => {
  const start = restarter();
  const env = { ANISOMESH_WORKERS: '2', ANISOMESH_MAX_ATTEMPTS: '1' };
  let server = await start(env);
  const paths = [await submit(server, 'adapt', ENDLESS), await submit(server, 'adapt', ENDLESS)];
  const jobs = () => Promise.all(paths.map((path) => getJson(server.url + path)));
  const isNoted = (path) => JSON.parse(readFileSync(fileOf(server, path, 'run.json'), 'utf8')).hasNeighbours;
  const killAt = async (...attempts) => {
    await until(async () => (await jobs()).every((job, k) => job.attempts === attempts[k]));
    if (attempts[0] === attempts[1]) await until(() => paths.every(isNoted));
    await server.stop();
  };
  for (const attempt of [1, 2]) {
    await killAt(attempt, attempt);
    server = await start(env);
  }
  await killAt(3, 2);
  server = await start({ ...env, ANISOMESH_JOB_SECONDS: '0.1' });
  expect((await reaches(server, paths[0], 'failed')).error.code).toBe('too-many-attempts');
  expect((await reaches(server, paths[1], 'succeeded')).attempts).toBe(3);
});

it('opens a store that the first release wrote, with jobs in every state', async () => {
  const root = scratch();
  cpSync(new URL('store-version-1', import.meta.url), root, { recursive: true });
  const server = await restarter(root)({ ANISOMESH_RETENTION_SECONDS: '1e9', ANISOMESH_JOB_SECONDS: '0.1' });
  const list = async () => (await getJson(`${server.url}/v1/jobs`)).jobs.toReversed();
  const jobs = await until(async () => (await list()).every((job) => job.finishedAt) && list());
  expect(jobs.map(({ operation, state, attempts }) => `${operation} ${state} ${attempts}`)).toEqual([
    'adapt succeeded 1',
    'score succeeded 1',
    'adapt failed 1',
    'adapt succeeded 2',
    'convert cancelled 0',
    'convert succeeded 1',
  ]);
  const result = (job, query = '') => fetch(server.url + job.links.result + query);
  const { mesh, fields, report } = await (await result(jobs[0])).json();
  expect([mesh.points.length, fields.u.length]).toEqual([report.output.vertices, report.output.vertices]);
  for (const format of ['vtu', 'msh', 'su2', 'mesh', 'npz']) {
    for (const job of jobs.slice(0, 2)) expect((await result(job, `?format=${format}`)).status).toBe(200);
  }
  expect((await (await result(jobs[2])).json()).code).toBe('unknown-field');
});
