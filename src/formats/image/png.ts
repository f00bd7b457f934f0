import type * as FastPng from 'fast-png';
import { Cursor } from '../io/cursor.js';
import { latin1 } from '../io/text.js';
import { loadModule, zlib } from '../io/unwrap.js';
import { luma, type Raster } from './raster.js';

export const isPng = (bytes: Uint8Array): boolean => latin1(bytes, 0, 8) === '\x89PNG\r\n\x1a\n';

/** Samples a pixel, by colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];

/** The decoder would inflate without bounds, so it gets only the chunks that it needs, and data of a known size. */
function checkedChunks(bytes: Uint8Array, checkSize: (width: number, height: number) => void): Uint8Array {
  const cursor = Object.assign(new Cursor(bytes), { littleEndian: false, at: 8 });
  const [kept, packed] = [[bytes.subarray(0, 8)], [] as Uint8Array[]];
  let most = 0;
  for (let type = ''; type !== 'IEND';) {
    const start = cursor.at;
    const length = cursor.int();
    type = latin1(cursor.take(4), 0, 4);
    if ((type === 'IHDR') !== (start === 8)) throw cursor.error('IHDR must come first, and once');
    const data = cursor.take(length);
    cursor.advance(4);
    if (['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'].includes(type)) kept.push(bytes.subarray(start, cursor.at));
    if (type === 'IDAT') packed.push(data);
    if (type !== 'IHDR') continue;
    const header = Object.assign(new Cursor(data), { littleEndian: false });
    const [width, height] = [header.int(), header.int()];
    checkSize(width, height);
    most = height * (4 + Math.ceil((width * CHANNELS[data[9]] * data[8]) / 8));
  }
  if (
    zlib().inflateSync(Buffer.concat(packed), { maxOutputLength: most + 16 }).length <
    most - 3 * new DataView(bytes.buffer, bytes.byteOffset).getInt32(20)
  ) {
    throw cursor.error('there are fewer pixels than the header announces', 'truncated-file');
  }
  return Buffer.concat(kept);
}

/** Transparent pixels lie on white. */
export function decodePng(bytes: Uint8Array, checkSize: (width: number, height: number) => void): Raster {
  const { decode } = loadModule('fast-png') as typeof FastPng;
  const { width, height, depth, channels, data, palette } = decode(checkedChunks(bytes, checkSize), { checkCrc: true });
  const rowBytes = Math.ceil((width * depth) / 8);
  const full = 2 ** depth - 1;
  const level = (samples: ArrayLike<number>, at: number, count: number, top: number): number => {
    const value = ((count < 3 ? samples[at] : luma(samples[at], samples[at + 1], samples[at + 2])) * 255) / top;
    const alpha = count % 2 === 0 ? samples[at + count - 1] / top : 1;
    return alpha * value + (1 - alpha) * 255;
  };
  const levels = bytes[25] === 3 ? palette?.map((colour) => level(colour, 0, colour.length, 255)) : undefined;
  const grey = new Float64Array(width * height).map((_, pixel) => {
    if (depth >= 8) return levels ? levels[data[pixel]] : level(data, pixel * channels, channels, full);
    const bit = (pixel % width) * depth;
    const sample = (data[Math.floor(pixel / width) * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & full;
    return levels ? levels[sample] : (sample * 255) / full;
  });
  return { width, height, grey };
}
