import { describe, expect, it } from 'vitest';
import { nodePlaces } from '../../src/formats/node-order.js';
import { KIND } from '../../src/mesh/elements.js';
import { tetrahedronVolume } from '../../src/mesh/simplex.js';
import { createContext } from '../../src/runtime/context.js';
import { mixedMesh } from '../support/mixed.js';
import { codes, file, meshOnly, plain, read, readBack, readRequest, refusal, written } from './support.js';
import { SQUARE, vtuWith } from './vtu-builder.js';

/** Its first triangle faces away from the second. */
const PRISM = [
  [0, 0, 0],
  [0, 1, 0],
  [1, 0, 0],
  [0, 0, 1],
  [0, 1, 1],
  [1, 0, 1],
];
const withFurtherNodes = (name, corners) =>
  nodePlaces(KIND[name]).map((amid) =>
    [0, 1, 2].map((axis) => amid.reduce((sum, c) => sum + corners[c][axis], 0) / amid.length),
  );
const prism = (name, corners = PRISM) => {
  const points = withFurtherNodes(name, corners);
  return meshOnly({ mesh: mixedMesh(points, [[name, ...points.keys()]]) });
};
const facesInward = ({ points }, [a, b, c, d]) => tetrahedronVolume(points, a, b, c, d) > 0;

describe.each(['prism', 'prism15', 'prism18'])('a %s', (name) => {
  it.each(['msh2', 'mesh'])('is written to %s with its first triangle facing inward', (format) => {
    const data = prism(name);
    const [, nodes] = /(?:^1 \d+ 2 0 1|Prisms\n1\n) ?((?:\d+ ){4})/m.exec(written(format, data)[0].bytes.toString());
    expect(
      facesInward(
        data.mesh,
        nodes.split(' ').map((node) => node - 1),
      ),
    ).toBe(true);
  });

  it('that VTK numbered the other way round is turned', () => {
    const context = createContext();
    const { mesh } = plain(
      readBack(
        written(
          'vtu',
          prism(
            name,
            [0, 2, 1, 3, 5, 4].map((k) => PRISM[k]),
          ),
        ),
        context,
      ),
    );
    expect(mesh.cells[0].map((v) => mesh.points[v])).toEqual(withFurtherNodes(name, PRISM));
    expect(codes(context)).toEqual(['cells-turned']);
  });
});

describe('Medit orderings', () => {
  const ordering = 'TrianglesP2Ordering 6\n2 0 0\n1 1 0\n0 2 0\n0 1 1\n0 0 2\n1 0 1\n';
  const [head, cell] = [
    'Dimension 2\nVertices 6\n0 0 0\n1 0 0\n0 1 0\n.5 0 0\n.5 .5 0\n0 .5 0\n',
    'TrianglesP2 1\n1 4 2 5 3 6 0\n',
  ];

  it('are obeyed, before or after their cells', () => {
    for (const body of [ordering + cell, cell + ordering])
      expect(read('a.mesh', `${head}${body}End`).mesh.cells).toEqual([[0, 1, 2, 3, 4, 5]]);
    expect(refusal(() => read('a.mesh', `${head}${ordering.replace('1 1 0', '2 0 0')}${cell}End`))).toMatch(
      /each node/,
    );
  });

  it('give a hexahedron all its nodes', () => {
    const places = Array.from({ length: 27 }, (_, k) => [k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9)]);
    const rows = (tail) => places.map((place) => place.join(' ') + tail).join('\n');
    const text = `Dimension 3\nVertices 27\n${rows(' 0')}\nHexahedraQ2Ordering 27\n${rows('')}\nHexahedraQ2 1\n${places.map((_, k) => k + 1).join(' ')} 0\nEnd`;
    const nodes = read('a.mesh', text).mesh.cells[0].map((v) => places[v]);
    expect([nodes[6], nodes]).toEqual([[2, 2, 2], withFurtherNodes('hexahedron27', nodes)]);
  });
});

