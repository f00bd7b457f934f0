// Files written out here from each format's description, in forms that our own writers never produce.
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { companionNames, readFieldFile } from '../../src/formats/index.js';
import { decodeBase64 } from '../../src/formats/vtk/base64.js';
import { codes, file, plain, read, readBack, refusal, written } from './support.js';
import { SQUARE, vtuWith } from './vtu-builder.js';

const square = readBack([file('a.json', JSON.stringify(SQUARE))]);
const solution = (name, content, context = createContext()) =>
  plain({ ...square, ...readFieldFile(file(name, content), square.mesh, context) });

describe('Medit', () => {
  function binary(version, littleEndian) {
    const view = new DataView(new ArrayBuffer(1000));
    let at = 0;
    const put = (type, size) => (value) =>
      void view[`set${type}`]((at += size) - size, type === 'BigInt64' ? BigInt(value) : value, littleEndian);
    const [short, long] = [put('Int32', 4), put('BigInt64', 8)];
    const [int, position, real] = [
      version > 3 ? long : short,
      version > 2 ? long : short,
      version > 1 ? put('Float64', 8) : put('Float32', 4),
    ];
    const section = (code, body) => {
      short(code);
      const start = at;
      position(0);
      body();
      const end = at;
      at = start;
      position(end);
      at = end;
    };
    [1, version].forEach(short);
    section(3, () => short(2));
    section(4, () => [int(4), SQUARE.points.map((p) => [p.forEach(real), int(0)])]);
    section(200, () => int(7));
    section(6, () => [2, 1, 2, 3, -4, 1, 3, 4, 5].forEach(int));
    section(62, () => [int(4), short(1), short(1), [1, 2, 3, 0.5].forEach(real)]);
    short(54);
    position(0);
    return view.buffer.slice(0, at);
  }

  it.each([1, 2, 3, 4])('binary version %i, in both byte orders', (version) => {
    for (const littleEndian of [true, false]) {
      expect(read('a', binary(version, littleEndian))).toMatchObject({
        mesh: { ...SQUARE, cellTags: [-4, 5] },
        fields: { field1: [1, 2, 3, 0.5] },
      });
    }
  });

  it('any letter case and order, comments, and sections of other programs', () => {
    const context = createContext();
    const text = `# a square\nmeshversionformatted 1 DIMENSION\n2\nGeometry\n"a.msh"\nTriangles 2 # two\n1 2 3 0\n1 3 4 0.0
      Normals 1\n0 1\nvertices 4 0 0 0 1 0 0 1 1 0 0 1 0\nEND`;
    expect(read('a', text, context).mesh).toMatchObject(SQUARE);
    expect(context.warnings).toEqual([{ code: 'not-read', message: expect.stringContaining('"Normals"') }]);
  });

  it('several fields in a solution that ends in keywords of a solver', () => {
    const { fields, fieldKinds } = solution(
      'a.sol',
      `Dimension 2 SolAtVertices 4\n3 1 2 4\n${'9 1 2 5 6 6 7\n'.repeat(4)} Time\n0.5E+000\n`,
    );
    expect([fields.field1[3], fields.field2[3], fields.field3[3], fieldKinds]).toEqual([
      9,
      [1, 2],
      [5, 6, 7],
      undefined,
    ]);
    expect(refusal(() => solution('a.sol', 'Dimension 2 SolAtVertices 1 1 1 5 End'))).toMatch(
      /^field-length.*1 entries.*4 vertices/,
    );
  });

  it('a tensor in space on a plane mesh', () => {
    const context = createContext();
    const { fields } = solution('a.sol', `Dimension 3 SolAtVertices 4 1 3 ${'1 2 3 4 5 6\n'.repeat(4)}End`, context);
    expect([fields.field1[0], fields.field1_z[0], codes(context)]).toEqual([[1, 2, 3], [4, 5, 6], ['tensor-reduced']]);
  });
});

