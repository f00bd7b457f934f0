import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { codes, file, groupExtents, plain, read, readBack, sampleDataset, written } from './support.js';

const GMSH = ['msh', 'msh-binary', 'msh2', 'msh2-binary'];
const HEAD = '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n';
const NODES = '$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 .5 .5 0\n$EndNodes\n';
const elements = (rows) =>
  `$Elements\n${rows.length}\n${rows.map((row, n) => `${n + 1} ${row}\n`).join('')}$EndElements\n`;
const names = (rows) => `$PhysicalNames\n${rows.length}\n${rows.join('\n')}\n$EndPhysicalNames\n`;
const cells = (group) => ['1 2 5', '2 3 5', '3 4 5', '4 1 5'].map((nodes) => `2 2 ${group} 1 ${nodes}`);

describe('physical points and overlapping groups', () => {
  const sides = (group, chosen) => chosen.map((side) => `1 2 ${group} ${side} ${side} ${(side % 4) + 1}`);
  const text =
    HEAD +
    names(['0 30 "probe"', '0 31 "pins"', '1 10 "all"', '1 11 "ground"', '1 12 "clamp"', '2 1 "plate"']) +
    NODES +
    elements([
      ...['15 2 30 5 5', '15 2 31 5 5', '15 2 31 1 1'],
      ...[...sides(10, [1, 2, 3, 4]), ...sides(11, [1, 2]), ...sides(12, [2, 3])],
      ...cells(1),
    ]);
  const data = readBack([file('a.msh', text)]);

  it('are read with their whole extent', () => {
    const sizes = Object.entries(groupExtents(data)).map(([name, { length }]) => [name, length]);
    expect(Object.fromEntries(sizes)).toEqual({ plate: 4, all: 4, ground: 2, clamp: 2, probe: 1, pins: 2 });
    expect(data.mesh.facets.kinds).toHaveLength(4);
  });

  it.each([...GMSH, 'vtu', 'vtu-ascii', 'vtk', 'vtk-binary', 'json'])('come back from %s', (format) => {
    const valued = {
      ...data,
      cellFields: new Map([['c', { width: 1, values: Float64Array.of(1, 2, 3, 4), tensor: false }]]),
    };
    const context = createContext();
    expect(plain(readBack(written(format, valued, context)))).toEqual(plain(valued));
    expect(context.warnings).toEqual([]);
  });

  it.each(['exodus', 'abaqus'])('keep their extent in %s, beside node sets', (format) => {
    const nodeSets = [{ name: 'held nodes', number: 2, vertices: Int32Array.of(0, 3) }];
    const withSets = { ...data, mesh: { ...data.mesh, nodeSets } };
    const back = readBack(written(format, withSets));
    expect([groupExtents(back), back.mesh.nodeSets]).toEqual([groupExtents(withSets), nodeSets]);
  });

  it.each(['mesh', 'node', 'xdmf'])('%s keeps the overlaps, and names what it lacks', (format) => {
    const context = createContext();
    expect(readBack(written(format, data, context)).mesh.facetGroups).toEqual(data.mesh.facetGroups);
    expect(context.warnings[0].message).toMatch(/cannot hold the groups of points/);
  });
});

