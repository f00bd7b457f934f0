import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { orientCells } from '../../src/mesh/orient.js';
import { boxes } from '../support/mixed.js';
import { describeWith, fenicsPythonWith, pythonWith } from './programs.js';
import { meshOnly, plain, readBack, sampleDataset, shapes, written } from './support.js';

const data = sampleDataset(3);
const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const saveAll = (save, format, dataset, stem) =>
  written(format, dataset).map(({ name, bytes }) =>
    save(name.replace('out', stem), name.endsWith('.xdmf') ? bytes.toString().replaceAll('>out', `>${stem}`) : bytes),
  )[0];
const untagged = (dataset) =>
  shapes(dataset, 'cell')
    .map((shape) => shape.replace(/^\S+/, ''))
    .sort();

describeWith(
  'meshio with HDF5 and netCDF',
  fenicsPythonWith('meshio', 'h5py', 'netCDF4'),
  ({ cwd, run, save, load }) => {
    it('it reads what we write', () => {
      const flat = sampleDataset(2);
      const held = { ...data, mesh: { ...data.mesh, nodeSets: [{ name: 'held', vertices: Int32Array.of(1, 5) }] } };
      const paths = [
        ...['xdmf', 'exodus', 'abaqus', 'ugrid', 'lb8.ugrid', 'b8.ugrid'].map((format) =>
          saveAll(save, format, held, 'a'),
        ),
        ...['stl', 'obj', 'ply'].map((format) => saveAll(save, format, flat, 'a')),
        saveAll(save, 'stl-binary', flat, 'b'),
      ];
      const script = `import json, meshio, sys, numpy as np
for path in sys.argv[1:]:
    m = meshio.read(path)
    edges = [m.points[c[1:]] - m.points[c[0]] for b in m.cells for c in b.data if b.type == m.cells[-1].type]
    plain = lambda d: {k: np.concatenate(v).ravel().tolist() for k, v in d.items() if len(v)}
    print(json.dumps(dict(size=float(sum(np.linalg.det(e[:, :len(e)]) for e in edges)), u=m.point_data.get('u', np.zeros(0)).tolist(), cells=plain(m.cell_data),
        sets=plain(m.cell_sets), nodes={k: v.tolist() for k, v in m.point_sets.items()}, names={k: v.tolist() for k, v in m.field_data.items()})))`;
      const found = rowsOf(run('-c', script, ...paths));
      const [xdmf, exodus, abaqus, ugrid, , , , obj, ply] = found;
      const stretch = 1 + 0.1 * Math.sin(1);
      expect(found.map(({ size }) => size)).toEqual(
        paths.map((_, n) => expect.closeTo(n < 6 ? (6 * stretch) / 27 : (2 * stretch) / 9, 6)),
      );
      const { mesh, fields, cellFields } = plain(data);
      expect(xdmf).toMatchObject({
        u: fields.u,
        cells: { tag: mesh.cellTags, density: cellFields.density },
        names: { fluid: [3, 3], inlet: [1, 2] },
      });
      expect([exodus.u, exodus.nodes.held, exodus.cells.density.toSorted((a, b) => a - b)]).toEqual([
        fields.u,
        [1, 5],
        cellFields.density,
      ]);
      expect([
        abaqus.sets.fluid.map((cell) => mesh.cellTags[cell]),
        abaqus.nodes.held,
        abaqus.nodes.inlet.length,
      ]).toEqual([Array(24).fill(3), [1, 5], 9]);
      expect(ugrid.cells['ugrid:ref'].slice(0, mesh.facetTags.length)).toEqual(mesh.facetTags);
      expect(ply).toMatchObject({ u: plain(flat).fields.u, cells: { tag: plain(flat).mesh.cellTags } });
      expect(new Set(obj.cells['obj:group_ids']).size).toBeGreaterThan(1);
    });

    it('we read what it writes', () => {
      const [flat, mixed] = [sampleDataset(2), meshOnly({ mesh: orientCells(boxes([3, 2, 1], 'mixed', 1)) })];
      const script = `import meshio, numpy as np
m = meshio.read('volume.xdmf')
for kind in ('HDF', 'XML', 'Binary'): meshio.write(f'{kind}.xdmf', m, data_format=kind)
m.point_sets, m.cell_sets = {'held': np.array([1, 5])}, {'first': [np.array([0, 1])]}
for path in ('m.exo', 'm.inp'): meshio.write(path, m)
m = meshio.read('mixed.msh')
for path in ('m.lb8.ugrid', 'm.r8.ugrid', 'mixed.xdmf'): meshio.write(path, meshio.Mesh(m.points, m.cells_dict))
m = meshio.read('flat.vtu')
m = meshio.Mesh(m.points, m.cells[:1], point_data={'u': m.point_data['u']})
meshio.write('m.obj', m)
for binary in (0, 1):
    for kind in ('stl', 'ply'): meshio.write(f'm{binary}.{kind}', m, binary=binary)`;
      saveAll(save, 'xdmf', data, 'volume');
      saveAll(save, 'msh2', mixed, 'mixed');
      saveAll(save, 'vtu', flat, 'flat');
      run('-c', script);
      const open = (name) =>
        readBack([
          load(name),
          ...readdirSync(cwd)
            .filter((each) => /\.(h5|bin)$/.test(each))
            .map(load),
        ]);
      for (const name of ['HDF.xdmf', 'XML.xdmf', 'Binary.xdmf']) {
        const { mesh, fields, cellFields } = open(name);
        expect([mesh.cells, fields, cellFields], name).toEqual([data.mesh.cells, data.fields, data.cellFields]);
      }
      const [exodus, abaqus] = ['m.exo', 'm.inp'].map(open);
      expect([exodus.fields.get('velocity'), untagged(exodus)]).toEqual([data.fields.get('velocity'), untagged(data)]);
      for (const { mesh } of [exodus, abaqus])
        expect(mesh.nodeSets).toMatchObject([{ name: 'held', vertices: Int32Array.of(1, 5) }]);
      expect([untagged(abaqus), [...abaqus.mesh.cellTagNames]]).toEqual([untagged(data), [[1, 'first']]]);
      for (const name of ['m.lb8.ugrid', 'm.r8.ugrid', 'mixed.xdmf'])
        expect(untagged(open(name)), name).toEqual(untagged(mixed));
      for (const name of ['m.obj', 'm0.stl', 'm0.ply', 'm1.ply'])
        expect(untagged(open(name)), name).toEqual(untagged(flat));
      expect([open('m1.stl').mesh.points.length, open('m1.ply').fields.get('u')]).toEqual([18, flat.fields.get('u')]);
    });
  },
);

