// Writes naca0012.su2, a plain first mesh that knows nothing of the flow: npx tsx examples/su2/mesh.ts
import { join } from 'node:path';
import { adapt, triangulate, writeMesh } from '../../src/index.js';

const [ON_WALL, ON_FAR_FIELD, RADIUS] = [120, 24, 50];

/** The four-digit thickness, with the last coefficient that closes the trailing edge. */
const halfThickness = (x: number): number =>
  0.6 * (0.2969 * Math.sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x))));

const around = (count: number, place: (angle: number) => number[]): number[][] =>
  Array.from({ length: count }, (_, k) => place((2 * Math.PI * k) / count));
const loop = (first: number, count: number): number[][] =>
  Array.from({ length: count }, (_, k) => [first + k, first + ((k + 1) % count)]);

const wall = around(ON_WALL, (angle) => {
  const x = (1 + Math.cos(angle)) / 2;
  return [x, angle === 0 ? 0 : Math.sign(Math.sin(angle)) * halfThickness(x)];
});
const points = [
  ...wall,
  ...around(ON_FAR_FIELD, (angle) => [0.5 + RADIUS * Math.cos(angle), RADIUS * Math.sin(angle)]),
];
const outline = {
  points,
  facets: [...loop(0, ON_WALL), ...loop(ON_WALL, ON_FAR_FIELD)],
  facetTags: points.map((_, k) => (k < ON_WALL ? 1 : 2)),
  facetTagNames: { 1: 'airfoil', 2: 'farfield' },
};

const spacings = wall.map(([x, y], k) => Math.hypot(x - wall[(k + 1) % ON_WALL][0], y - wall[(k + 1) % ON_WALL][1]));
const sizeAt = ([x, y]: number[]): number =>
  Math.min(...wall.map(([a, b], k) => spacings[k] + 0.27 * Math.hypot(x - a, y - b)));

let { mesh } = triangulate({ mesh: outline, options: { holes: [[0.5, 0]] } });
for (let round = 0; round < 4; round++)
  ({ mesh } = adapt({ mesh, fields: { h: mesh.points.map(sizeAt) }, options: { metric: 'h', boundary: 'frozen' } }));
mesh.points = mesh.points.map((point) => point.map((x) => Number(x.toPrecision(9))));
writeMesh(join(import.meta.dirname, 'naca0012.su2'), { mesh });
