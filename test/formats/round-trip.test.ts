import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { formatNamed, FORMATS, OUTPUT_FORMATS, readFieldFile, writeDataset } from '../../src/formats/index.js';
import { ELEMENT_KINDS } from '../../src/mesh/elements.js';
import { convertOperation } from '../../src/operations/convert.js';
import { boxes, mixedMesh } from '../support/mixed.js';
import { seededRandom } from '../support/random.js';
import { codes, file, meshOnly, plain, readBack, refusal, sampleDataset, written } from './support.js';

const GMSH = ['msh', 'msh-binary', 'msh2', 'msh2-binary'];
const VTK = ['vtu', 'vtu-ascii', 'vtk', 'vtk-binary'];
const WITH_MARKS = ['json', 'npz', 'mesh', 'meshb'];
const COMPLETE = [...WITH_MARKS, ...GMSH, ...VTK, 'node', 'xdmf'];
const large = sampleDataset(2, 60);
const through = (format, data, context) => readBack(written(format, data, context), context);

it('lists the formats that can be written', () => {
  expect(FORMATS.filter(({ write }) => write).map(({ name }) => name)).toEqual(OUTPUT_FORMATS);
  expect(formatNamed('.MSH').name).toBe('msh');
  expect(refusal(() => formatNamed('vtuu'))).toMatch(/^unknown-format.*did you mean "vtu"/);
});

describe.each([2, 3])('in %iD', (dim) => {
  const data = sampleDataset(dim);

  it('a chain of all complete formats keeps every bit, without a warning', () => {
    const context = createContext();
    const converted = convertOperation.run(data, {}, context);
    expect(plain(COMPLETE.reduce((last, format) => through(format, last, context), converted))).toEqual(plain(data));
    expect(context.warnings).toEqual([]);
  });

  it.each(COMPLETE)('%s keeps odd tags, names and widths', (format) => {
    const odd = sampleDataset(dim);
    const { mesh } = odd;
    const random = seededRandom(dim);
    mesh.facets.tags = mesh.facets.tags.map((tag) => [0, -5, 0, 2 ** 31 - 1, 4, 5, 6][tag]);
    mesh.cells.tags.fill(0);
    mesh.cellTagNames = new Map([[0, 'wall <é> & 壁 50%']]);
    mesh.facetTagNames = new Map([[-5, 'wall <é> & 壁 50%']]);
    mesh.pointTags = new Int32Array(mesh.points.length / dim).map((_, v) => (v % 3) - 1);
    for (const width of [3, 4, 6, 9]) {
      const values = new Float64Array(mesh.pointTags.length * width).map((_, k) => (width > 3 ? random() : k % 3 < 2));
      odd.fields.set(`a/b #${width} ü`, { width, values, tensor: false });
    }
    odd.fields.set('__proto__', odd.fields.get('u'));
    expect(plain(through(format, odd))).toEqual(plain(odd));
  });

  it.each(OUTPUT_FORMATS.filter((name) => !formatNamed(name).fieldsOnly))(
    '%s is told by content, gzipped too',
    (format) => {
      const files = written(format, meshOnly(data)).slice(0, 2);
      // A file that is found by its name keeps it.
      const nameOf = (name) =>
        name.endsWith('.h5') ? `${name}.gz` : name.endsWith('.mapbc') ? 'upload.mapbc' : 'upload';
      const nameless = files.map(({ name, bytes }) => file(nameOf(name), gzipSync(bytes)));
      expect(plain(readBack(nameless))).toEqual(plain(readBack(files)));
    },
  );

  it.each(['sol', 'solb', 'su2-restart', 'su2-csv', 'csv', ...COMPLETE.slice(0, 2), 'msh', 'vtu'])(
    '%s serves as a solution',
    (format) => {
      const context = createContext();
      expect(readFieldFile(written(format, data)[0], data.mesh, context).fields).toEqual(data.fields);
      expect(context.warnings).toEqual([]);
    },
  );

  it('SU2 and FreeFEM keep what they can, and name the rest', () => {
    const [su2, freefem] = [createContext(), createContext()];
    const { cellTagNames, facetTagNames, ...unnamed } = plain(data).mesh;
    const back = plain(through('su2', data, su2));
    expect(back.fields).toEqual(plain(data).fields);
    expect(back.mesh).toMatchObject({ points: unnamed.points, cells: unnamed.cells, facetTagNames });
    const tagged = ({ facets, facetTags }) => facets.map((facet, k) => `${facetTags[k]}: ${facet}`).sort();
    expect(tagged(back.mesh)).toEqual(tagged(unnamed));
    expect(su2.warnings[0].message).toMatch(/cell tags, names of cell tags, cell fields/);
    expect(plain(through('freefem', data, freefem)).mesh).toEqual(unnamed);
    expect([cellTagNames[3], freefem.warnings[0].message]).toEqual([
      'fluid',
      expect.stringMatching(/fields.*names of cell tags/),
    ]);
  });
});