describe('Triangle and TetGen', () => {
  it('quadratic faces and edges keep their markers', () => {
    const points = withFurtherNodes('tetrahedron10', [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]);
    const data = readBack([
      file('a.node', `10 3 0 0\n${points.map((point, v) => [v + 1, ...point].join(' ')).join('\n')}`),
      file('a.ele', '1 10 0\n1 1 2 3 4 10 8 5 6 9 7\n'),
      file('a.face', '1 1\n1 1 2 3 6 7 5 42\n'),
      file('a.edge', '2 1\n1 1 2 5 3\n2 1 3 7 0\n'),
    ]);
    expect(plain(data).mesh).toMatchObject({ facetTags: [42], edges: [[0, 1]], edgeTags: [3] });
    expect(plain(readBack(written('node', data)))).toEqual(plain(data));
  });

  it('the holes and regions of a .poly file are kept', () => {
    const text = '3 2 0 0\n1 0 0\n2 4 0\n3 0 4\n1 1\n1 1 2 1\n1\n1 1 1\n2\n1 3 .5 7 -1\n2 .5 3 8\n';
    const { mesh } = readBack([file('a.poly', text)]);
    expect([mesh.holes, mesh.regions]).toEqual([
      [[1, 1]],
      [
        [3, 0.5, 7],
        [0.5, 3, 8],
      ],
    ]);
  });
});

