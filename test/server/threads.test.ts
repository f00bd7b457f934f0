import { expect, it, onTestFinished } from 'vitest';
import { adapt, encodeMeshFiles } from '../../src/index.js';
import { post, reaches, request, submit } from '../support/requests.js';
import { startServer } from '../support/server.js';

it('answers and stores a mesh that was made in parts on several threads', async () => {
  const server = await startServer({ ANISOMESH_THREADS: '2' });
  onTestFinished(async () => void (await server.stop()));
  const body = { ...request(8), options: { vertices: 40_000 } };
  const expected = Buffer.from(encodeMeshFiles(adapt(body), 'meshb').files[0].bytes);
  const isExpected = async (response) => Buffer.from(await response.arrayBuffer()).equals(expected);

  expect(await isExpected(await post(`${server.url}/v1/adapt?format=meshb`, body))).toBe(true);
  const job = await submit(server, 'adapt', body);
  await reaches(server, job, 'succeeded');
  expect(await isExpected(await fetch(`${server.url}${job}/result?format=meshb`))).toBe(true);
});
