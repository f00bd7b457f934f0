import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { OPERATION_NAMES } from '../../src/operations/table.js';
import { form, getJson, meditFiles, post, request } from '../support/requests.js';
import { startServer, until } from '../support/server.js';

let server;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.stop());

const [mesh, solution] = meditFiles();
const send = (path, body, headers?) => post(`${server.url}/v1/${path}`, body, headers);
const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());
const adapted = library.adapt({ ...request(), options: { vertices: 150 } });

it.each(OPERATION_NAMES)('%s answers as the library does', async (name) => {
  const extra = { transfer: { target: request(3).mesh }, flag: { options: { tolerance: 0.01 } } }[name];
  const body = { ...request(), ...extra };
  expect(await (await send(`${name}?format=json`, body)).json()).toEqual(
    JSON.parse(JSON.stringify(library[name](body))),
  );
});

describe('one request in every form', () => {
  const json = JSON.stringify({ ...request(), options: { vertices: 150 } });
  const [npz] = library.encodeMeshFiles(request(), 'npz').files;

  it.each([
    ['text parts', 'adapt', form(['vertices', '150'], ['solution', solution], ['mesh', mesh])],
    [
      'an options part',
      'adapt',
      form(['mesh', gzipSync(mesh)], ['solution', solution], ['options', '{"vertices":150}']),
    ],
    ['files as text parts', 'adapt?vertices=150', form(['mesh', String(mesh)], ['solution', String(solution)])],
    ['gzip', 'adapt', gzipSync(json), { 'content-encoding': 'gzip' }],
    ['a binary body', 'adapt?vertices=150', npz.bytes, { 'content-type': 'application/x-npz' }],
    ['a body that goes through a file', 'adapt', json + ' '.repeat(3e6)],
  ])('%s', async (_, path, body, headers = {}) => {
    expect((await (await send(path, body, headers)).json()).mesh).toEqual(adapted.mesh);
    expect(readdirSync(join(server.dataDir, 'drafts'))).toEqual([]);
  });

  it('a gzipped form', async () => {
    const plain = new Response(form(['mesh', mesh], ['metric', meditFiles(request(6, { h: () => 0.25 }))[1]]));
    const headers = { 'content-type': plain.headers.get('content-type'), 'content-encoding': 'gzip' };
    const answer = await (await send('metric', gzipSync(await bytesOf(plain)), headers)).json();
    expect(answer.fields.metric[0]).toEqual([16, 0, 16]);
  });
});

describe('answers', () => {
  it('are gzipped only if the client takes that', async () => {
    for (const [accepted, used] of [
      ['br, gzip', 'gzip'],
      ['gzip;q=0', null],
      ['identity', null],
      ['gzip;q=0.1, identity', null],
    ]) {
      const response = await send('convert', request(), { 'accept-encoding': accepted });
      expect([response.headers.get('content-encoding'), (await response.json()).mesh]).toEqual([used, request().mesh]);
    }
  });

  it('come as files, and say when the fields are in another', async () => {
    const response = await send('convert?format=mesh', request());
    expect(Buffer.from(await bytesOf(response))).toEqual(mesh);
    expect(JSON.parse(response.headers.get('anisomesh-warnings'))[0].code).toBe('files-omitted');
    const archive = unzipSync(await bytesOf(await send('convert?format=mesh&archive=zip', request())));
    expect(Object.keys(archive)).toEqual(['out.mesh', 'out.sol', 'report.json']);
    expect(Buffer.from(archive['out.sol'])).toEqual(solution);
  });

  it('are binary on Accept, and a picture from render', async () => {
    const bytes = await bytesOf(await send('convert', request(), { accept: 'application/x-npz' }));
    expect(library.readMesh({ name: '', bytes }, { nested: true }).fields).toEqual(request().fields);
    expect((await send('render', request())).headers.get('content-type')).toMatch(/^image\/svg/);
  });

  it.each([
    ['application/json, application/x-npz;q=0.5', 'application/json'],
    ['application/json;q=0.2, application/x-npz;q=0.5', 'application/x-npz'],
    ['*/*, application/x-npz;q=0.1', 'application/json'],
    ['*/*, application/x-npz', 'application/x-npz'],
    ['text/html', 'application/json'],
  ])('follow the ranks in Accept: %s', async (accept, type) => {
    expect((await send('convert', request(), { accept })).headers.get('content-type')).toContain(type);
  });

  it("keep a file's name as text, and off the disk", async () => {
    const body = form(['mesh', mesh, '../../in.mesh'], ['solution', solution], ['solution', solution, '流れ.sol']);
    const response = await send('convert?format=vtu', body);
    expect(JSON.parse(response.headers.get('anisomesh-warnings'))[0].message).toContain('流れ.sol');
    expect(readdirSync(server.dataDir, { recursive: true }).sort()).toEqual(['drafts', 'jobs', 'store.json']);
  });
});