describe('VTK', () => {
  const array = (name, type, values, width = 1) =>
    `<DataArray Name="${name}" type="${type}" NumberOfComponents="${width}" format="ascii">${values.flat().join(' ')}</DataArray>`;
  const list = (tag, cells, more = '') =>
    `<${tag}>${array('connectivity', 'Int32', cells)}${array(
      'offsets',
      'Int32',
      cells.map((_, c) => cells.slice(0, c + 1).flat().length),
    )}${more}</${tag}>`;
  const pointsOf = (points) =>
    `<Points>${array(
      'Points',
      'Float32',
      points.map((p) => [...p, 0]),
      3,
    )}</Points>`;
  const piece = (points, cells, u, cellData = '') =>
    `<Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}">${pointsOf(points)}
    ${list(
      'Cells',
      cells,
      array(
        'types',
        'UInt8',
        cells.map(({ length }) => 2 * length - 1),
      ),
    )}
    <PointData>${array('u', 'Float64', u)}</PointData><CellData>${cellData}</CellData></Piece>`;
  const xml = (type, body) => `<VTKFile type="${type}"><${type}>${body}</${type}></VTKFile>`;
  const [a, b, c, d] = SQUARE.points;
  const lower = piece([a, b, c], [[0, 1, 2]], [1, 2, 3]);
  const upper = piece([c, d, a], [[2, 0, 1]], [3, 4, 1]);
  const whole = { mesh: SQUARE, fields: { u: [1, 2, 3, 4] } };

  it('pieces share their points, and lose their ghosts', () => {
    expect(read('a', xml('UnstructuredGrid', lower + upper))).toMatchObject(whole);
    const ghostly = (flags) => piece(SQUARE.points, SQUARE.cells, [1, 2, 3, 4], array('vtkGhostType', 'UInt8', flags));
    const found = read('a', xml('UnstructuredGrid', ghostly([0, 1]) + ghostly([1, 0])));
    expect([found.mesh.cells, found.fields, found.cellFields]).toEqual([SQUARE.cells, whole.fields, {}]);
  });

  it('a crack that runs through two pieces stays open', () => {
    const half = (x, values) =>
      piece(
        [
          [0, 0],
          [x, 0],
          [0, 1],
          [0, 0],
          [x, 0],
          [0, -1],
        ],
        [
          [0, 1, 2],
          [3, 5, 4],
        ],
        values,
      );
    const { mesh, fields } = read(
      'a',
      xml('UnstructuredGrid', half(1, [1, 1, 1, -1, -1, -1]) + half(-1, [1, 1, 1, -1, -1, -1])),
    );
    expect([mesh.points.length, mesh.cells.map((cell) => cell.map((v) => fields.u[v]).join())]).toEqual([
      8,
      ['1,1,1', '-1,-1,-1', '1,1,1', '-1,-1,-1'],
    ]);
  });

  it('a .pvtu finds its pieces among the parts of a request, and nowhere else', () => {
    const index = (second) =>
      file('a.pvtu', xml('PUnstructuredGrid', `<Piece Source="run/0.vtu"/><Piece Source="${second}"/>`));
    const pieces = [lower, upper].map((each, n) => file(`${n}.vtu`, xml('UnstructuredGrid', each)));
    expect(plain(readRequest([...pieces, index('1.vtu')]))).toMatchObject(whole);
    expect(plain(readRequest([file('a.json', JSON.stringify(SQUARE))], [...pieces, index('1.vtu')])).fields).toEqual(
      whole.fields,
    );
    expect(refusal(() => readRequest([index(import.meta.filename), ...pieces]))).toMatch(/^missing-file/);
  });

  it('polygonal data, with a pentagon that is not convex', () => {
    const points = [
      [0, 0],
      [2, 0],
      [2, 2],
      [1, 0.5],
      [0, 2],
    ];
    for (const corners of [
      [0, 1, 2, 3, 4],
      [4, 3, 2, 1, 0],
    ]) {
      const body = `<Piece NumberOfPoints="5" NumberOfVerts="1" NumberOfLines="1" NumberOfPolys="1">${pointsOf(points)}
      ${list('Polys', [corners])}${list('Lines', [[0, 1]])}${list('Verts', [[3]])}<CellData>${array('tag', 'Int32', [9, 8, 7])}</CellData></Piece>`;
      const { mesh } = read('a', xml('PolyData', body));
      const areas = mesh.cells
        .map((cell) => cell.map((v) => points[v]))
        .map(([p, q, r]) => ((q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])) / 2);
      expect(
        areas.filter((area) => area > 0 === (corners[0] === 0)).reduce((sum, area) => sum + Math.abs(area), 0),
      ).toBe(2.5);
      expect(mesh).toMatchObject({ cellTags: [7, 7, 7], facetTags: [8], pointGroups: [{ number: 9, vertices: [3] }] });
    }
  });

  it('a file of lines with one array of whole numbers holds the markers of facets', () => {
    const lines = piece(
      SQUARE.points,
      [
        [0, 1],
        [1, 2],
      ],
      [0, 0, 0, 0],
      array('f', 'Float64', [3, 5]),
    );
    expect(read('a', xml('UnstructuredGrid', lines)).mesh.facetTags).toEqual([3, 5]);
  });

  it('bytes as colours, bits and edge flags', () => {
    const text = `# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 1 1 0 0 1 0\nPOLYGONS 2 8\n3 0 1 2\n3 0 2 3
      CELL_DATA 2\nCOLOR_SCALARS tag 1\n0.00392157 0.00784314\nPOINT_DATA 4\nEDGE_FLAGS e unsigned_char\n1 1 0 1\nFIELD f 1\nb 1 4 bit\n0 1 1 0\n`;
    expect(read('a', text)).toMatchObject({
      mesh: { cellTags: [1, 2] },
      fields: { e: [1, 1, 0, 1], b: [0, 1, 1, 0] },
      fieldKinds: { b: 'integer' },
    });
  });

  it('LZ4, and zlib with more bytes than the tuples need', () => {
    // One sequence of nothing but literals.
    const lz4 = (bytes) =>
      Buffer.concat([Buffer.from(bytes.length < 15 ? [bytes.length << 4] : [0xf0, bytes.length - 15]), bytes]);
    const packed = vtuWith({ compressed: true, deflate: lz4 }).toString().replace('vtkZLib', 'vtkLZ4');
    const surplus = vtuWith({ compressed: true }).toString().replace('NumberOfCells="2"', 'NumberOfCells="1"');
    expect([read('a', packed).mesh.cells, read('a', surplus).mesh.cells]).toEqual([SQUARE.cells, [SQUARE.cells[0]]]);
  });
});