it.each([...WITH_MARKS, ...GMSH, ...VTK])(
  '%s gives a plane mesh its z back, and keeps a curved one in space',
  (format) => {
    const data = sampleDataset(2);
    data.mesh.planeZ = -0.3;
    const back = through(format, data);
    expect([back.mesh.dim, plain(back)]).toEqual([2, plain(data)]);
    const curved = meshOnly({
      mesh: mixedMesh(
        [
          [0, 0, 0],
          [1, 0, 0],
          [1, 1, 1],
          [0, 1, 0],
        ],
        [['quadrilateral', 0, 1, 2, 3]],
        [['line', 0, 1]],
      ),
    });
    expect(through(format, curved).mesh).toEqual(curved.mesh);
  },
);

it.each([...WITH_MARKS, 'vtu', 'msh'])(
  '%s keeps corners, ridges and required entities, or says that it cannot',
  (format) => {
    const data = sampleDataset(3);
    data.mesh.edges = mixedMesh(
      [[0, 0, 0]],
      [
        ['line', 0, 1],
        ['line', 1, 2],
      ],
    ).cells;
    const [corners, ridges] = [Int32Array.of(0, 4), Int32Array.of(1)];
    const marks = { corners, ridges, required: { vertices: corners, edges: ridges, facets: corners, cells: corners } };
    const context = createContext();
    const back = through(format, { ...data, mesh: { ...data.mesh, ...marks } }, context);
    if (WITH_MARKS.includes(format)) expect(back.mesh).toEqual({ ...data.mesh, ...marks });
    else expect([back.mesh, codes(context)]).toEqual([data.mesh, ['not-written']]);
  },
);

it.each(COMPLETE)('%s carries a mesh of many batches, and streams the same bytes', (format) => {
  const files = writeDataset(format, large, 'out', createContext());
  for (const { chunks, stream } of files.filter(({ stream }) => stream)) {
    const pieces = [];
    stream((bytes) => pieces.push(Buffer.from(bytes)));
    expect(Buffer.concat(pieces).equals(Buffer.concat(chunks))).toBe(true);
  }
  expect(written('json', through(format, large))[0].bytes.equals(written('json', large)[0].bytes)).toBe(true);
});

describe('other kinds of cell', () => {
  it.each([...WITH_MARKS, ...GMSH, ...VTK, 'su2'])('%s keeps a mixed mesh, and each cell its value', (format) => {
    const mesh = boxes([3, 2, 1], 'mixed', 1);
    const values = Float64Array.from(mesh.cells.kinds, (_, c) => (format === 'su2' ? 0 : c));
    const data = { ...meshOnly({ mesh }), cellFields: new Map([['c', { width: 1, values, tensor: false }]]) };
    const rows = ({ mesh, cellFields }) => [
      mesh.cells.map((cell, c) => `${cell} ${cellFields.c?.[c] ?? 0}`).sort(),
      mesh.facets.map(String).sort(),
    ];
    expect(rows(plain(through(format, data)))).toEqual(rows(plain(data)));
  });

  it.each(ELEMENT_KINDS.filter(({ dim }) => dim > 1))(
    'a $name survives, or is reduced or split with a warning',
    ({ name, nodes, linear }) => {
      const random = seededRandom(nodes);
      const points = Array.from({ length: nodes }, () => [random(), random(), random()]);
      const data = meshOnly({ mesh: mixedMesh(points, [[name, ...points.keys()]]) });
      for (const format of [...COMPLETE, 'su2', 'freefem']) {
        const context = createContext();
        const { cells } = through(format, data, context).mesh;
        if (codes(context).includes('cells-split')) expect(cells.kinds.length).toBeGreaterThan(1);
        else if (codes(context).includes('quadratic-reduced')) expect(ELEMENT_KINDS[cells.kinds[0]].name).toBe(linear);
        else if (!codes(context).includes('cells-turned')) expect(cells, format).toEqual(data.mesh.cells);
      }
    },
  );

  it.each([...COMPLETE, 'csv'])('%s holds a cloud of points', (format) => {
    const { mesh, fields } = sampleDataset(2);
    const cloud = { ...meshOnly({ mesh: { ...mixedMesh([[0, 0]], []), points: mesh.points } }), fields };
    expect(plain(through(format, cloud))).toEqual(plain(cloud));
  });
});
