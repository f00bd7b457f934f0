import { LibraryThread } from '../io/thread-call.js';
import { loadModule, zlib } from '../io/unwrap.js';
import type { XzBlock } from './xz-thread.js';

export interface Compressor {
  /** The most that it can shrink data by, which bounds what a file may announce. */
  ratio: number;
  /** Gives nothing, or another number of bytes, where the block is damaged. */
  inflate(packed: Uint8Array, size: number): Uint8Array | undefined;
}

interface Lz4 {
  decompressBlock(packed: Uint8Array, out: Uint8Array, from: number, length: number, at: number): number;
}

function inflateZlib(packed: Uint8Array, size: number): Uint8Array | undefined {
  try {
    return zlib().inflateSync(packed, { maxOutputLength: size, chunkSize: Math.min(size + 64, 1 << 22) });
  } catch {
    return undefined;
  }
}

function inflateLz4(packed: Uint8Array, size: number): Uint8Array | undefined {
  const out = new Uint8Array(size);
  return (loadModule('lz4js') as Lz4).decompressBlock(packed, out, 0, packed.length, 0) === size ? out : undefined;
}

const xzThread = new LibraryThread<XzBlock, Uint8Array>('formats/vtk/xz-thread');

function inflateXz(packed: Uint8Array, size: number): Uint8Array | undefined {
  // A view would be sent with all of its buffer.
  const reply = xzThread.call({ packed: new Uint8Array(packed), size });
  return 'answer' in reply ? reply.answer : undefined;
}

export const COMPRESSORS = new Map<string, Compressor>([
  ['vtkZLibDataCompressor', { ratio: 1040, inflate: inflateZlib }],
  ['vtkLZ4DataCompressor', { ratio: 256, inflate: inflateLz4 }],
  ['vtkLZMADataCompressor', { ratio: 7100, inflate: inflateXz }],
]);