describe('Gmsh', () => {
  const nodes =
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n9000000000 0 1 0\n5 0 0 0\n70 1 1 0\n6 1 0 0\n$EndNodes\n';
  const cells = (first, second) => `1 2 2 ${first} 8 5 6 70\n2 2 2 ${second} 9 5 70 9000000000\n`;

  it('sparse node numbers, in any order, with data', () => {
    const view = (on, rows) =>
      `$${on}Data\n1\n"a b"\n1\n0\n3\n0\n1\n${rows.length}\n${rows.join('\n')}\n$End${on}Data\n`;
    const views = view('Node', ['70 3', '6 2', '5 1', '9000000000 4']) + view('Element', ['2 20', '1 10']);
    const expected = { fields: { 'a b': [1, 2, 3, 4] }, cellFields: { 'a b': [10, 20] } };
    expect(read('a', `${nodes}$Elements\n2\n${cells(4, 0)}$EndElements\n${views}`)).toMatchObject({
      mesh: { ...SQUARE, cellTags: [4, 0] },
      ...expected,
    });
    expect(solution('a', `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${views}`)).toMatchObject(expected);
  });

  it('without groups, the entities are the tags', () => {
    expect(read('a', `${nodes}$Elements\n2\n${cells(0, 0)}$EndElements`).mesh.cellTags).toEqual([8, 9]);
  });

  it('an element in two groups is one element', () => {
    const context = createContext();
    const { mesh } = read('a', `${nodes}$Elements\n3\n${cells(1, 1)}3 2 2 2 8 5 6 70\n$EndElements`, context);
    expect([mesh.cells, mesh.cellTags, codes(context)]).toEqual([SQUARE.cells, [2, 1], []]);
    expect(mesh.cellGroups).toEqual([
      { number: 1, tags: [1, 2] },
      { number: 2, tags: [2] },
    ]);
  });
});

describe('VTK', () => {
  it.each([undefined, 'raw', 'base64'])('XML with appended data: %s', (appended) => {
    for (let bits = 0; bits < 8; bits++) {
      const bytes = vtuWith({ appended, compressed: bits & 1, wide: bits & 2, bigEndian: bits & 4 });
      expect(read('a', bytes)).toMatchObject({ mesh: SQUARE, fields: { 'a > b': [1, 2, 3, 4.5] } });
    }
  });

  it('long base64 with line breaks, and padding inside', () => {
    const bytes = Buffer.from(new Uint8Array(200_000).map((_, k) => (k * k) >> 3));
    for (const cut of [0, 4, 49_148, 49_151, 100_000]) {
      const text = `\n  ${bytes.subarray(0, cut).toString('base64')}${bytes.subarray(cut).toString('base64')}\n`;
      for (const laidOut of [text, text.trim(), text.replace(/.{75}/g, '$&\r\n')]) {
        expect(bytes.equals(decodeBase64(Buffer.from(laidOut), 4))).toBe(true);
      }
    }
  });

  const head = (kind) =>
    `# vtk DataFile Version 2.0\nASCII art\nascii\ndataset ${kind}\nPOINTS 4 float\n0 0 0 1 0 0 1 1 0 0 1 0\n`;

  it('legacy polygons, strips, lines and attributes', () => {
    const text = `${head('POLYDATA')}TRIANGLE_STRIPS 1 5\n4 1 2 0 3\nLINES 1 4\n3 0 1 2\nCELL_DATA 2\nSCALARS Label int\nLOOKUP_TABLE default\n4 9
      POINT_DATA 4\nTENSORS t%20t double\n${'1 2 0 2 3 0 0 0 0\n'.repeat(4)}VECTORS v float\n${'1 2 0\n'.repeat(4)}`;
    const { mesh, fields } = read('a', text);
    expect(mesh).toMatchObject({
      cells: [
        [1, 2, 0],
        [0, 2, 3],
      ],
      cellTags: [9, 9],
      facets: [
        [0, 1],
        [1, 2],
      ],
      facetTags: [4, 4],
    });
    expect([fields['t t'][0], fields.v[0]]).toEqual([
      [1, 2, 3],
      [1, 2],
    ]);
  });

  it('pixels and Lagrange cells', () => {
    const text = `${head('UNSTRUCTURED_GRID')}CELLS 2 9\n4 0 1 3 2\n3 0 1 2\nCELL_TYPES 2\n8 69\n`;
    expect(read('a', text).mesh.cells).toEqual([
      [0, 1, 2, 3],
      [0, 1, 2],
    ]);
  });
});

