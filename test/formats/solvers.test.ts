// XDMF, Exodus, Abaqus and UGRID, on files built from their specifications.
import { describe, expect, it } from 'vitest';
import { nodePlaces } from '../../src/formats/node-order.js';
import { ELEMENT_KINDS } from '../../src/mesh/elements.js';
import { createContext } from '../../src/runtime/context.js';
import { orientCells } from '../../src/mesh/orient.js';
import { boxes, mixedMesh } from '../support/mixed.js';
import {
  codes,
  file,
  groupExtents,
  meshOnly,
  plain,
  read,
  readBack,
  readRequest,
  refusal,
  sampleDataset,
  shapes,
  written,
} from './support.js';
import { SQUARE } from './vtu-builder.js';

describe.each(['xdmf', 'exodus', 'abaqus', 'ugrid', 'b8.ugrid', 'lb8.ugrid'])('%s', (format) => {
  it.each([2, 3])('keeps cells, facets, tags and names in %iD', (dim) => {
    const data = sampleDataset(dim);
    const back = readBack(written(format, data));
    for (const role of ['cell', 'facet']) expect(shapes(back, role)).toEqual(shapes(data, role));
    expect(back.mesh.facetTagNames).toEqual(data.mesh.facetTagNames);
    if (format === 'xdmf' || format === 'exodus') expect(back.fields).toEqual(data.fields);
  });

  it('keeps mixed solids', () => {
    const data = meshOnly({ mesh: orientCells(boxes([3, 2, 1], 'mixed', 1)) });
    const context = createContext();
    const back = readBack(written(format, data), context);
    for (const role of ['cell', 'facet']) expect(shapes(back, role)).toEqual(shapes(data, role));
    expect(context.warnings).toEqual([]);
  });
});

const CORNERS = {
  tetrahedron: '000 100 010 001',
  pyramid: '000 100 110 010 001',
  prism: '000 010 100 001 011 101',
  hexahedron: '000 100 110 010 001 101 111 011',
};

it.each(ELEMENT_KINDS.filter(({ dim }) => dim === 3))(
  'a $name keeps its nodes, or is reduced with a warning',
  ({ name, linear }) => {
    const corners = CORNERS[linear].split(' ');
    const places = nodePlaces(ELEMENT_KINDS.findIndex((kind) => kind.name === name));
    const points = places.map((amid) =>
      [0, 1, 2].map((axis) => amid.reduce((sum, c) => sum + Number(corners[c][axis]), 0) / amid.length),
    );
    const data = meshOnly({ mesh: mixedMesh(points, [[name, ...points.keys()]]) });
    for (const format of ['exodus', 'abaqus']) {
      const context = createContext();
      const { nodes } = readBack(written(format, data, context)).mesh.cells;
      const kept = codes(context).includes('quadratic-reduced') ? corners.length : points.length;
      expect([...nodes], format).toEqual([...points.keys()].slice(0, kept));
    }
  },
);

