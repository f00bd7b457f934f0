// The time and size of pictures of large meshes: npx tsx bench/render.ts
import { createContext } from '../src/runtime/context.js';
import { renderOperation } from '../src/operations/render.js';
import { dataset, grid } from '../test/support/grids.js';

const wave = { u: (x, y) => Math.sin(9 * x * y) };
const CASES = [
  [2, 224, { color: 'u' }],
  [2, 708, { color: 'u' }],
  [2, 708, { color: 'u', edges: false }],
  [3, 55, { color: 'u', cut: 'y' }],
];

console.log('| Cells | Options | Seconds | Megabytes |\n| ---: | --- | ---: | ---: |');
for (const [dim, side, options] of CASES) {
  const input = dataset(grid(dim, side), wave);
  const start = performance.now();
  const { svg } = renderOperation.run(input, options, createContext());
  const figures = [(performance.now() - start) / 1000, svg.length / 1e6].map((value) => value.toFixed(2));
  const cells = `${input.mesh.cells.kinds.length} ${dim === 2 ? 'triangles' : 'tetrahedra'}`;
  console.log(`| ${cells} | \`${JSON.stringify(options)}\` | ${figures.join(' | ')} |`);
}
