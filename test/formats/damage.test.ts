import { deflateSync, gzipSync } from 'node:zlib';
import { encode as encodePng } from 'fast-png';
import jpeg from 'jpeg-js';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { InputError } from '../../src/errors.js';
import { formatNamed, OUTPUT_FORMATS, readFieldFile } from '../../src/formats/index.js';
import { seededRandom } from '../support/random.js';
import { file, plain, read, readBack, refusal, sampleDataset, written } from './support.js';
import { vtuWith } from './vtu-builder.js';

const data = sampleDataset(2);
const pixels = { width: 5, height: 4, data: new Uint8Array(80).map((_, k) => 37 * k) };
const SAMPLES = [
  ...OUTPUT_FORMATS.map((format) => [format, written(format, data), formatNamed(format).fieldsOnly]),
  ['zlib in vtu', [file('a.vtu', vtuWith({ compressed: true, appended: 'raw' }))]],
  ['png', [file('a.png', encodePng(pixels))]],
  ['jpeg', [file('a.jpg', jpeg.encode(pixels).data)]],
];
const WORDS = [
  '-1',
  '0',
  '1',
  '3',
  '99999999',
  '2147483647',
  '1e308',
  '1e999',
  '0.5',
  'nan',
  '\n',
  '"',
  '<',
  '[[',
  '$',
  '',
];

function mutate(bytes, random) {
  const pick = (count) => Math.floor(random() * count);
  const at = pick(bytes.length);
  const splice = (length, middle) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(middle), bytes.subarray(at + length)]);
  const numbers = [...bytes.toString('latin1').matchAll(/\d+/g)];
  const replaceNumber = ({ index, 0: old } = { index: 0, 0: '' }) =>
    Buffer.concat([
      bytes.subarray(0, index),
      Buffer.from(WORDS[pick(WORDS.length)]),
      bytes.subarray(index + old.length),
    ]);
  return [
    () => bytes.subarray(0, at),
    () => splice(1, [pick(256)]),
    () =>
      splice(
        4,
        [
          [255, 255, 255, 127],
          [255, 255, 255, 255],
          [0, 0, 0, 0],
        ][pick(3)],
      ),
    () => splice(pick(40), []),
    () => splice(0, bytes.subarray(pick(bytes.length)).subarray(0, 60)),
    () => replaceNumber(numbers[pick(numbers.length)]),
    () => replaceNumber(numbers[pick(Math.min(12, numbers.length))]),
  ][pick(7)]();
}

