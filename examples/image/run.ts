// Meshes a picture by the curvature of its grey level, and draws a close-up: npx tsx examples/image/run.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { adapt, readMesh, render, transfer } from '../../src/index.js';
import { HEIGHT, pixels, WIDTH } from './picture.js';

const path = (name: string): string => join(import.meta.dirname, name);

writeFileSync(path('picture.png'), encode({ width: WIDTH, height: HEIGHT, channels: 1, data: pixels() }));
const { mesh, fields } = readMesh(path('picture.png'));

console.log('| `noise` | Vertices | Triangles | Mean error, grey levels |\n|---|---|---|---|');
// Rounding to whole grey levels is noise of about 0.3.
for (const noise of [0, 0.3]) {
  // One grey level is as tall as a pixel is wide. The picture holds nothing finer than a pixel.
  const options = { method: 'curvature', tolerance: 0.1, heightScale: 1, minSize: 1, noise } as const;
  const adapted = adapt({ mesh, fields, options });
  const rebuilt = transfer({ mesh: adapted.mesh, fields: adapted.fields, target: mesh }).fields.grey;
  const meanError = fields.grey.reduce((sum, level, k) => sum + Math.abs(level - rebuilt[k]), 0) / rebuilt.length;
  const row = [noise, adapted.mesh.points.length / 2, adapted.mesh.cells.length / 3, meanError.toFixed(2)];
  console.log(`| ${row.join(' | ')} |`);
  if (noise === 0) continue;
  const view = { color: 'grey', window: [400, 280, 640, 480], width: 800, tags: false };
  writeFileSync(path('close-up.svg'), render({ mesh: adapted.mesh, fields: adapted.fields, options: view }).svg);
}
