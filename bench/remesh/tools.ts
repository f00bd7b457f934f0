// Runs each remesher as a whole process, on text files.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { metric, readMesh, writeMesh } from '../../src/index.js';
import type { SimplexMesh } from '../../src/mesh/mesh.js';
import { packageFile } from '../../src/package.js';
import { sample } from '../../test/support/grids.js';
import type { Case } from './cases.js';

export const CLI = fileURLToPath(packageFile('dist/cli/main.js'));

export interface Tool {
  name: string;
  program(dim: number): string | undefined;
  /** Writes the inputs into `folder`, and gives the arguments that turn them into out.mesh. */
  prepare(folder: string, mesh: SimplexMesh, test: Case): (string | number)[];
}

const asRequest = ({ dim, points, cells, cellTags, facets, facetTags }: SimplexMesh) => ({
  dimension: dim,
  points,
  cells,
  cellTags,
  facets,
  facetTags,
});

export function writeInput(folder: string, mesh: SimplexMesh, values: Float64Array): void {
  writeMesh(join(folder, 'in.mesh'), { mesh: asRequest(mesh), fields: { given: values } });
}

/** Peers fit a metric and no more, so for a field they get ours, untimed. */
function metricFor(mesh: SimplexMesh, { metric: exact, field, norm, vertices }: Case): Float64Array {
  if (exact) return sample(mesh, exact);
  return metric({ mesh: asRequest(mesh), fields: { u: sample(mesh, field) }, options: { norm, vertices } }).fields
    .metric;
}

const installed = (program: string): string | undefined =>
  spawnSync('which', [program]).status === 0 ? program : undefined;

export const anisomesh = (name: string, ...flags: string[]): Tool => ({
  name,
  program: () => process.execPath,
  prepare(folder, mesh, test) {
    writeInput(folder, mesh, sample(mesh, test.metric ?? test.field));
    const goal = test.metric
      ? ['--metric', 'in.sol']
      : ['--solution', 'in.sol', '--norm', test.norm!, '--vertices', test.vertices!];
    return [CLI, 'adapt', 'in.mesh', ...goal, ...flags, '-o', 'out.mesh'];
  },
});

export const BAMG: Tool = {
  name: 'BAMG',
  program: (dim) => (dim === 2 ? installed('ffbamg') : undefined),
  prepare(folder, mesh, test) {
    writeMesh(join(folder, 'in.msh'), { mesh: asRequest(mesh) }, { format: 'freefem' });
    const tensors = metricFor(mesh, test);
    writeFileSync(join(folder, 'in.mtr'), `${tensors.length / 3} 3\n${tensors.join('\n')}\n`);
    return '-b in.msh -M in.mtr -o out.mesh -nbv 1500000 -hmin 1e-9 -thetamax 10 -v 0'.split(' ');
  },
};

export const MMG: Tool = {
  name: 'Mmg',
  program: (dim) => installed(`mmg${dim}d_O3`),
  prepare(folder, mesh, test) {
    writeInput(folder, mesh, metricFor(mesh, test));
    return '-in in.mesh -sol in.sol -out out.mesh -hgrad -1 -v 0'.split(' ');
  },
};

export function timed(folder: string, program: string, args: (string | number)[]): { seconds: number; stderr: string } {
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args.map(String), {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stderr };
}

export function readOutput(folder: string): SimplexMesh {
  // BAMG adds sections of its own, with quoted text, that are no part of the mesh.
  const text = readFileSync(join(folder, 'out.mesh'), 'latin1');
  const sections = text
    .split(/^(?=[A-Z])/m)
    .filter((section) => /^(MeshVersion|Dimension|Vertices|Edges|Triangles|Tetrahedra)(Formatted)?\s/.test(section));
  const { mesh } = readMesh({ name: 'out.mesh', bytes: Buffer.from(`${sections.join('')}\nEnd\n`, 'latin1') });
  const dim = mesh.cells.length / mesh.cellTags.length === 3 ? 2 : 3;
  return { ...mesh, dim, points: mesh.dimension === dim ? mesh.points : mesh.points.filter((_, at) => at % 3 < 2) };
}
