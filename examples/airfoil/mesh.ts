// The kind of mesh that a first run starts from: even triangles that grow away from the wall, blind to the flow.
import Delaunator from 'delaunator';
import { KIND, uniformElements } from '../../src/mesh/elements.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { halfThickness, wallDistance } from './flow.js';

type Point = [number, number];

const [LEFT, RIGHT, TOP] = [-0.5, 2, 0.9];
const TAG_NAMES = ['airfoil', 'inflow', 'outflow', 'farfield'];

const sizeAt = (x: number, y: number): number => Math.min(0.042, 0.012 + 0.11 * wallDistance(x, y));
const inAirfoil = (x: number, y: number): boolean => Math.abs(y) < halfThickness(x);

/** Points along a curve at the local size, without its end. */
function divide(curve: (t: number) => Point, fineness: (point: Point) => number = () => 1): Point[] {
  const samples = Array.from({ length: 4001 }, (_, i) => curve(i / 4000));
  let total = 0;
  const lengths = samples.map(([x, y], i) => {
    const [px, py] = samples[Math.max(0, i - 1)];
    return (total += (fineness([x, y]) * Math.hypot(x - px, y - py)) / sizeAt(x, y));
  });
  const count = Math.round(total);
  return Array.from({ length: count }, (_, k) => samples[lengths.findIndex((length) => length >= (k * total) / count)]);
}

/** Closed loops of points, each with the tag of the edge that starts there. */
function boundaryLoops(): { point: Point; tag: number }[][] {
  const tagged = (tag: number, points: Point[]) => points.map((point) => ({ point, tag }));
  const atNose = ([x]: Point): number => 1 + 2 * Math.exp(-x / 0.02);
  const upper = divide((t) => [t * t, halfThickness(t * t)], atNose);
  const lower = upper.slice(1).map(([x, y]): Point => [x, -y]);
  const corners: Point[] = [
    [LEFT, -TOP],
    [RIGHT, -TOP],
    [RIGHT, TOP],
    [LEFT, TOP],
  ];
  const box = corners.flatMap(([x, y], side) => {
    const [nextX, nextY] = corners[(side + 1) % 4];
    return tagged(
      [4, 3, 4, 2][side],
      divide((t) => [x + t * (nextX - x), y + t * (nextY - y)]),
    );
  });
  return [tagged(1, [...upper, [1, 0], ...lower.reverse()]), box];
}

/** Adds points in a quasi-random order wherever there is still room for one. */
function scatter(points: Point[]): void {
  for (let i = 1; i < 60_000; i++) {
    const [x, y] = [LEFT + (RIGHT - LEFT) * ((i * 0.7548776662) % 1), TOP * (2 * ((i * 0.569840291) % 1) - 1)];
    const room = (0.76 * sizeAt(x, y)) ** 2;
    if (!inAirfoil(x, y) && points.every((p) => (p[0] - x) ** 2 + (p[1] - y) ** 2 > room)) points.push([x, y]);
  }
}

const centreOf = (corners: Point[]): Point =>
  [0, 1].map((axis) => corners.reduce((sum, point) => sum + point[axis], 0) / corners.length) as Point;

function triangulate(points: Point[]): number[][] {
  const { triangles } = Delaunator.from(points);
  const all = Array.from({ length: triangles.length / 3 }, (_, t) => [0, 2, 1].map((i) => triangles[3 * t + i]));
  return all.filter((cell) => !inAirfoil(...centreOf(cell.map((v) => points[v]))));
}

/** Moves each free point to the middle of the triangles round it, weighted by how large they are for their place. */
function relax(points: Point[], fixed: number): void {
  const sums = points.map(() => [0, 0, 0]);
  for (const cell of triangulate(points)) {
    const [a, b, c] = cell.map((v) => points[v]);
    const [x, y] = centreOf([a, b, c]);
    const weight = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / sizeAt(x, y) ** 2;
    for (const v of cell) [x, y, 1].forEach((value, i) => (sums[v][i] += weight * value));
  }
  for (let v = fixed; v < points.length; v++) points[v] = [sums[v][0] / sums[v][2], sums[v][1] / sums[v][2]];
}

export function airfoilMesh(): Mesh {
  const points: Point[] = [];
  const [facets, tags]: number[][] = [[], []];
  for (const loop of boundaryLoops()) {
    const first = points.length;
    loop.forEach(({ point, tag }, i) => {
      points.push(point);
      facets.push(first + i, first + ((i + 1) % loop.length));
      tags.push(tag);
    });
  }
  scatter(points);
  for (let round = 0; round < 120; round++) relax(points, tags.length);
  const cells = uniformElements(KIND.triangle, Int32Array.from(triangulate(points).flat()));
  cells.tags.fill(1);
  return {
    dim: 2,
    points: Float64Array.from(points.flat(), (value) => Number(value.toFixed(6))),
    cells,
    facets: uniformElements(KIND.line, Int32Array.from(facets), Int32Array.from(tags)),
    facetTagNames: new Map(TAG_NAMES.map((name, i) => [i + 1, name])),
  };
}
