import { encode } from 'fast-png';
import jpeg from 'jpeg-js';
import { expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { prepare } from '../../src/mesh/prepare.js';
import { file, read, readBack } from './support.js';

it('an image is a valid grid with a vertex a pixel and y up', () => {
  const png = encode({ width: 3, height: 2, channels: 1, data: Uint8Array.of(1, 2, 3, 4, 5, 6) });
  const { mesh, fields } = read('upload', png);
  expect([mesh.points[5], fields.grey, mesh.facetTags]).toEqual([
    [2, 1],
    [4, 5, 6, 1, 2, 3],
    [1, 1, 2, 3, 3, 4],
  ]);
  const context = createContext();
  expect(prepare(readBack([file('a.png', png)]), context).mesh.facetTags).toHaveLength(6);
  expect(context.warnings).toEqual([]);
});

it.each([
  [{ channels: 3, data: Uint8Array.of(255, 0, 0, 0, 255, 0, 0, 0, 255, 9, 9, 9) }, [29.07, 9, 76.245, 149.685]],
  [{ channels: 2, data: Uint8Array.of(0, 0, 0, 255, 7, 255, 0, 51) }, [7, 204, 255, 0]],
  [{ channels: 1, depth: 16, data: Uint16Array.of(0, 257, 514, 65535) }, [2, 255, 0, 1]],
  [{ channels: 1, depth: 1, data: Uint8Array.of(0b10000000, 0b01000000) }, [0, 255, 255, 0]],
  [
    {
      channels: 1,
      palette: [
        [5, 5, 5],
        [8, 8, 8],
      ],
      data: Uint8Array.of(0, 1, 1, 1),
    },
    [8, 8, 5, 8],
  ],
])('PNG pixels of kind %# become grey levels from 0 to 255', (pixels, expected) => {
  expect(read('a.png', encode({ width: 2, height: 2, ...pixels })).fields.grey).toEqual(
    expected.map((level) => expect.closeTo(level, 10)),
  );
});

it('a JPEG is turned as its camera noted', () => {
  // Bright in its top left corner.
  const data = new Uint8Array(16 * 8 * 4).map((_, k) => ((k >> 2) % 16 < 4 && k >> 6 < 4 ? 240 : 10));
  const stored = jpeg.encode({ width: 16, height: 8, data }, 95).data;
  const brightCorner = (orientation) => {
    const exif = Buffer.from(`ffe1001e4578696600004d4d002a000000080001011200030000000100${orientation}0000`, 'hex');
    const { mesh, fields } = read('a', Buffer.concat([stored.subarray(0, 2), exif, stored.subarray(2)]));
    const [right, top] = mesh.points.at(-1);
    return mesh.points.filter(([x, y], v) => x % right === 0 && y % top === 0 && fields.grey[v] > 200);
  };
  expect(['01', '03', '06', '08'].map(brightCorner)).toEqual([[[0, 7]], [[15, 0]], [[7, 15]], [[0, 0]]]);
});
