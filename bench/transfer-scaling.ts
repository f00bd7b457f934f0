// CPU time of linear transfer on inputs that are hard for point location, at one size and at ten times that.
// Usage: npx tsx bench/transfer-scaling.ts [number of target points at the smaller size]
import { KIND, noElements, uniformElements } from '../src/mesh/elements.js';
import { type Mesh, vertexCount } from '../src/mesh/mesh.js';
import { transferOperation } from '../src/operations/transfer.js';
import { createContext } from '../src/runtime/context.js';

const SMALLER = Number(process.argv[2] ?? 15_000);

type Place = (s: number, t: number) => number[];

/** Points spread over the unit square by a low-discrepancy sequence, so that none lies near the one before it. */
function scattered(count: number, place: Place): Mesh {
  const points = Array.from({ length: count }, (_, k) => place((k * 0.7548776662) % 1, (k * 0.569840291) % 1));
  return { dim: 2, points: Float64Array.from(points.flat()), cells: noElements(), facets: noElements() };
}

function mapped(columns: number, rows: number, place: Place): Mesh {
  const vertex = (i: number, j: number): number => (columns + 1) * j + i;
  const points = Array.from({ length: (columns + 1) * (rows + 1) }, (_, v) =>
    place((v % (columns + 1)) / columns, Math.floor(v / (columns + 1)) / rows),
  );
  const cells = Array.from({ length: columns * rows }, (_, box) => {
    const [i, j] = [box % columns, Math.floor(box / columns)];
    return [vertex(i, j), vertex(i + 1, j), vertex(i, j + 1), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
  });
  return triangles(points, cells);
}

const triangles = (points: number[][], cells: number[][]): Mesh => ({
  dim: 2,
  points: Float64Array.from(points.flat()),
  cells: uniformElements(KIND.triangle, Int32Array.from(cells.flat())),
  facets: noElements(),
});

const polar = (radius: number, angle: number): number[] => [radius * Math.cos(angle), radius * Math.sin(angle)];
const wallLayer: Place = (s, t) => polar(1 + 1e-5 * (1e5 ** t - 1), 5 * s);

function fan(count: number): Mesh {
  const rim = Array.from({ length: count }, (_, k) => polar(1, (2 * Math.PI * k) / count));
  return triangles(
    [[0, 0], ...rim],
    rim.map((_, k) => [0, k + 1, ((k + 1) % count) + 1]),
  );
}

const square = (count: number, place: Place): Mesh => mapped(Math.round(count ** 0.5), Math.round(count ** 0.5), place);

const CASES: Record<string, (size: number) => [source: Mesh, target: Mesh]> = {
  'A curved wall layer to unordered points': (size) => [mapped(size / 50, 50, wallLayer), scattered(size, wallLayer)],
  'A vertex with a tenth as many neighbours': (size) => [fan(size / 10), square(size, (s, t) => [s - 0.5, t - 0.5])],
  'A target mostly outside the source': (size) => [
    square(size, (s, t) => polar(1 + t, 5 * s)),
    square(size, (s, t) => [20 * s - 10, 20 * t - 10]),
  ],
};

function seconds([mesh, target]: [Mesh, Mesh]): number {
  const values = new Float64Array(vertexCount(mesh)).map((_, v) =>
    Math.sin(mesh.points[2 * v] + mesh.points[2 * v + 1]),
  );
  const input = { mesh, target, fields: new Map([['u', { width: 1, values, tensor: false }]]), cellFields: new Map() };
  const before = process.cpuUsage();
  transferOperation.run(input, {}, createContext());
  return process.cpuUsage(before).user / 1e6;
}

console.log(`| Input | ${SMALLER} points, s | ${10 * SMALLER} points, s | Ratio |\n| --- | --- | --- | --- |`);
for (const [name, make] of Object.entries(CASES)) {
  // The first run compiles.
  const [, small, large] = [SMALLER, SMALLER, 10 * SMALLER].map((size) => seconds(make(size)));
  console.log(`| ${name} | ${small.toFixed(2)} | ${large.toFixed(2)} | ${(large / small).toFixed(1)} |`);
}
