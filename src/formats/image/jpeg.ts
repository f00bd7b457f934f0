import type * as Jpeg from 'jpeg-js';
import { Cursor } from '../io/cursor.js';
import { asBuffer, latin1 } from '../io/text.js';
import { loadModule } from '../io/unwrap.js';
import { luma, type Raster } from './raster.js';

export const isJpeg = (bytes: Uint8Array): boolean => latin1(bytes, 0, 3) === '\xff\xd8\xff';

/** Walks the segments before the pixels, for the size and the orientation that a camera noted. */
function readHeader(bytes: Uint8Array): { width: number; height: number; orientation: number } {
  const cursor = Object.assign(new Cursor(bytes), { at: 2 });
  let orientation = 1;
  for (;;) {
    while (bytes[cursor.at] === 0xff) cursor.at++;
    const [marker, high, low] = cursor.take(3);
    const data = cursor.take(256 * high + low - 2);
    if (marker === 0xe1 && latin1(data, 0, 4) === 'Exif') orientation = exifOrientation(data.subarray(6));
    if (marker < 0xc0 || marker > 0xcf || [0xc4, 0xc8, 0xcc].includes(marker)) continue;
    return { height: 256 * data[1] + data[2], width: 256 * data[3] + data[4], orientation };
  }
}

function exifOrientation(tiff: Uint8Array): number {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const littleEndian = tiff[0] === 0x49;
  const short = (at: number): number => (at + 2 <= tiff.length ? view.getUint16(at, littleEndian) : 0);
  const directory = short(littleEndian ? 4 : 6);
  for (let entry = 0, at = directory + 2; entry < short(directory); entry++, at += 12) {
    if (short(at) === 0x112 && short(at + 8) >= 1 && short(at + 8) <= 8) return short(at + 8);
  }
  return 1;
}

/** The picture as a viewer shows it. */
export function decodeJpeg(bytes: Uint8Array, checkSize: (width: number, height: number) => void): Raster {
  const header = readHeader(bytes);
  checkSize(header.width, header.height);
  if (!asBuffer(bytes).includes('\xff\xd9', 0, 'latin1')) {
    throw Object.assign(new Cursor(bytes), { at: bytes.length }).cutOff('the end of the image');
  }
  const megapixels = (header.width * header.height) / 1e6;
  const settings = { useTArray: true, formatAsRGBA: false, tolerantDecoding: true } as const;
  const image = (loadModule('jpeg-js') as typeof Jpeg).decode(bytes, {
    ...settings,
    maxResolutionInMP: megapixels + 0.001,
    maxMemoryUsageInMB: 16 + 64 * megapixels,
  });
  const turned = header.orientation > 4;
  const [mirrorX, mirrorY] = [[2, 3, 7, 8].includes(header.orientation), [3, 4, 6, 7].includes(header.orientation)];
  const [width, height] = turned ? [image.height, image.width] : [image.width, image.height];
  const grey = new Float64Array(width * height).map((_, pixel) => {
    const [x, y] = turned ? [Math.floor(pixel / width), pixel % width] : [pixel % width, Math.floor(pixel / width)];
    const at = 3 * ((mirrorY ? image.height - 1 - y : y) * image.width + (mirrorX ? image.width - 1 - x : x));
    return luma(image.data[at], image.data[at + 1], image.data[at + 2]);
  });
  return { width, height, grey };
}