describe('SU2', () => {
  const sections = [
    'NMARK= 2\nMARKER_TAG= far field\nMARKER_ELEMS=1\n3 0 1\nMARKER_TAG = 1\nMARKER_ELEMS= 1\n3 1 2\n',
    '% cells\nnelem = 2\n5 0 1 2 0\n5 0 2 3\n',
    'NPOIN= 4 4\n0 0 0\n1 0\n1 1 2 2\n0 1 % last\n',
    'NDIME=2\n',
  ];

  it.each([0, 1, 2, 3])('sections in any order: %i', (first) => {
    const { mesh } = read('a', [...sections.slice(first), ...sections.slice(0, first)].join(''));
    expect(mesh).toMatchObject({ ...SQUARE, facetTags: [2, 1], facetTagNames: { 2: 'farfield' } });
  });

  it('a marker gets a name that a configuration can use', () => {
    const data = readBack([file('a', sections.join(''))]);
    data.mesh.facetTagNames.set(2, 'far field');
    const files = written('su2', data);
    expect(files[0].bytes.toString()).toContain('MARKER_TAG= far_field\n');
    expect(readBack(files).mesh.facetTagNames).toEqual(data.mesh.facetTagNames);
  });

  it('a binary restart with junk after its names is written back clean', () => {
    const restart = (fill) => {
      const names = ['x', 'y', 'Mach'].map((name) => Buffer.from(`${name}\0`.padEnd(33, fill), 'latin1'));
      const values = Float64Array.from(SQUARE.points.flatMap((p, v) => [...p, v / 3]));
      return Buffer.concat([
        Buffer.from(Int32Array.of(535532, 3, 4, 0, 0).buffer),
        ...names,
        Buffer.from(values.buffer),
      ]);
    };
    const fields = readFieldFile(
      file('a', Buffer.concat([restart('\xe0'), Buffer.alloc(68)])),
      square.mesh,
      createContext(),
    );
    expect([...fields.fields.keys()]).toEqual(['Mach']);
    expect(written('su2-restart', { ...square, ...fields })[0].bytes).toEqual(restart('\0'));
  });

  it('a text restart, with its rows in any order and the solver’s lines after them', () => {
    const text =
      '"PointID"\t"x"\t"y"\t"Mach"\n1\t1\t0\t6\t\n0\t0\t0\t5\t\n2\t1\t1\t7\t\n3\t0\t1\t8\t\nEXT_ITER= 10\nAOA= 2.5\n';
    expect(solution('a.dat', text).fields).toEqual({ Mach: [5, 6, 7, 8] });
  });
});

describe('Triangle', () => {
  const node = file('a.1.node', '# points\n4 2 1 1\n0 0 0 .5 1\n1 1 0 .6 1\n2 1 1 .7 0\n3 0 1 .8 0\n');
  const ele = file('a.1.ele', '2 3 1\n0 0 1 2 4.0\n1 0 2 3 5\n# Generated\n');

  it('numbers from 0, attributes, regions, and a list of all edges', () => {
    const edge = file('a.1.edge', '5 1\n0 0 1 1\n1 1 2 2\n2 2 0 0\n3 2 3 1\n4 3 0 1\n');
    expect(plain(readBack([ele, node, edge]))).toMatchObject({
      mesh: { ...SQUARE, cellTags: [4, 5], facetTags: [1, 2, 1, 1] },
      fields: { field1: [0.5, 0.6, 0.7, 0.8] },
    });
    expect(companionNames('dir/a.1.ele')).toContain('dir/a.1.node');
  });

  it('a .poly file alone gives points and segments', () => {
    expect(read('a.poly', `${node.bytes}1 1\n0 0 1 7\n0\n`).mesh).toMatchObject({
      cells: [],
      facets: [[0, 1]],
      facetTags: [7],
    });
  });
});