it.each(SAMPLES)('mutations of %s give a result or an InputError', (format, files, fieldsOnly) => {
  const random = seededRandom(files[0].bytes.length);
  let refused = 0;
  for (let round = 0; round < Number(process.env.ANISOMESH_MUTATIONS ?? 200); round++) {
    // Each failure in an HDF5 file restarts its thread, so that gets few.
    const target = format === 'xdmf' ? Number(round < 3) : round % files.length;
    const damaged = files.with(target, file(files[target].name, mutate(mutate(files[target].bytes, random), random)));
    const context = createContext({ limits: { maxInputCells: 10_000 } });
    try {
      if (fieldsOnly) readFieldFile(damaged[0], data.mesh, context);
      else written('json', readBack(damaged, context));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(20);
});

it.each(
  // These have neither counts nor an end, so a cut between two lines does not show.
  SAMPLES.filter(([format]) => !['csv', 'obj', 'abaqus'].includes(format)),
)('%s cut off is refused, with the place', (format, files, fieldsOnly) => {
  const cut = files.with(0, file(files[0].name, files[0].bytes.subarray(0, 0.37 * files[0].bytes.length)));
  const work = () => (fieldsOnly ? readFieldFile(cut[0], data.mesh, createContext()) : readBack(cut));
  expect(refusal(work)).toMatch(/line \d+|offset \d+|of \d+ bytes|has \d+ (entries|vertices)/);
});

describe('refusals', () => {
  const gmsh = '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n';
  it.each([
    [
      'a.mesh',
      'Dimension 2\nVertices\n2000000000\n0 0 0',
      /^truncated-file: "a.mesh": line 3 \(Vertices\): 2000000000 entries/,
    ],
    ['a.mesh', 'Dimension 2\nVertices 1\n0 0 0\n1 1 0\nEnd', /line 4.*count too low/],
    ['a.mesh', 'Dimension 2\nVertices 1\n0,5 0 0\nEnd', /line 3.*"0,5".*decimal point/],
    ['a.mesh', 'Dimension 2\nVertices 1\n0 nan 0\nEnd', /^not-finite.*y of point 0/],
    ['a.mesh', 'Dimension 2\nVertices 1\n0 0 0\nTriangles 1\n0 1 1 0\nEnd', /^index-out-of-range.*line 5.*from 1 to 1/],
    ['a.sol', 'Dimension 2\nSolAtVertices 1 1 1 5\nEnd', /^not-a-mesh/],
    ['a.msh', `${gmsh}$Nodes\n999999999\n`, /^truncated-file.*line 5/],
    [
      'a.msh',
      `${gmsh}$Nodes\n1\n1 0 0 0\n$EndNodes\n$Elements\n1\n1 1 0 1 2\n$EndElements`,
      /line 10.*node 2 is not listed/,
    ],
    ['a.msh', gmsh.replace('2.2', '4'), /^unsupported-version/],
    ['a.su2', 'NDIME= 2\nNPOIN= 2000000000\n', /^truncated-file.*line 2/],
    ['a.su2', 'NZONE= 2\nNDIME= 2\n', /^truncated-file.*NELEM/],
    ...['mesh', 'msh', 'vtu', 'vtk', 'su2', 'json', 'node', 'xdmf', 'exo', 'inp', 'ugrid', 'stl', 'obj', 'ply'].map(
      (extension) => [`a.${extension}`, 'Not Found', /^not-a-mesh.*starts with "Not Found"/],
    ),
    [
      'a.vtk',
      '# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 700000000 float\n',
      /^truncated-file.*line 5/,
    ],
    ['a.vtk', '# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\n', /^unsupported-content/],
    ['a.vtu', '<!DOCTYPE VTKFile [<!ENTITY a "b">]>\n<VTKFile>&a;</VTKFile>', /line 1.*entities/],
    ['a.vtu', `<VTKFile>${'<a>'.repeat(1e5)}`, /nested more than/],
    ['a.ugrid', '2000000000 0 0 1 0 0 0\n0 0 0\n', /^truncated-file.*line 1/],
    [
      'a.ply',
      'ply\nformat ascii 1.0\nelement vertex 2000000000\nproperty float x\nend_header\n',
      /^truncated-file.*line 6/,
    ],
    ['a.stl', `${'\0'.repeat(80)}\x7f\x7f\x7f\x7f`, /^truncated-file.*offset 84/],
    [
      'a.stl',
      `solid\nfacet normal 0 0 1 outer loop ${'vertex 0 nan 0 '.repeat(3)} endloop endfacet\nendsolid`,
      /^not-finite.*corner 0/,
    ],
    ['a.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2', /^truncated-file.*line 4/],
    ['a.inp', '*NODE\n1,0,0\n*ELEMENT, TYPE=CPS3\n1,1,1', /^truncated-file.*line 4/],
    ['a.inp', '*NODE\n1,,2\n', /line 2.*empty/],
    ['a.inp', '*NODE\n1,0,0\n*NGEN\n1,9', /^unsupported-content.*line 3/],
    ['a.inp', '*INCLUDE, INPUT=nodes.inp\n', /^missing-file/],
    ['a.json', '['.repeat(1e5), /nested more than/],
    ['a.ele', '1 3 0\n1 1 2 3\n', /^missing-file/],
    ['a.bin', '\x00\xff\x13 what is this', /^unknown-format/],
    ['a.mesh', ' \n', /^empty-file/],
  ])('%s, case %#', (name, text, expected) => {
    expect(refusal(() => read(name, text))).toMatch(expected);
  });

  it('data that inflates past the limit', () => {
    const context = createContext({ limits: { maxInflatedBytes: 60 } });
    for (const bytes of [
      gzipSync(Buffer.alloc(1e6, 32)),
      vtuWith({ compressed: true }),
      written('npz', data)[0].bytes,
    ]) {
      expect(refusal(() => read('a', bytes, context))).toMatch(/^inflated-too-large/);
    }
    const bomb = vtuWith({ compressed: true, deflate: () => deflateSync(Buffer.alloc(1e6)) });
    expect(refusal(() => read('a.vtu', bomb))).toMatch(/block 0 does not inflate/);
  });

  it('but a flood of oddities is only cut short', () => {
    const views = Array.from({ length: 500 }, (_, n) => `$NodeData\n1\n"v${n}"\n0\n3\n0\n1\n0\n$EndNodeData\n`);
    const context = createContext();
    read('a.msh', written('msh', data)[0].bytes + views.join(''), context);
    expect([context.warnings.length, context.warnings.at(-1).code]).toEqual([101, 'more-warnings']);
  });

  it('more cells than the limit', () => {
    for (const files of [written('vtu', data), written('json', data), SAMPLES.at(-2)[1], SAMPLES.at(-1)[1]]) {
      expect(refusal(() => readBack(files, createContext({ limits: { maxInputCells: 7 } })))).toMatch(
        /^too-many-cells/,
      );
    }
  });
});

describe('text as people save it', () => {
  const SAVED = {
    'a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    tabs: (text) => text.replace(/(\d) (?=[-\d])/g, '$1\t '),
    'blank lines and trailing blanks': (text) => `\n${text.replaceAll('\n', ' \n\n')}`,
    'no final line end': (text) => text.trimEnd(),
    "Fortran's exponents": (text) => text.replace(/(\d\.\d{5,})(?=[\s,\]])/g, '$1D+00'),
  };
  const TEXTS = [
    'json',
    'mesh',
    'msh',
    'msh2',
    'vtu-ascii',
    'vtk',
    'su2',
    'freefem',
    'node',
    'csv',
    'abaqus',
    'ugrid',
    'stl',
    'obj',
    'ply',
  ];

  it.each(Object.keys(SAVED))('%s', (way) => {
    for (const format of TEXTS) {
      const files = written(format, data).filter(({ name }) => !/\.(dat|mapbc)$/.test(name));
      const saved = files.map(({ name, bytes }) =>
        file(name.toUpperCase().replace('.SOL', '.sol'), SAVED[way](bytes.toString())),
      );
      expect(plain(readBack(saved)), format).toEqual(plain(readBack(files)));
    }
  });

  it.each(['msh', 'su2', 'vtu-ascii', 'json'])('Latin-1 names in %s', (format) => {
    const named = { ...data, mesh: { ...data.mesh, facetTagNames: new Map([[1, 'entrée']]) } };
    const [{ name, bytes }] = written(format, named);
    const context = createContext();
    expect(read(name, Buffer.from(bytes.toString(), 'latin1'), context).mesh.facetTagNames).toEqual({ 1: 'entrée' });
    expect(context.warnings[0].code).toBe('latin1-assumed');
  });
});
