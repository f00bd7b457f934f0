import { expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { readRequestFile } from '../../src/formats/index.js';
import { mixedMesh } from '../support/mixed.js';
import { describeWith, pythonWith } from './programs.js';
import { file, meshOnly, plain, readBack, sampleDataset, written } from './support.js';

const data = sampleDataset(3);
const { mesh, fields, cellFields } = plain(data);
const inVtkOrder = fields.stress.map(([xx, xy, yy, xz, yz, zz]) => [xx, yy, zz, xy, yz, xz]);
const asMatrices = fields.stress.map(([xx, xy, yy, xz, yz, zz]) => [xx, xy, xz, xy, yy, yz, xz, yz, zz]);
const saveAs = (save, format, what = data) =>
  save(`${format}-${written(format, what)[0].name}`, written(format, what)[0].bytes);
const tagged = (cells, tags) => cells.map((cell, k) => `${tags[k]}: ${cell}`).sort();

describeWith('meshio', pythonWith('meshio'), ({ run, save, load }) => {
  it('it reads what we write', () => {
    const formats = [
      'mesh',
      'meshb',
      'msh',
      'msh-binary',
      'msh2',
      'msh2-binary',
      'vtu',
      'vtu-ascii',
      'vtk',
      'vtk-binary',
      'su2',
    ];
    const script = `import json, sys, meshio
for path in sys.argv[1:]:
    m = meshio.read(path, 'gmsh' if path.endswith('.msh') else None)
    on_cells = {name: blocks['tetra'].ravel().tolist() for name, blocks in m.cell_data_dict.items()}
    print(json.dumps(dict(points=m.points.tolist(), cells=m.cells_dict['tetra'].tolist(), facets=len(m.cells_dict['triangle']), onCells=on_cells,
        fields={k: v.squeeze().tolist() for k, v in m.point_data.items()}, names={k: list(map(int, v)) for k, v in m.field_data.items()})))`;
    const unnamed = { ...data, mesh: { ...data.mesh, facetTagNames: undefined } };
    // In version 2.2, meshio fails at element data beside facets, also in the files that it wrote itself.
    const given = (format) =>
      format === 'su2' ? unnamed : format.startsWith('msh2') ? { ...data, cellFields: new Map() } : data;
    const lines = run('-c', script, ...formats.map((format) => saveAs(save, format, given(format))))
      .trim()
      .split('\n');
    formats.forEach((format, k) => {
      const seen = JSON.parse(lines[k]);
      expect([seen.points, seen.facets], format).toEqual([mesh.points, mesh.facets.length]);
      if (format === 'su2') return expect(seen.cells).toEqual(mesh.cells);
      const tags = seen.onCells.tag ?? seen.onCells['gmsh:physical'] ?? seen.onCells['medit:ref'];
      expect(tagged(seen.cells, tags), format).toEqual(tagged(mesh.cells, mesh.cellTags));
      if (format.startsWith('mesh')) return;
      expect(seen.fields, format).toMatchObject({
        ...fields,
        stress: format.startsWith('msh') ? asMatrices : inVtkOrder,
      });
      if (!format.startsWith('msh2'))
        expect(tagged(seen.cells, seen.onCells.density), format).toEqual(tagged(mesh.cells, cellFields.density));
      if (!format.startsWith('vtk')) expect(seen.names, format).toMatchObject({ fluid: [3, 3], inlet: [1, 2] });
    });
  });

  it('we read what it writes', () => {
    save('in.json', JSON.stringify({ ...mesh, u: fields.u }));
    const script = `import json, logging, meshio, numpy as np
logging.disable()
d = json.load(open('in.json'))
def out(path, write, tag, **options):
    tags = [np.array(d['cellTags'])]
    extra = {'gmsh:geometrical': tags} if tag == 'gmsh:physical' else {}
    m = meshio.Mesh(np.array(d['points']), [('tetra', np.array(d['cells']))], {} if 'node' in path else {'u': np.array(d['u'])}, {tag: tags, **extra} if tag else {})
    write(path, m, **options)
    print(path)
out('a.mesh', meshio.medit.write, 'medit:ref')
out('a.meshb', meshio.medit.write, 'medit:ref')
out('a.su2', meshio.su2.write, None)
out('a.node', meshio.tetgen.write, 'tetgen:ref')
for binary in (False, True):
    out(f'2{binary}.msh', meshio.gmsh.write, 'gmsh:physical', fmt_version='2.2', binary=binary)
    out(f'4{binary}.msh', meshio.gmsh.write, None, fmt_version='4.1', binary=binary)
    for version in ('4.2', '5.1'):
        out(f'{version}{binary}.vtk', meshio.vtk.write, 'medit:ref', fmt_version=version, binary=binary)
    for header in ('UInt32', 'UInt64'):
        out(f'{header}{binary}.vtu', meshio.vtu.write, 'medit:ref', compression='zlib' if binary else None, header_type=header)`;
    const paths = run('-c', script).trim().split('\n');
    expect(paths).toHaveLength(16);
    for (const path of paths) {
      const back = plain(readBack([load(path), ...(path === 'a.node' ? [load('a.ele')] : [])]));
      expect([back.mesh.points, back.mesh.cells], path).toEqual([mesh.points, mesh.cells]);
      if (!/su2|4\w+\.msh/.test(path)) expect(back.mesh.cellTags, path).toEqual(mesh.cellTags);
      if (!path.startsWith('a.')) expect(back.fields.u, path).toEqual(fields.u);
    }
  });
});

describeWith('VTK', pythonWith('vtkmodules'), ({ run, save, load }) => {
  const prelude = `import json, sys
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader, vtkUnstructuredGridWriter
def read(path):
    reader = vtkXMLUnstructuredGridReader() if path.endswith('.vtu') else vtkUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()
`;

  it('what we write comes back through it, in every form that it writes', () => {
    const script = `${prelude}
from vtkmodules.vtkCommonCore import vtkStringArray
def out(writer, grid, path):
    writer.SetInputData(grid); writer.SetFileName(path); writer.Write(); print(path)
for n, source in enumerate(sys.argv[1:]):
    grid = read(source)
    text = vtkStringArray(); text.SetName('remark'); text.InsertNextValue('some words'); grid.GetFieldData().AddArray(text)
    grid.GetPointData().SetActiveVectors('velocity'); grid.GetPointData().SetActiveTensors('stress'); grid.GetCellData().SetActiveScalars('density')
    grid.GetPointData().GetArray('stress').SetComponentName(0, 'XX')
    for mode, encode in ((0, 0), (1, 0), (2, 0), (2, 1)):
        w = vtkXMLUnstructuredGridWriter()
        w.SetDataMode(mode); w.SetEncodeAppendedData(encode); w.SetCompressorType(n); w.SetHeaderType(32 + 32 * (n // 2))
        w.SetByteOrder(int(n != 1)); w.SetBlockSize(8 * grid.GetNumberOfPoints())
        out(w, grid, f'{n}{mode}{encode}.vtu')
    w = vtkUnstructuredGridWriter()
    w.SetFileType(1 + n % 2); w.SetFileVersion(42 if n < 2 else 51)
    out(w, grid, f'{n}.vtk')`;
    const paths = run('-c', script, ...['vtu', 'vtu-ascii', 'vtk', 'vtk-binary'].map((format) => saveAs(save, format)))
      .trim()
      .split('\n');
    expect(paths).toHaveLength(20);
    // Its legacy text has eleven digits.
    const rounded = (value, digits) =>
      JSON.parse(JSON.stringify(value, (_, x) => (typeof x === 'number' ? Number(x.toPrecision(digits)) : x)));
    for (const path of paths) {
      const digits = /^[02]\.vtk/.test(path) ? 7 : 17;
      expect(rounded(plain(readBack([load(path)])), digits), path).toEqual(rounded(plain(data), digits));
    }
  });

  it('a prism that is positive to Medit is positive to it', () => {
    const prism = readBack([
      file(
        'a.mesh',
        'Dimension 3 Vertices 6 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 1 0 1 0 0 1 1 0 Prisms 1 1 2 3 4 5 6 0 End',
      ),
    ]);
    const tetrahedron = meshOnly({
      mesh: mixedMesh(
        [
          [0, 0, 0],
          [3, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        [['tetrahedron', 0, 1, 2, 3]],
      ),
    });
    const script = `${prelude}
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
for path in sys.argv[1:]:
    sizes = vtkCellSizeFilter(); sizes.SetInputData(read(path)); sizes.Update()
    print(round(sizes.GetOutput().GetCellData().GetArray('Volume').GetValue(0), 9))`;
    expect(run('-c', script, saveAs(save, 'vtu', prism), saveAs(save, 'vtk', tetrahedron))).toBe('0.5\n0.5\n');
  });
});

describeWith('NumPy', pythonWith('numpy'), ({ run, save, load }) => {
  it('it reads our archive, and we read the requests that it saves', () => {
    const script = `import json, sys, numpy as np
a = np.load(sys.argv[1])
print(a['mesh/points'].shape, a['mesh/cells'].dtype, json.loads(str(a['mesh/cellTagNames']))['3'])
matrices = a['fields/stress'][:, [[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
for save in (np.savez, np.savez_compressed):
    save(save.__name__, points=np.asfortranarray(a['mesh/points']), cells=a['mesh/cells'].astype('>i8'),
         options=json.dumps({'vertices': 50}), **{'fields/u': a['fields/u'], 'fields/stress': matrices})`;
    expect(run('-c', script, saveAs(save, 'npz'))).toBe('(27, 3) int32 fluid\n');
    for (const name of ['savez.npz', 'savez_compressed.npz']) {
      const { input, options } = readRequestFile([load(name)], createContext());
      expect(plain(input)).toMatchObject({
        mesh: { points: mesh.points, cells: mesh.cells },
        fields: { u: fields.u, stress: fields.stress },
      });
      expect(options).toEqual({ vertices: 50 });
    }
  });
});