describe('XDMF', () => {
  const item = (shape, values, type = 'Float') =>
    `<DataItem Dimensions="${shape}" NumberType="${type}">${values.flat().join(' ')}</DataItem>`;
  const topology = (type, cells) =>
    `<Topology TopologyType="${type}">${item(`${cells.length} ${cells[0].length}`, cells, 'Int')}</Topology>`;
  const attribute = (name, centre, values, type) =>
    `<Attribute Name="${name}" Center="${centre}">${item(values.length, values, type)}</Attribute>`;
  const geometry = '<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>';
  const both = `<xi:include xpointer="xpointer(//Grid[@Name='mesh'][1]/*[self::Topology or self::Geometry])"/>`;
  const mesh = `<Grid Name="mesh">${topology('Triangle', SQUARE.cells)}<Geometry GeometryType="XY">${item('4 2', SQUARE.points)}</Geometry></Grid>`;
  const xdmf = (grids) => `<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>\n<Xdmf><Domain>${grids}</Domain></Xdmf>`;

  it('grids of tags and of time steps join the mesh', () => {
    const context = createContext();
    const steps = [0, 10].map(
      (t) =>
        `<Grid>${both}${attribute(
          'u',
          'Node',
          [1, 2, 3, 4].map((u) => u + t),
        )}</Grid>`,
    );
    const found = read(
      'a',
      xdmf(`${mesh}
      <Grid Name="walls">${geometry}${topology('PolyLine', [[1, 2]])}${attribute('walls', 'Cell', [6], 'Int')}</Grid>
      <Grid Name="steel">${geometry}${topology('Triangle', [[3, 0, 2]])}${attribute('steel', 'Cell', [9], 'Int')}</Grid>
      <Grid GridType="Collection" CollectionType="Temporal">${steps.join('')}</Grid>`),
      context,
    );
    expect(found).toMatchObject({
      mesh: { ...SQUARE, cellTags: [0, 9], facets: [[1, 2]], facetTags: [6] },
      fields: { u: [11, 12, 13, 14] },
    });
    expect(codes(context)).toEqual(['last-step']);
  });

  it('finds its HDF5 file among the parts of a request, and nowhere else', () => {
    const data = sampleDataset(2);
    const [xml, heavy] = written('xdmf', data);
    expect(plain(readRequest([heavy, xml]))).toEqual(plain(data));
    expect(readRequest(written('msh', meshOnly(data)), [heavy, xml]).fields).toEqual(data.fields);
    const elsewhere = file('a.xdmf', xml.bytes.toString().replaceAll('out.h5', import.meta.filename));
    expect(refusal(() => readRequest([elsewhere, heavy]))).toMatch(/^missing-file/);
    expect(refusal(() => readRequest([xml, file(heavy.name, heavy.bytes.subarray(0, 3000))]))).toMatch(
      /^truncated-file.*offset 3000/,
    );
    expect(refusal(() => readRequest([heavy]))).toMatch(/^not-a-mesh.*\.xdmf/);
  });
});

describe('Abaqus', () => {
  const part = `*Part, name=Plate\n*Node\n*Include, input=nodes.inp\n*Element, type=CPE4R\n7, 10, 20,\n 30, 40
** a comment\n*Elset, elset=_Picked, internal, generate\n7, 7, 1\n*Solid Section, elset=_Picked, material=Steel\n,\n*End Part\n`;
  const model = `*Heading\nTwo plates\n${part}*Assembly, name=A\n*Instance, name=Left, part=Plate\n*End Instance
*Instance, name=Right, part=plate\n2., 0., 0.\n2., 0., 0., 2., 0., 1., 90.\n*End Instance
*Nset, nset="Held nodes", instance=Left\n10, 40\n*Elset, elset=_Load_S2, internal, instance=Right\n7,
*Surface, type=ELEMENT, name=Load\n_Load_S2, S2\nLeft.7, S1\n*End Assembly\n*Step\n*End Step\n`;
  const nodes = file('nodes.inp', '10, 0., 0.\n30, 1., 1.\n20, 1., 0.\n40, 0., 1.\n');

  it('instances are placed, and sets and surfaces reach into them', () => {
    const context = createContext();
    const data = readRequest([file('a.inp', model), nodes], [], context);
    const at = (...places) => places.map((place) => place.map((x) => (x + 2).toFixed(9)).join());
    expect(groupExtents(data)).toEqual({
      'Left._Picked': at([0.5, 0.5]),
      'Right._Picked': at([1.5, 0.5]),
      Load: at([0.5, 0], [1.5, 1]),
      'Held nodes': at([0, 0], [0, 1]),
    });
    expect(context.warnings.map(({ message }) => message).join()).toMatch(/not "\*SOLIDSECTION", "\*STEP"/);
  });

  it('plane strain stays plane strain, also once the cells are split', () => {
    const data = readRequest([file('a.inp', model), nodes]);
    const split = { ...data, mesh: { ...readBack(written('freefem', data)).mesh, sections: data.mesh.sections } };
    const types = (each) =>
      written('abaqus', each)[0]
        .bytes.toString()
        .match(/(?<=TYPE=)C\w+/g);
    expect([types(data), types(split)]).toEqual([['CPE4R'], ['CPE3']]);
  });

  it('the faces of a prism and a tetrahedron have its numbers', () => {
    const text = `*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n5,1,0,1\n6,0,1,1\n7,0,0,2\n*ELEMENT,TYPE=C3D6\n1,1,2,3,4,5,6
*ELEMENT,TYPE=C3D4\n2,4,5,6,7\n*SURFACE,NAME=A\n1,S1\n1,S4\n2,S3\n`;
    expect(read('a.inp', text).mesh.facets.map((facet) => facet.toSorted().join(''))).toEqual(['012', '1245', '456']);
  });
});