const multipart = { 'content-type': 'multipart/form-data; boundary=b' };

it.each([
  [400, 'invalid-json', 'adapt', '{"mesh": '],
  [400, 'empty-file', 'adapt', ''],
  [400, 'unknown-option', 'adapt', { ...request(), options: { vertexes: 3 } }],
  [400, 'unknown-option', 'adapt?fromat=vtu', request()],
  [400, 'invalid-option', 'adapt', form(['mesh', mesh], ['vertices', 'many'])],
  [400, 'unknown-format', 'adapt?format=doc', request()],
  [400, 'index-out-of-range', 'adapt', { mesh: { ...request().mesh, cells: [[0, 1, 99]], cellTags: [1] } }],
  [400, 'unknown-part', 'adapt', form(['mesh', mesh], ['soluton', solution])],
  [400, 'missing-mesh', 'adapt', form(['solution', solution])],
  [400, 'malformed-body', 'adapt', '{}', { 'content-encoding': 'gzip' }],
  [400, 'malformed-multipart', 'adapt', '--b\r\nContent-Disposition: form-data; name="mesh"\r\n\r\nMesh', multipart],
  [400, 'malformed-multipart', 'adapt', 'no boundary', multipart],
  [400, 'malformed-multipart', 'adapt', 'x', { 'content-type': 'multipart/form-data' }],
  [400, 'bad-request', 'jobs/%zz', '{}'],
  [404, 'not-found', 'adpat', request()],
  [405, 'method-not-allowed', 'measures', request()],
  [415, 'unsupported-media-type', 'adapt', '<mesh/>', { 'content-type': 'text/xml' }],
  [415, 'unsupported-encoding', 'adapt', '{}', { 'content-encoding': 'br' }],
  [422, 'unknown-field', 'adapt?field=v', request()],
])('answers %i %s as a problem document', async (status, code, path, body, headers = {}) => {
  const response = await send(path, body, headers);
  expect([response.status, response.headers.get('content-type')]).toEqual([
    status,
    expect.stringMatching(/problem\+json/),
  ]);
  expect(await response.json()).toMatchObject({ status, code, title: expect.any(String), detail: expect.any(String) });
});

it('describes itself', async () => {
  const { paths, components } = await getJson(`${server.url}/openapi.json`);
  for (const name of OPERATION_NAMES)
    expect([paths[`/v1/${name}`], paths[`/v1/jobs/${name}`]]).not.toContain(undefined);
  const references = JSON.stringify([paths, components]).match(/(?<="\$ref":")[^"]*/g);
  expect(references.filter((path) => !components.schemas[path.replace('#/components/schemas/', '')])).toEqual([]);
  expect((await fetch(`${server.url}/docs`)).status).toBe(200);
  expect(await getJson(`${server.url}/v1/measures`)).toEqual({ measures: library.listMeasures() });
});

it('logs a request by its id, with nothing of its content', async () => {
  const response = await send('adapt?field=confidential', request(), { 'x-request-id': 'solver-17' });
  expect(response.headers.get('x-request-id')).toBe('solver-17');
  const line = await until(() => server.lines.find((each) => each.includes('solver-17')));
  expect(JSON.parse(line)).toMatchObject({ route: '/v1/adapt', status: 422, code: 'unknown-field' });
  expect(server.lines.join()).not.toContain('confidential');
  expect(await (await fetch(`${server.url}/metrics`)).text()).toMatch(
    /_count{method="POST",route="\/v1\/adapt",status="422"} \d/,
  );
});
