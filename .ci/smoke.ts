import assert from 'node:assert/strict';
import { execFileSync, type ExecFileSyncOptions } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const EXAMPLE = {
  mesh: resolve('examples/airfoil/airfoil.mesh'),
  solution: resolve('examples/airfoil/airfoil.sol'),
};
export const VERTICES = 2000;

export function run(program: string, args: string[], options: ExecFileSyncOptions = {}): string {
  console.log(`$ ${[program, ...args].join(' ')}`);
  return String(execFileSync(program, args, { stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 2 ** 28, ...options }));
}

export function checkAdapted({ mesh, fields }): void {
  assert.ok(Math.abs(mesh.points.length / VERTICES - 1) < 0.1, `${mesh.points.length} vertices`);
  assert.equal(fields.Mach.length, mesh.points.length);
}

/** A running service does the main job, directly and as a job, and serves its pages. */
export async function checkService(url: string): Promise<void> {
  for (const page of ['/', '/main.js', '/docs', '/openapi.json', '/readyz', '/metrics', '/v1/measures']) {
    assert.equal((await fetch(url + page)).status, 200, page);
  }
  const body = new FormData();
  for (const [part, path] of Object.entries(EXAMPLE)) body.set(part, new Blob([readFileSync(path)]), path);
  body.set('vertices', `${VERTICES}`);
  checkAdapted(await (await fetch(`${url}/v1/adapt`, { method: 'POST', body })).json());
  const job = url + (await fetch(`${url}/v1/jobs/adapt`, { method: 'POST', body })).headers.get('location');
  await (await fetch(`${job}/events`)).text();
  checkAdapted(await (await fetch(`${job}/result`)).json());
  // The libraries of these two are loaded only when they are needed, so nothing else shows that they were installed.
  for (const format of ['npz', 'vtu']) {
    const again = new FormData();
    again.set('mesh', await (await fetch(`${job}/result?format=${format}`)).blob(), `out.${format}`);
    checkAdapted(await (await fetch(`${url}/v1/convert`, { method: 'POST', body: again })).json());
  }
}
