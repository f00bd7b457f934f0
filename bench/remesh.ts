// Fit, error and time beside whichever of BAMG (ffbamg) and Mmg (mmg2d_O3, mmg3d_O3) are installed.
// npx tsx bench/remesh.ts [part of a case's name...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type SimplexMesh, vertexCount } from '../src/mesh/mesh.js';
import { grid } from '../test/support/grids.js';
import { type Case, FIELD_CASES, METRIC_CASES } from './remesh/cases.js';
import { errorConstant, fitTo } from './remesh/judge.js';
import { anisomesh, BAMG, MMG, readOutput, timed, type Tool } from './remesh/tools.js';

const wanted = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'anisomesh-bench-'));

function compare(
  cases: Case[],
  columns: string[],
  toolsFor: (test: Case) => Tool[],
  judge: (mesh: SimplexMesh, test: Case) => string[],
): void {
  console.log(
    `\n| Case | Tool | Vertices | ${columns.join(' | ')} | Seconds |\n| --- | --- |${' --: |'.repeat(columns.length + 2)}`,
  );
  for (const test of cases.filter(({ name }) => wanted.length === 0 || wanted.some((part) => name.includes(part)))) {
    for (const tool of toolsFor(test)) {
      const program = tool.program(test.dim);
      if (!program) continue;
      let mesh: SimplexMesh = grid(test.dim, test.dim === 2 ? 20 : 6),
        seconds = 0;
      for (let round = 0; round < test.rounds; round++) {
        seconds += timed(folder, program, tool.prepare(folder, mesh, test)).seconds;
        mesh = readOutput(folder);
      }
      console.log(
        `| ${[test.name, tool.name, vertexCount(mesh), ...judge(mesh, test), seconds.toFixed(1)].join(' | ')} |`,
      );
    }
  }
}

/** In 2D, BAMG is several times faster than Mmg. */
const peerFor = ({ dim }: Case): Tool => (BAMG.program(dim) ? BAMG : MMG);

compare(
  METRIC_CASES,
  ['In range', 'Mean quality', 'Worst'],
  (test) => [
    anisomesh('anisomesh'),
    ...(test.name.startsWith('large') ? [anisomesh('one thread', '--threads', '1')] : []),
    peerFor(test),
  ],
  (mesh, test) => {
    const { inRange, mean, worst } = fitTo(mesh, test.metric);
    return [inRange.toFixed(4), mean.toFixed(3), worst.toFixed(2)];
  },
);
compare(
  FIELD_CASES,
  ['Error constant'],
  (test) => [anisomesh('anisomesh'), anisomesh('no error stage', '--no-minimise-error'), peerFor(test)],
  (mesh, test) => [errorConstant(mesh, test).toPrecision(3)],
);
rmSync(folder, { recursive: true });
