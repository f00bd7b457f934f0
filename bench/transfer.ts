// Time against size for preparation and each kind of transfer, then what 50 round trips do to a Gaussian.
// Usage: npx tsx bench/transfer.ts [largest number of cells]
import { createContext } from '../src/runtime/context.js';
import { KIND, noElements, uniformElements } from '../src/mesh/elements.js';
import type { CheckedMesh, Dataset, Dim, Fields } from '../src/mesh/mesh.js';
import { prepare, toMesh } from '../src/mesh/prepare.js';
import { cellVolume } from '../src/mesh/simplex.js';
import { Sums } from '../src/mesh/sizes.js';
import { transferFields, type TransferMethod } from '../src/transfer/index.js';

const LARGEST = Number(process.argv[2] ?? 1e6);
const METHODS: TransferMethod[] = ['linear', 'quadratic', 'conservative'];
const BOX_CORNERS = ['000', '100', '110', '010', '001', '101', '111', '011'];
const none: Fields = new Map();

/** The unit square or cube in n boxes a side, with its points shaken, split into simplices. */
function shakenGrid(dim: Dim, n: number): CheckedMesh {
  const digit = (index: number, base: number, axis: number): number => Math.floor(index / base ** axis) % base;
  const points = new Float64Array(dim * (n + 1) ** dim).map((_, at) => {
    const i = digit(Math.floor(at / dim), n + 1, at % dim);
    return (i + (i % n === 0 ? 0 : 0.15 * Math.sin(at * at))) / n;
  });
  const nodes = new Int32Array((2 * n) ** dim).map((_, at) => {
    let vertex = 0;
    for (let axis = 0; axis < dim; axis++) {
      vertex += (digit(at >> dim, n, axis) + Number(BOX_CORNERS[at % 2 ** dim][axis])) * (n + 1) ** axis;
    }
    return vertex;
  });
  const cells = uniformElements(dim === 2 ? KIND.quadrilateral : KIND.hexahedron, nodes);
  return prepare(
    { mesh: { dim, points, cells, facets: noElements() }, fields: none, cellFields: none },
    createContext(),
  ).mesh;
}

function gaussian({ dim, points }: CheckedMesh): Float64Array {
  return new Float64Array(points.length / dim).map((_, v) =>
    Math.exp(-points.subarray(dim * v, dim * v + dim).reduce((sum, x) => sum + (x - 0.5) ** 2, 0) / (2 * 0.15 ** 2)),
  );
}

function integral({ dim, points, cells, cellTags }: CheckedMesh, values: Float64Array): number {
  const total = new Sums(1);
  cellTags.forEach((_, cell) => {
    const share = cellVolume(dim, points, cells, cell) / (dim + 1);
    for (let i = 0; i <= dim; i++) total.add(0, share * values[cells[(dim + 1) * cell + i]]);
  });
  return total.get(0);
}

const scalar = (values: Float64Array): Fields => new Map([['u', { width: 1, values, tensor: false }]]);

function carry(mesh: CheckedMesh, values: Float64Array, target: CheckedMesh, method: TransferMethod): Float64Array {
  const { fields } = transferFields(
    { mesh, fields: scalar(values), cellFields: none },
    target,
    { method },
    createContext(),
  );
  return fields.get('u')!.values;
}

function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function printHead(title: string, ...names: string[]): void {
  console.log(`\n${title}\n`);
  printRow(...names);
  printRow(...names.map(() => '---'));
}

function timeSize(dim: Dim, cells: number): void {
  const n = Math.round((cells / (dim === 2 ? 2 : 6)) ** (1 / dim));
  const [mesh, target] = [shakenGrid(dim, n - 1), shakenGrid(dim, n)];
  const values = gaussian(mesh),
    cellFields = scalar(Float64Array.from(mesh.cellTags, (_, cell) => Math.sin(cell)));
  const input: Dataset = {
    mesh: toMesh(target, { ...target, cells: noElements(), facets: noElements() }),
    fields: none,
    cellFields: none,
  };
  const jobs = [
    () => prepare(input, createContext()),
    ...METHODS.map((method) => () => carry(mesh, values, target, method)),
    () => transferFields({ mesh, fields: none, cellFields }, target, {}, createContext()),
  ];
  const times = jobs.map((job) => {
    const before = process.cpuUsage();
    job();
    const { user, system } = process.cpuUsage(before);
    return ((user + system) / target.cellTags.length).toPrecision(2);
  });
  printRow(`${dim}D`, target.cellTags.length, ...times);
}

function roundTrips(dim: Dim, n: number): void {
  const [a, b] = [shakenGrid(dim, n), shakenGrid(dim, n + 2)];
  const first = gaussian(a);
  for (const method of METHODS) {
    let values = first;
    for (let trip = 0; trip < 50; trip++) values = carry(b, carry(a, values, b, method), a, method);
    const error =
      integral(
        a,
        values.map((value, v) => (value - first[v]) ** 2),
      ) /
      integral(
        a,
        first.map((value) => value ** 2),
      );
    const peakLost = 1 - Math.max(...values) / Math.max(...first);
    const drift = Math.abs(integral(a, values) / integral(a, first) - 1);
    printRow(
      `${dim}D`,
      a.cellTags.length,
      method,
      peakLost.toFixed(3),
      Math.sqrt(error).toFixed(3),
      drift.toExponential(0),
    );
  }
}

printHead('Microseconds of CPU a target cell', 'Mesh', 'Cells', 'prepare', ...METHODS, 'cell field');
for (const dim of [2, 3] as const) for (const share of [1 / 16, 1 / 4, 1]) timeSize(dim, share * LARGEST);
printHead(
  'After 50 round trips of a Gaussian',
  'Mesh',
  'Cells',
  'Method',
  'Peak lost',
  'Relative L2 error',
  'Change of integral',
);
roundTrips(2, 50);
roundTrips(3, 14);