describe('UGRID', () => {
  const [counts, points, integers] = [
    [4, 1, 0, 1, 0, 0, 0],
    [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
    [1, 2, 3, 5, 1, 2, 3, 4],
  ];

  it.each(['b4', 'lb8', 'r8', 'lr4', 'lb8l'])('in the layout %s, by name or by size', (suffix) => {
    const packed = (Type, values) => {
      const bytes = Buffer.from(Type.from(values, Type === BigInt64Array ? BigInt : Number).buffer);
      return suffix[0] === 'l' ? bytes : bytes[`swap${8 * Type.BYTES_PER_ELEMENT}`]();
    };
    const [Int, Real] = [
      suffix.endsWith('l') ? BigInt64Array : Int32Array,
      suffix.includes('4') ? Float32Array : Float64Array,
    ];
    const records = [packed(Int, counts), Buffer.concat([packed(Real, points), packed(Int, integers)])];
    const marked = (record) =>
      suffix.includes('r')
        ? [packed(Int32Array, [record.length]), record, packed(Int32Array, [record.length])]
        : [record];
    for (const name of [`a.${suffix}.ugrid`, 'upload']) {
      expect(read(name, Buffer.concat(records.flatMap(marked))).mesh).toMatchObject({
        cells: [[0, 1, 2, 3]],
        facetTags: [5],
      });
    }
  });

  it('faces are written facing the domain, and conditions come back', () => {
    const text = [counts, points, [1, 3, 2, ...integers.slice(3)]].map((row) => row.join(' ')).join('\n');
    const [mesh, conditions] = written('ugrid', readBack([file('a.ugrid', text), file('a.mapbc', '1\n5 4000 wing\n')]));
    expect(mesh.bytes.toString()).toMatch(/^(1 2 3|2 3 1|3 1 2)\n5$/m);
    expect(conditions.bytes.toString()).toBe('1\n5 4000 wing\n');
  });
});

describe('surfaces', () => {
  it.each(['stl', 'obj', 'ply', 'ply-binary'])(
    '%s holds a plane mesh, and the outward boundary of a volume',
    (format) => {
      const [flat, volume] = [sampleDataset(2), sampleDataset(3)];
      const back = readBack(written(format, flat));
      expect(groupExtents(back)).toEqual({ fluid: groupExtents(flat).fluid, solid: groupExtents(flat).solid });
      if (format.startsWith('ply')) expect([back.fields, back.cellFields]).toEqual([flat.fields, flat.cellFields]);
      const skin = readBack(written(format, volume));
      expect([groupExtents(skin).inlet, skin.mesh.points.length]).toEqual([groupExtents(volume).inlet, 3 * 26]);
      const { points, cells } = plain(skin).mesh;
      const cone = ([a, b, c]) =>
        [0, 1, 2].reduce(
          (sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
          0,
        ) / 6;
      expect(cells.reduce((sum, cell) => sum + cone(cell.map((v) => points[v])), 0)).toBeCloseTo(
        (1 + 0.1 * Math.sin(1)) / 27,
        9,
      );
    },
  );

  it('binary STL that starts like text has its corners joined', () => {
    const { bytes } = written('stl-binary', readBack([file('a.json', JSON.stringify(SQUARE))]))[0];
    bytes.write('solid');
    expect(read('a', bytes).mesh).toMatchObject(SQUARE);
  });

  it('OBJ with textures, normals, backward numbers and materials', () => {
    const text =
      'mtllib a.mtl\no plate\nv 0 0 0\nv 1 0 0\nv 1 1 0\nvn 0 0 1\nusemtl red\nf 1//1 2//1 3//1\nv 0 1 0\nusemtl blue\nf -4/1 -2/1 \\\n -1/1\nl 1 2 3\n';
    expect(read('a', text).mesh).toMatchObject({
      ...SQUARE,
      cellTags: [1, 2],
      cellTagNames: { 1: 'red', 2: 'blue' },
      facets: [
        [0, 1],
        [1, 2],
      ],
    });
  });
});
