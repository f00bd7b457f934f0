import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';

async function portThatAnswers(status) {
  const server = createServer((_, response) => response.writeHead(status).end()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `${(server.address() as { port: number }).port}`;
}

it("the image's health check asks the port that a server or a worker has", async () => {
  const [well, ill] = [await portThatAnswers(200), await portThatAnswers(500)];
  const status = async (env) => (await once(spawn(process.execPath, ['docker/healthcheck.js'], { env }), 'exit'))[0];
  expect(await status({ PORT: well })).toBe(0);
  expect(await status({ PORT: well, ANISOMESH_PORT: ill })).toBe(1);
  expect(await status({ PORT: ill, ANISOMESH_WORKER_PORT: well })).toBe(0);
});
