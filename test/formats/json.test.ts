import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { decodeRequest, encodeDataset, parseBody, serialiseJson, serialiseNpz } from '../../src/formats/index.js';
import { boxes } from '../support/mixed.js';
import { meshOnly, plain, refusal, sampleDataset } from './support.js';
import { SQUARE } from './vtu-builder.js';

const fromObject = (request) => decodeRequest(request, createContext());
const fromBytes = (bytes) => fromObject(parseBody(Buffer.from(bytes), createContext()));
const fromText = (request) => fromBytes(JSON.stringify(request));
const withMesh = (members) => ({ mesh: { ...SQUARE, ...members } });
const withField = (u) => ({ mesh: SQUARE, fields: { u } });

describe.each([
  ['an object', fromObject],
  ['text', fromText],
])('a request as %s', (_, decode) => {
  it('may be flat, and may be an answer', () => {
    const mesh = { points: SQUARE.points.flat(), cells: SQUARE.cells.flat() };
    const { input, options } = decode({
      mesh,
      fields: { v: [1, 2, 3, 4, 5, 6, 7, 8] },
      report: {},
      target: SQUARE,
      options: { periodic: [[1, 2]] },
    });
    expect(plain(input)).toMatchObject({
      mesh: SQUARE,
      fields: {
        v: [
          [1, 2],
          [3, 4],
          [5, 6],
          [7, 8],
        ],
      },
    });
    expect([input.target, options]).toEqual([input.mesh, { periodic: [[1, 2]] }]);
  });

  it('takes full matrices as tensors', () => {
    const { width, tensor, values } = decode(
      withField(
        Array(4).fill([
          [1, 2],
          [2, 3],
        ]),
      ),
    ).input.fields.get('u');
    expect([width, tensor, ...values.subarray(9)]).toEqual([3, true, 1, 2, 3]);
  });

  it('takes four indices in a plane as a quadrilateral, also with round-off in z', () => {
    const { mesh } = decode({
      mesh: { points: SQUARE.points.map(([x, y]) => [x, y, 2 + x * 4e-16]), cells: [[0, 1, 2, 3]] },
    }).input;
    expect([mesh.dim, mesh.planeZ, ...mesh.cells.kinds]).toEqual([2, 2, 2]);
  });

  it.each([
    [[], /^invalid-request: the request is an array/],
    [{}, /^invalid-request: mesh is missing/],
    [{ mesh: SQUARE, feilds: {} }, /^unknown-member.*did you mean "fields"/],
    [withMesh({ triangles: [] }), /^unknown-member.*did you mean "cells"/],
    [
      withMesh({
        cells: [
          [1, 2, 3],
          [1, 3, 4],
        ],
      }),
      /^index-out-of-range.*cell 1 uses point 4.*start at 1/,
    ],
    [withMesh({ facets: [[0, -1]] }), /^index-out-of-range.*facet 0/],
    [
      withMesh({
        cells: [
          [0, 1, 2],
          [0, 1.5, 2],
        ],
      }),
      /mesh.cells\[1\]\[1\] is 1.5/,
    ],
    [
      withMesh({
        cells: [
          [0, 1, 2],
          [0, 1],
        ],
      }),
      /^invalid-element.*cells\[1\] has 2/,
    ],
    [withMesh({ cells: [0, 1, 2, 3] }), /^invalid-element.*4 indices/],
    [withMesh({ cellKinds: 'triangel' }), /did you mean "triangle"/],
    [withMesh({ cellTags: [1] }), /cellTags has 1 entries.*2 cells/],
    [withMesh({ cellTags: [1, 2 ** 31] }), /cellTags\[1\] is 2147483648/],
    [withMesh({ facetTagNames: { wall: 1 } }), /tag numbers to names/],
    [withMesh({ corners: [4] }), /^index-out-of-range.*corners/],
    [
      withMesh({
        points: [
          [0, 0],
          [1, 0, 0],
        ],
      }),
      /points\[1\] has 3 numbers/,
    ],
    [
      withMesh({
        points: [
          [0, 0],
          [1, '2'],
        ],
      }),
      /points\[1\]\[1\] is the text "2"/,
    ],
    [{ mesh: { points: [0, 0, 1, 0, 0, 1] } }, /dimension must be given/],
    [withField([1, 2, 3]), /^field-length.*"u".*3 entries.*4 vertices/],
    [withMesh({ points: SQUARE.points.with(2, [1, NaN]) }), /^not-finite.*2/],
    [withField([[1], [1], [1, 2], [1]]), /^field-width.*\[2\]/],
    [
      withField(
        Array(4).fill([
          [1, 2],
          [0, 3],
        ]),
      ),
      /^not-symmetric.*\[0\]/,
    ],
    [{ ...withField([1, 2, 3, 4]), fieldKinds: { u: 'tensor' } }, /^field-width/],
  ])('is refused with the place: case %#', (request, expected) => {
    expect(refusal(() => decode(request))).toMatch(expected);
  });
});

it.each([
  ['{"mesh": {"points": [[0, NaN]]}}', /^not-finite.*line 1, offset 25/],
  ['{"mesh": {"points": [[0, 1e999]]}}', /^not-finite.*point 0/],
  ['{"mesh": {},\n}', /^invalid-json.*line 2/],
  ['{"mesh": {}, "mesh": {}}', /appears twice/],
  ['{"mesh": {}} x', /^invalid-json/],
])('the text %j is refused', (text, expected) => {
  expect(refusal(() => fromBytes(text))).toMatch(expected);
});

it('every form of an answer is a request for the same dataset', () => {
  for (const data of [sampleDataset(2), sampleDataset(3), meshOnly({ mesh: boxes([2, 2, 1], 'mixed', 2) })]) {
    const [nested, flat, rows] = ['nested', 'flat', 'rows'].map((form) => encodeDataset(data, data.mesh, form));
    expect(JSON.parse(Buffer.concat(serialiseJson(rows)).toString())).toEqual(nested);
    const bodies = [serialiseJson(flat), serialiseNpz(flat), serialiseNpz({ ...rows, report: { warnings: [] } })];
    for (const { input } of [
      fromObject(nested),
      fromObject(flat),
      ...bodies.map((body) => fromBytes(Buffer.concat(body))),
    ]) {
      expect(input).toEqual(data);
    }
  }
});

it('the serialiser writes typed arrays and Maps, and never a NaN', () => {
  const value = { a: Int8Array.of(-1, 1), b: new Map([['"', [null, true]]]), c: undefined, d: new Float64Array(0) };
  expect(Buffer.concat(serialiseJson(value)).toString()).toBe('{"a":[-1,1],"b":{"\\"":[null,true]},"d":[]}\n');
  expect(() => serialiseJson({ a: { b: Float64Array.of(1, NaN) } })).toThrow('NaN at /a/b/1');
  expect(() => serialiseJson({ a: [Infinity] })).toThrow('Infinity');
});