describe('CSV', () => {
  const rows = (line) => SQUARE.points.map(([x, y], v) => line(x, y, v + 0.5)).join('\n');
  const comma = (value) => String(value).replace('.', ',');

  it.each([
    `x,y,u\n${rows((...row) => row.join(', '))}`,
    `sep=;\nResults 2024\n;;\nX;Y;u;\n${rows((...row) => `${row.map(comma).join(';')};`)}\n;;;\n`,
    `"u","Points:0","Points:1"\n${rows((x, y, u) => `"${comma(u)}","${x}","${y}"`)}`,
    `# x y u\n${rows((...row) => `  ${row.join('   ')} # row`)}`,
    `x\ty\tu\n${rows((...row) => row.map(comma).join('\t'))}`,
    `,x,y,label,u\n${rows((x, y, u) => `${u - 0.5},${x},${y},"a, b",${u}`)}`,
  ])('layout %#', (text) => {
    const expected = { u: [0.5, 1.5, 2.5, 3.5] };
    const { mesh, fields } = read('a.csv', text);
    expect([mesh.points, fields, solution('upload', text).fields]).toEqual([SQUARE.points, expected, expected]);
  });

  it('one column, with or without a header, and FreeFEM’s arrays', () => {
    expect(solution('a.csv', 'u\n0,5\n1\n2\n3,5').fields).toEqual({ u: [0.5, 1, 2, 3.5] });
    expect(solution('a.csv', 'heat flux\n1\n1,5\n2\n3').fields).toEqual({ 'heat flux': [1, 1.5, 2, 3] });
    expect(solution('a.txt', '4\n3\n2\n1\n').fields).toEqual({ field1: [4, 3, 2, 1] });
    expect(solution('a.txt', '4\t\n\t1\t2\t3\t4\n').fields).toEqual({ field1: [1, 2, 3, 4] });
  });

  it('components in any order, and a column left empty', () => {
    expect(read('a.csv', 'v:1,x,,y,v:0\n2,0,,0,1\n').fields).toEqual({ v: [[1, 2]] });
  });

  it('warns where the points are not those of the mesh', () => {
    const context = createContext();
    solution('a.csv', `x,y,u\n${rows((x, y, u) => [x, 1.1 * y, u].join())}`, context);
    expect(codes(context)).toEqual(['points-differ']);
  });

  it.each([
    ['x;y\n1,5;2\n1.234,5;3', /line 3: column "x" is "1.234,5".*thousands/],
    ['x,y\n1,2\n3,\n', /line 3: column "y" has no value/],
    ['x,y\n1,2\n3,4,5\n', /line 3: the row has more/],
    ['x,y\n1,5,2,5\n', /line 2: the row has more/],
    ['x,y,u\n1,2,-Inf\n', /^not-finite.*line 2/],
    ['x,y,u\n1,2,3\n#N/A,2,3', /line 3.*"#N\/A"/],
    ['x,y,u\n#DIV/0!,2,3\n1,2,3', /line 2.*"#DIV\/0!"/],
    ['x y\n#N/A #N/A\n1 2', /line 2.*"#N\/A"/],
    ['x,y,u\n1,2,oops\n1,2,3', /line 3.*"u"/],
    ['a,b\n1,2\n', /columns x and y/],
  ])('refuses %j', (text, expected) => {
    expect(refusal(() => read('a.csv', text))).toMatch(expected);
  });
});
