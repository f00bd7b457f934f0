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

/** A round that takes longer is not repeated. */
const LONG_SECONDS = 10;

const isLarge = ({ name }: Case): boolean => name.startsWith('large');
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The tools take turns, so that a change of load meets all. Each round counts with the median of its times. */
function race(test: Case, tools: Tool[], repeats: number): { tool: Tool; mesh: SimplexMesh; seconds: number }[] {
  const entrants = tools
    .filter((tool) => tool.program(test.dim))
    .map((tool) => ({
      tool,
      place: mkdtempSync(join(folder, 'tool-')),
      mesh: grid(test.dim, test.dim === 2 ? 20 : 6) as SimplexMesh,
      seconds: 0,
    }));
  for (let round = 0; round < test.rounds; round++) {
    const flags = entrants.map(({ tool, place, mesh }) => tool.prepare(place, mesh, test)),
      times = entrants.map((): number[] => []);
    for (let repeat = 0; repeat < repeats; repeat++) {
      entrants.forEach(({ tool, place }, k) => {
        if (!(times[k][0] > LONG_SECONDS)) times[k].push(timed(place, tool.program(test.dim)!, flags[k]).seconds);
      });
    }
    entrants.forEach((entrant, k) => {
      entrant.seconds += median(times[k]);
      entrant.mesh = readOutput(entrant.place);
    });
  }
  for (const { place } of entrants) rmSync(place, { recursive: true });
  return entrants;
}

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
    for (const { tool, mesh, seconds } of race(test, toolsFor(test), isLarge(test) ? 5 : 1))
      console.log(
        `| ${[test.name, tool.name, vertexCount(mesh), ...judge(mesh, test), seconds.toFixed(1)].join(' | ')} |`,
      );
  }
}

/** In 2D, BAMG is several times faster than Mmg. */
const peerFor = ({ dim }: Case): Tool => (BAMG.program(dim) ? BAMG : MMG);

compare(
  METRIC_CASES,
  ['In range', 'Mean quality', 'Worst'],
  (test) => [
    anisomesh('anisomesh'),
    ...(isLarge(test) ? [anisomesh('one thread', '--threads', '1')] : []),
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
