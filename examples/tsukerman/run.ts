// Runs Tsukerman's experiment, prints its table and draws estimate.svg: npx tsx examples/tsukerman/run.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { experiment, type Series } from './experiment.js';

const COLOURS: Record<string, string> = { u1: '#0072b2', u2: '#e69f00', u3: '#009e73', u4: '#cc3311' };
const [LEFT, RIGHT, TOP, BOTTOM] = [64, 620, 20, 400];
const TICK = 0.2;

const text = (x: number, y: number, words: string, more = ''): string =>
  `<text x="${x}" y="${y}" ${more}>${words}</text>`;

/** A dot for family T, a ring for S. */
const marker = (x: number, y: number, family: string, colour: string): string =>
  `<circle cx="${x}" cy="${y}" r="4" stroke="${colour}" stroke-width="1.5" fill="${family === 'T' ? colour : 'white'}"/>`;

function plot(all: Series[]): string {
  const points = all.flatMap((series) => series.points);
  const [across, up] = (['estimate', 'error'] as const).map((key) =>
    Math.ceil(Math.max(...points.map((p) => p[key])) / TICK),
  );
  const x = (estimate: number): number => +(LEFT + ((RIGHT - LEFT) * estimate) / (across * TICK)).toFixed(1);
  const y = (error: number): number => +(BOTTOM - ((BOTTOM - TOP) * error) / (up * TICK)).toFixed(1);
  const ticks = (count: number): number[] => Array.from({ length: count + 1 }, (_, k) => k * TICK);
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="450" font-family="sans-serif" font-size="13">',
    '<rect width="640" height="450" fill="white"/>',
    ...ticks(across).flatMap((t) => [
      `<path d="M${x(t)} ${TOP}V${BOTTOM}" stroke="#e4e4e4"/>`,
      text(x(t), BOTTOM + 18, t.toFixed(1), 'text-anchor="middle"'),
    ]),
    ...ticks(up).flatMap((t) => [
      `<path d="M${LEFT} ${y(t)}H${RIGHT}" stroke="#e4e4e4"/>`,
      text(LEFT - 8, y(t) + 4, t.toFixed(1), 'text-anchor="end"'),
    ]),
    text((LEFT + RIGHT) / 2, BOTTOM + 40, 'edgeShapeTraceEstimate, from the mesh alone', 'text-anchor="middle"'),
    text(-(TOP + BOTTOM) / 2, 20, 'True error in the energy norm', 'text-anchor="middle" transform="rotate(-90)"'),
    ...all.map(({ potential, slope, points: [{ estimate }] }) => {
      return `<path d="M${LEFT} ${BOTTOM}L${x(estimate)} ${y(slope * estimate)}" stroke="${COLOURS[potential]}"/>`;
    }),
    ...all.flatMap(({ family, potential, points }, k) => {
      const [left, top] = [LEFT + 20 + 80 * Math.floor(k / 4), TOP + 20 + 20 * (k % 4)];
      return [
        ...points.map(({ estimate, error }) => marker(x(estimate), y(error), family, COLOURS[potential])),
        marker(left, top, family, COLOURS[potential]),
        text(left + 10, top + 4, `${potential} on ${family}`),
      ];
    }),
    '</svg>\n',
  ].join('\n');
}

const results = experiment(4);
writeFileSync(join(import.meta.dirname, 'estimate.svg'), plot(results));
console.log('| Meshes | Potential | Error, coarsest | Error, finest | Error / estimate | Largest gap from the line |');
console.log('| --- | --- | ---: | ---: | ---: | ---: |');
for (const { family, potential, points, slope, deviation } of results) {
  const figures = [points[0].error, points.at(-1)!.error, slope].map((value) => value.toPrecision(3));
  console.log(`| ${[family, potential, ...figures, `${(100 * deviation).toFixed(1)}%`].join(' | ')} |`);
}
