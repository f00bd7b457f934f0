// What HTTP adds to a library call. Both sides run the built code, on one thread, so build first.
// npx tsx bench/http.ts [triangles]
import type * as Library from '../src/index.js';
import { packageFile } from '../src/package.js';
import { request } from '../test/support/requests.js';
import { startServer } from '../test/support/server.js';

const { adapt, encodeMeshFiles, metric, readMesh } = (await import(
  packageFile('dist/index.js').href
)) as typeof Library;
const layer = (x: number, y: number): number => Math.tanh(20 * (y - 0.5 - 0.2 * Math.sin(6 * x))) + x * x;
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

async function milliseconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Adapts a mesh of this size to another. The two ways take turns, so that a change of load meets both. */
async function compare(
  url: string,
  vertices: number,
  goal: 'field' | 'metric',
  format: string,
  warmUps: number,
  runs: number,
): Promise<string> {
  const grid = { ...request(Math.round(Math.sqrt(vertices)) - 1, { u: layer }), options: { vertices } };
  const fields = goal === 'field' ? grid.fields : { u: metric(grid).fields.metric };
  const [file] = encodeMeshFiles({ mesh: grid.mesh, fields }, format).files;
  const input = { ...readMesh(file), options: { vertices, [goal]: 'u' } };
  const headers = {
    'content-type': format === 'npz' ? 'application/x-npz' : 'application/json',
    'accept-encoding': 'identity',
  };
  const overHttp = async (): Promise<void> => {
    const response = await fetch(`${url}/v1/adapt?format=${format}&vertices=${vertices}&${goal}=u`, {
      method: 'POST',
      body: file.bytes,
      headers,
    });
    if (!response.ok) throw new Error(await response.text());
    await response.arrayBuffer();
  };
  const times: number[][] = [];
  for (let run = 0; run < warmUps + runs; run++) {
    times.push([await milliseconds(() => adapt(input, { threads: 1 })), await milliseconds(overHttp)]);
  }
  const [library, http] = [0, 1].map((way) => median(times.slice(warmUps).map((pair) => pair[way])));
  const added = `${(100 * (http / library - 1)).toFixed(0)}%`;
  return `| ${vertices} | ${input.mesh.cellTags.length} | ${goal} | ${format} | ${library.toFixed(0)} | ${http.toFixed(0)} | ${added} | ${runs} |`;
}

const server = await startServer();
console.log('| Vertices | Triangles | Goal | Body | Library, ms | HTTP, ms | Added | Median of |');
console.log('| --: | --: | --- | --- | --: | --: | --: | --: |');
for (const goal of ['field', 'metric'] as const)
  for (const format of ['json', 'npz']) console.log(await compare(server.url, 5000, goal, format, 10, 101));
console.log(await compare(server.url, Math.round(Number(process.argv[2] ?? 1e6) / 2), 'field', 'npz', 0, 7));
await server.stop();
