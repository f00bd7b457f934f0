// What a cell on a curved part costs beside one in a plain cube, in processor time on one thread.
import { ball, torus } from '../test/geometry/shapes.js';
import { runAdapt } from '../test/support/adapting.js';
import { dataset, grid } from '../test/support/grids.js';
import { asSimplices } from '../test/support/validity.js';

const VERTICES = Number(process.argv[2] ?? 20_000);
/** The first cycle starts from a coarse mesh and warms the compiler up, so it does not count. */
const TIMED_CYCLES = 2;

const shapes = [
  { name: 'Cube', mesh: grid(3, 8), size: 1 },
  { name: 'Ball', mesh: ball(6), size: 2 },
  { name: 'Ellipsoid', mesh: ball(6, [1.5, 1, 1]), size: 2 },
  { name: 'Hollow torus', mesh: torus(24, 16), size: 4 },
];

console.log('| Shape | Facets for each cell | µs a cell | Over the cube |\n| --- | --- | --- | --- |');
let plain: number | undefined;
for (const { name, mesh: first, size } of shapes) {
  const u = (x: number, y: number, z: number): number => Math.sin((4 * x) / size) * Math.cos((3 * y + z) / size);
  let [mesh, cells, microseconds] = [first, 0, 0];
  for (let cycle = 0; cycle <= TIMED_CYCLES; cycle++) {
    const input = dataset(mesh, { u }),
      start = process.cpuUsage();
    const result = runAdapt(input, { vertices: VERTICES, boundary: 'smooth' });
    const { user } = process.cpuUsage(start);
    mesh = asSimplices(result.mesh);
    if (cycle === 0) continue;
    microseconds += user;
    cells += mesh.cellTags.length;
  }
  const cost = microseconds / cells;
  plain ??= cost;
  const share = mesh.facetTags.length / mesh.cellTags.length;
  console.log(`| ${name} | ${share.toFixed(2)} | ${cost.toFixed(1)} | ${(cost / plain).toFixed(2)} |`);
}