describeWith('FEniCSx', fenicsPythonWith('dolfinx'), ({ run, save, load }) => {
  it('it reads our mesh and tags, and we read its, with functions', () => {
    const script = `from mpi4py import MPI
from dolfinx import fem, io
with io.XDMFFile(MPI.COMM_SELF, 'a.xdmf', 'r') as f:
    mesh = f.read_mesh()
    cells = f.read_meshtags(mesh, 'mesh')
mesh.topology.create_connectivity(2, 3)
with io.XDMFFile(MPI.COMM_SELF, 'a_facets.xdmf', 'r') as f: facets = f.read_meshtags(mesh, 'facets')
cells.name, facets.name = 'materials', 'walls'
u, c = (fem.Function(fem.functionspace(mesh, space), name=name) for space, name in ((('P', 1), 'u'), (('DG', 0), 'c')))
with io.XDMFFile(MPI.COMM_SELF, 'b.xdmf', 'w') as f:
    f.write_mesh(mesh)
    for tags in (cells, facets): f.write_meshtags(tags, mesh.geometry)
    for t in (0, 1):
        for each in (u, c):
            each.interpolate(lambda x: x[0] + t)
            f.write_function(each, t)`;
    saveAll(save, 'xdmf', data, 'a');
    run('-c', script);
    const back = readBack([load('b.xdmf'), load('b.h5')]);
    const unordered = (dataset, role) =>
      shapes(dataset, role)
        .map((shape) => shape.split(' ').sort().join())
        .sort();
    for (const role of ['cell', 'facet']) expect(unordered(back, role)).toEqual(unordered(data, role));
    const { mesh, fields, cellFields } = plain(back);
    expect(fields.u).toEqual(mesh.points.map(([x]) => expect.closeTo(x + 1, 12)));
    expect(cellFields.c).toEqual(
      mesh.cells.map((cell) =>
        expect.closeTo(
          cell.reduce((sum, v) => sum + mesh.points[v][0] / 4, 1),
          12,
        ),
      ),
    );
  });
});

describeWith('the Exodus library in VTK', pythonWith('vtkmodules.vtkIOExodus'), ({ run, save }) => {
  it('it finds our blocks, and our side sets on the sides that they name', () => {
    const script = `import json, sys, vtkmodules.vtkCommonDataModel
from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
r = vtkExodusIIReader(); r.SetFileName(sys.argv[1]); r.UpdateInformation()
for kind in (r.ELEM_BLOCK, r.SIDE_SET):
    for k in range(r.GetNumberOfObjects(kind)): r.SetObjectStatus(kind, k, 1)
r.Update()
def parts(n): return [r.GetOutput().GetBlock(n).GetBlock(k) for k in range(r.GetOutput().GetBlock(n).GetNumberOfBlocks())]
def sizes(grid, name):
    f = vtkCellSizeFilter(); f.SetInputData(grid); f.Update(); a = f.GetOutput().GetCellData().GetArray(name)
    return sum(a.GetValue(k) for k in range(a.GetNumberOfTuples()))
print(json.dumps([sum(abs(sizes(g, 'Volume')) for g in parts(0)), [[sizes(g, 'Area'), g.GetBounds()] for g in parts(4)], r.GetObjectName(r.SIDE_SET, 0)]))`;
    const mesh = orientCells(boxes([3, 2, 1], 'mixed', 1));
    const { offsets, nodes } = mesh.facets;
    mesh.facets.tags = mesh.facets.tags.map((_, e) =>
      nodes.subarray(offsets[e], offsets[e + 1]).every((v) => mesh.points[3 * v] === 0) ? 1 : 2,
    );
    mesh.facetTagNames = new Map([[1, 'inlet']]);
    const [volume, [inlet, rest], name] = JSON.parse(
      run('-c', script, saveAll(save, 'exodus', meshOnly({ mesh }), 'a')),
    );
    expect([volume, inlet, rest[0], name]).toEqual([
      expect.closeTo(1, 6),
      [expect.closeTo(1, 6), [0, 0, 0, 1, 0, 1]],
      expect.closeTo(5, 6),
      'inlet',
    ]);
  });
});
