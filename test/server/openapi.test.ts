import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { generateApi } from 'swagger-typescript-api';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { OPERATION_NAMES, titleOf } from '../../src/operations/table.js';
import { getJson, post, request } from '../support/requests.js';
import { scratch, startServer } from '../support/server.js';

let server, document;
const folder = scratch();
beforeAll(async () => {
  server = await startServer();
  document = await getJson(`${server.url}/openapi.json`);
});
afterAll(() => (rmSync(folder, { recursive: true }), server.stop()));

/** Every value of a member of this name, at any depth. */
function membersNamed(name, value) {
  const found = [];
  JSON.stringify(value, (key, member) => (key === name && found.push(member), member));
  return found;
}

it('is valid OpenAPI 3.1, with schemas that are valid in draft 2020-12', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
  const ajv = new Ajv2020();
  for (const schema of [...Object.values(document.components.schemas), ...membersNamed('schema', document.paths)]) {
    expect(ajv.validateSchema(schema) || ajv.errors).toBe(true);
  }
  expect(membersNamed('default', document)).toEqual([]);
});

it.each(OPERATION_NAMES)('has an example of %s that works, and whose answer fits its schema', async (name) => {
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(
    { components: document.components },
    'api',
  );
  const fits = (kind, value) =>
    ajv.validate(`api#/components/schemas/${titleOf({ name })}${kind}`, value) || ajv.errors;
  const { example, examples: [body] = [example] } = document.components.schemas[`${titleOf({ name })}Request`];
  const answer = await (await post(`${server.url}/v1/${name}?format=json`, body)).json();
  expect([fits('Request', body), fits('Answer', answer)]).toEqual([true, true]);
  if (name !== 'adapt') return;
  expect(answer.report.warnings).toEqual([]);
  expect(answer.report.error.after).toBeLessThan(answer.report.error.before / 10);
});

const CLIENT = `
import { Api, type AdaptAnswer } from './api.js';

export async function run(baseUrl: string): Promise<number[]> {
  const { v1 } = new Api({ baseUrl, baseApiParams: { format: 'json' } });
  const body = ${JSON.stringify(request(4))};
  const direct = await v1.adapt({ ...body, options: { norm: 'H1' } }, { vertices: 100 });
  const { data: job } = await v1.submitAdapt({ ...body, options: { vertices: 200 } });
  while ((await v1.getJob(job.id)).data.state !== 'succeeded');
  const { data: result } = await v1.getJobResult(job.id);
  // @ts-expect-error: there is no such norm
  const wrong = () => v1.adapt(body, { norm: 'L3' });
  // @ts-expect-error: a job's result is typed
  const untyped = () => result.nothing;
  const listed = (await v1.listJobs({ limit: 1 })).data.jobs.length;
  return [direct.data.report.output.vertices, (result as AdaptAnswer).mesh.points.length, listed];
}`;

it('gives a generated client that compiles and adapts a mesh', async () => {
  const { files } = await generateApi({ spec: structuredClone(document), output: false, silent: true });
  // The generator switches type checks off for its file, and this test is about them.
  writeFileSync(join(folder, 'api.ts'), files[0].fileContent.replace('// @ts-nocheck', ''));
  writeFileSync(join(folder, 'client.ts'), CLIENT);
  const flags = '--strict --skipLibCheck --module nodenext --target es2022 client.ts'.split(' ');
  expect(String(spawnSync(resolve('node_modules/.bin/tsc'), flags, { cwd: folder }).stdout)).toBe('');
  const script = `require('./client.js').run('${server.url}').then((counts) => console.log(JSON.stringify(counts)))`;
  const counts = JSON.parse(String(execFileSync(process.execPath, ['-e', script], { cwd: folder })));
  expect(counts).toEqual([expect.closeTo(100, -1.5), expect.closeTo(200, -1.5), 1]);
});
