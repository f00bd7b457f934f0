import { describe, expect, it } from 'vitest';
import { readFieldFile } from '../../src/formats/index.js';
import { createContext } from '../../src/runtime/context.js';
import { decodeRequest } from '../../src/formats/json/decode.js';
import { seededRandom } from '../support/random.js';
import { codes, file, meshOnly, plain, read, refusal, sampleDataset, written } from './support.js';

const datasetOf = (request) => decodeRequest(request, createContext()).input;

/** The same mesh and fields, with points and cells numbered at random. */
function shuffled(data, seed) {
  const random = seededRandom(seed);
  const { mesh, fields, cellFields } = plain(data);
  const [points, cells] = [mesh.points, mesh.cells].map((rows) =>
    rows
      .map((_, k) => [random(), k])
      .sort(([a], [b]) => a - b)
      .map(([, k]) => k),
  );
  const pick = (all, order) =>
    Object.fromEntries(Object.entries(all).map(([name, rows]) => [name, order.map((k) => rows[k])]));
  return datasetOf({
    mesh: {
      points: points.map((v) => mesh.points[v]),
      cells: cells.map((c) => mesh.cells[c].map((v) => points.indexOf(v))),
    },
    fields: pick(fields, points),
    cellFields: pick(cellFields, cells),
  });
}

describe.each([2, 3])('a solution in %iD', (dim) => {
  const data = sampleDataset(dim, 4);
  const solve = (format, solution, context = createContext()) =>
    readFieldFile(written(format, solution)[0], data.mesh, context);

  it.each(['vtu', 'msh', 'json', 'npz', 'csv', 'su2-restart'])('in another order is matched, from %s', (format) => {
    const context = createContext();
    const { fields, cellFields } = solve(format, shuffled(data, dim), context);
    expect(fields).toEqual(data.fields);
    if (!/csv|su2/.test(format)) expect(cellFields).toEqual(data.cellFields);
    expect(new Set(codes(context))).toEqual(new Set(['solution-reordered']));
  });

  it('is matched with rounded coordinates too', () => {
    const solution = shuffled(data, 5);
    solution.mesh.points = solution.mesh.points.map(Math.fround);
    expect(solve('vtu', solution)).toEqual({ fields: data.fields, cellFields: data.cellFields });
  });

  it('on the same mesh moved keeps its order, and says how many points differ', () => {
    const context = createContext();
    const points = data.mesh.points.map((x, k) => (k < 3 * dim ? x + 0.01 : x));
    expect(solve('vtu', { ...data, mesh: { ...data.mesh, points } }, context).fields).toEqual(data.fields);
    expect(context.warnings[0].message).toMatch(/places 3 of the \d+ vertices elsewhere/);
  });

  it.each(['vtu', 'csv'])('of another mesh is refused, from %s', (format) => {
    const other = shuffled(data, 1);
    other.mesh.points = other.mesh.points.map((x, k) => (k < 3 * dim ? x + 0.01 : x));
    expect(refusal(() => solve(format, other))).toMatch(/^other-mesh.*another mesh.*3 of this mesh's/);
    const missing = 5 ** dim - 3 ** dim;
    expect(refusal(() => solve(format, sampleDataset(dim, 2)))).toMatch(
      `${missing} of this mesh's ${5 ** dim} are not among`,
    );
  });
});

it('cell values on other cells between the same points are refused', () => {
  const square = (cells) =>
    datasetOf({
      mesh: {
        points: [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ],
        cells,
      },
      cellFields: { c: [1, 2] },
    });
  const [solution] = written(
    'vtu',
    square([
      [0, 1, 3],
      [1, 2, 3],
    ]),
  );
  expect(
    refusal(() =>
      readFieldFile(
        solution,
        square([
          [0, 1, 2],
          [0, 2, 3],
        ]).mesh,
        createContext(),
      ),
    ),
  ).toMatch(/2 cells, and 2 of/);
});

it('the faces of a crack keep their own values, or the file is refused', () => {
  const data = datasetOf({
    mesh: {
      points: [
        [0, 0],
        [1, 0],
        [1, 0],
        [0.5, 1],
        [0.5, -1],
      ],
      cells: [
        [0, 1, 3],
        [0, 4, 2],
      ],
    },
    fields: { u: [0, 1, -1, 2, -2] },
  });
  for (const seed of [1, 2, 3, 4]) {
    expect(readFieldFile(written('vtu', shuffled(data, seed))[0], data.mesh, createContext()).fields).toEqual(
      data.fields,
    );
  }
  const table = file('a.csv', 'x,y,u\n1,0,-1\n0,0,0\n1,0,1\n.5,1,2\n.5,-1,-2\n');
  expect(refusal(() => readFieldFile(table, data.mesh, createContext()))).toMatch(/^ambiguous-solution.*rows 0 and 2/);
});

describe('tables', () => {
  const { mesh } = meshOnly(sampleDataset(2, 1));
  const solution = (text, context = createContext()) =>
    plain({ mesh, ...readFieldFile(file('a.csv', text), mesh, context) });

  it('with a value for each cell, as FreeFEM prints them', () => {
    expect(solution('2\t\n\t0.5\t7\t\n').cellFields).toEqual({ field1: [0.5, 7] });
  });

  it.each(['Pa,K', '[kPa],[deg C]', 'kg/(m s2),-', 'm^2/s,1'])('with a row of units: %s', (units) => {
    expect(solution(`Run 7\np,T\n${units}\n1,2\n3,4\n5,6\n7,8\n`).fields).toEqual({ p: [1, 3, 5, 7], T: [2, 4, 6, 8] });
    expect(Object.keys(read('a.csv', `x,y,p,T\nm,m,${units}\n0,0,1,2\n`).fields)).toEqual(['p', 'T']);
  });

  it('with commas that may divide thousands', () => {
    expect(refusal(() => solution('p,T\n"1,013",20.5\n2,1\n3,1\n4,1\n'))).toMatch(/line 2.*"20.5".*"1,013".*thousands/);
    expect(refusal(() => solution('p,T\n"1,013",20\n"12,500",1\n3,1\n4,1\n'))).toMatch(/line 2, "1,013".*thousands/);
    const context = createContext();
    expect(solution('p;T\n1,013;20\n2;1\n3;1\n4;1\n', context).fields.p[0]).toBe(1.013);
    expect(codes(context)).toEqual(['decimal-comma-assumed']);
  });
});

it.each(['sol', 'msh', 'vtu', 'vtu-ascii', 'vtk', 'csv', 'su2-csv', 'exodus'])(
  'NaN in a field comes back from %s',
  (format) => {
    const data = sampleDataset(2);
    data.fields.get('u').values[0] = NaN;
    expect(readFieldFile(written(format, data)[0], data.mesh, createContext()).fields).toEqual(data.fields);
  },
);
