import { encodeMeshFiles } from '../../src/index.js';
import { encodeDataset } from '../../src/formats/index.js';
import { dataset, grid } from './grids.js';
import { until } from './server.js';

/** A request as JSON has it: the unit square or cube, with a quadratic `u` or the given fields. */
export function request(n = 6, fields: object = { u: (x, y) => x * x + 9 * y * y }, dim = 2) {
  const data = dataset(grid(dim, n), fields);
  return encodeDataset(data, data.mesh, 'nested');
}

/** Far more work than any test waits for. Only a time budget or a cancellation ends it. */
export const ENDLESS = {
  ...request(3, { u: (x, y, z) => x * x + y * y + z * z }, 3),
  options: { vertices: 1_000_000 },
};

/** The .mesh and the .sol of a request. */
export const meditFiles = (data = request()) => encodeMeshFiles(data, 'mesh').files.map(({ bytes }) => bytes);

export function form(...parts: [name: string, value: string | Uint8Array, fileName?: string][]) {
  const body = new FormData();
  for (const [name, value, fileName = name] of parts) {
    if (typeof value === 'string') body.append(name, value);
    else body.append(name, new Blob([value]), fileName);
  }
  return body;
}

/** Sends forms, text and bytes as they are, and anything else as JSON. */
export function post(url, body, headers = {}, signal?) {
  if (body instanceof FormData) return fetch(url, { method: 'POST', body, headers, signal });
  const bytes = typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
  return fetch(url, {
    method: 'POST',
    body: bytes,
    headers: { 'content-type': 'application/json', ...headers },
    signal,
  });
}

export const getJson = async (url, headers = {}) => (await fetch(url, { headers })).json();

/** Submits a job, and returns its path. */
export async function submit(server, operation, body, headers = {}) {
  const response = await post(`${server.url}/v1/jobs/${operation}`, body, headers);
  if (response.status !== 202) throw new Error(await response.text());
  return response.headers.get('location');
}

/** Waits for a state, and fails at once if the job ends in another. */
export const reaches = (server, path, state, headers = {}) =>
  until(async () => {
    const job = await getJson(server.url + path, headers);
    if (job.state !== state && !['queued', 'running'].includes(job.state)) throw new Error(JSON.stringify(job));
    return job.state === state && job;
  });

export async function gauge(server, name) {
  const text = await (await fetch(`${server.url}/metrics`)).text();
  return Number(new RegExp(`^${name} (.*)$`, 'm').exec(text)[1]);
}

export const running = (server, count) => until(async () => (await gauge(server, 'anisomesh_tasks_running')) === count);