it.each(GMSH)('%s keeps periodic links, also between sides of one tag', (format) => {
  const data = sampleDataset(2);
  data.mesh.facets.tags.fill(1);
  const transform = Float64Array.of(1, 0, 0, 1 / 3, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
  data.mesh.periodicLinks = [
    { dimension: 0, pairs: Int32Array.of(2, 0) },
    { dimension: 1, pairs: Int32Array.of(2, 0, 5, 3, 8, 6), transform },
  ];
  expect(plain(readBack(written(format, data)))).toEqual(plain(data));
});

describe.each([2, 3])('labels in %iD', (dim) => {
  it.each([...GMSH, 'vtu', 'vtu-ascii', 'vtk', 'vtk-binary', 'mesh', 'meshb', 'node', 'xdmf', 'exodus'])(
    'stay labels in %s',
    (format) => {
      const data = sampleDataset(dim);
      const labels = (rows, width, value) => ({
        width,
        values: new Float64Array(rows * width).map(value),
        tensor: false,
        integer: true,
      });
      const vertices = data.mesh.points.length / dim;
      data.cellFields.set(
        'material',
        labels(data.mesh.cells.kinds.length, 1, (_, c) => (c % 2 ? 7 : -1)),
      );
      data.fields.set(
        'serial',
        labels(vertices, 1, (_, v) => 2 ** 40 + v),
      );
      data.fields.set(
        'colour',
        labels(vertices, 3, (_, k) => (k % 3 < 2 ? k : 0)),
      );
      const files = written(format, data);
      const { fields, cellFields } = readBack(files);
      // Exodus sorts the cells by their tags.
      if (format === 'exodus')
        for (const { values } of [...cellFields.values(), ...data.cellFields.values()]) values.sort();
      expect([fields, cellFields]).toEqual([data.fields, data.cellFields]);
      if (format.startsWith('vt'))
        expect(files[0].bytes.toString()).toMatch(/"Int32" Name="material"|material 1 \d+ int/);
    },
  );
});

describe('what Gmsh writes', () => {
  const mesh = NODES + elements(cells(1));
  const view = (name, step, partition, rows) =>
    `$NodeData\n1\n"${name}"\n1\n0\n4\n${step}\n1\n${rows.length}\n${partition}\n${rows.map((v) => `${v} ${v + step}\n`).join('')}$EndNodeData\n`;
  const steps = (name) => [0, 1, 2, 3].map((step) => view(name, step, 0, [1, 2, 3, 4, 5])).join('');

  it('names without groups are dropped, and do not land on entities', () => {
    const context = createContext();
    const found = read('a.msh', HEAD + names(['2 1 "fluid"']) + NODES + elements(cells(0)), context).mesh;
    expect([found.cellTags, found.cellTagNames, codes(context)]).toEqual([[1, 1, 1, 1], undefined, ['not-read']]);
  });

  it('parametric nodes', () => {
    const nodes =
      '$ParametricNodes\n5\n1 0 0 0 0 1\n2 1 0 0 0 2\n3 1 1 0 1 1 .5\n4 0 1 0 3 1\n5 .5 .5 0 2 1 .5 .5\n$EndParametricNodes\n';
    expect(read('a.msh', HEAD + nodes + elements(cells(1)))).toEqual(read('a.msh', HEAD + mesh));
  });

  it('views that were appended with the mesh, each with several steps', () => {
    const { fields, mesh: found } = read('a.msh', HEAD + mesh + steps('u') + HEAD + mesh + steps('p'));
    expect(Object.keys(fields).join()).toBe('u,u_2,u_3,u_4,p,p_2,p_3,p_4');
    expect([found.cells.length, fields.p_4]).toEqual([4, [4, 5, 6, 7, 8]]);
    expect(() => read('a.msh', HEAD + mesh + HEAD + mesh.replace('.5 .5', '.5 .6'))).toThrow(/second mesh/);
  });

  it('a view in partitions', () => {
    const { fields } = read('a.msh', HEAD + mesh + view('u', 0, 1, [1, 2, 5]) + view('u', 0, 2, [2, 3, 4, 5]));
    expect(fields).toEqual({ u: [1, 2, 3, 4, 5] });
  });

  it.each(['su2', 'freefem'])('a point that no cell uses is left out of %s', (format) => {
    const data = readBack([file('a.msh', HEAD + NODES + elements(['2 2 1 1 1 2 3', '2 2 1 1 1 3 5']) + steps('u'))]);
    const context = createContext();
    const back = plain(readBack(written(format, data, context)));
    expect([back.mesh.points.length, back.mesh.cells[1]]).toEqual([4, [0, 2, 3]]);
    expect(codes(context)).toContain('points-omitted');
    if (format === 'su2') expect(back.fields.u).toEqual([1, 2, 3, 5]);
  });
});

it.each(['vtu', 'vtk', 'msh'])('%s reads back 21,000 names', (format) => {
  const data = sampleDataset(2);
  const given = new Map(Array.from({ length: 21_000 }, (_, n) => [n + 1, `grain_${n}`]));
  data.mesh.cellTagNames = given;
  expect([...readBack(written(format, data)).mesh.cellTagNames].join()).toBe([...given].join());
});
