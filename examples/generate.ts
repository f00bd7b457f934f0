// Writes the example meshes and their synthetic fields: npx tsx examples/generate.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { createContext } from '../src/runtime/context.js';
import { writeDataset } from '../src/formats/index.js';
import { type Mesh, vertexCount } from '../src/mesh/mesh.js';
import { mach } from './airfoil/flow.js';
import { airfoilMesh } from './airfoil/mesh.js';
import { blastMesh, density } from './blast/blast.js';

const rounded = (value: number): number => Number(value.toFixed(5));

function writeMedit(name: string, mesh: Mesh, field: string, formula: (...point: number[]) => number): void {
  const values = Float64Array.from({ length: vertexCount(mesh) }, (_, v) =>
    rounded(formula(...mesh.points.subarray(mesh.dim * v, mesh.dim * (v + 1)))),
  );
  const dataset = { mesh, fields: new Map([[field, { width: 1, values, tensor: false }]]), cellFields: new Map() };
  for (const file of writeDataset('mesh', dataset, name, createContext())) {
    writeFileSync(join(import.meta.dirname, name, file.name), Buffer.concat(file.chunks));
  }
}

/** A layer along the left side of the unit square, on a grid of 6 by 3 points. */
async function writeRequest(): Promise<void> {
  const points = [0, 0.5, 1].flatMap((y) => [0, 0.1, 0.2, 0.4, 0.7, 1].map((x) => [x, y]));
  const boxes = [0, 1, 2, 3, 4, 6, 7, 8, 9, 10];
  const cells = boxes.flatMap((v) => [
    [v, v + 1, v + 7],
    [v, v + 7, v + 6],
  ]);
  const outline = [12, 6, 0, 1, 2, 3, 4, 5, 11, 17, 16, 15, 14, 13, 12];
  const facets = outline.slice(1).map((v, i) => [outline[i], v]);
  const facetTags = facets.map((_, i) => (i < 2 ? 1 : 2));
  const request = {
    mesh: { points, cells, facets, facetTags, facetTagNames: { 1: 'wall', 2: 'open' } },
    fields: { u: points.map(([x, y]) => rounded(Math.exp(-5 * x) + 0.1 * y * y)) },
    options: { field: 'u', norm: 'L2', vertices: 100 },
  };
  const filepath = join(import.meta.dirname, 'square', 'request.json');
  writeFileSync(filepath, await format(JSON.stringify(request), { ...(await resolveConfig(filepath)), filepath }));
}

writeMedit('airfoil', airfoilMesh(), 'Mach', mach);
writeMedit('blast', blastMesh(), 'density', density);
await writeRequest();
