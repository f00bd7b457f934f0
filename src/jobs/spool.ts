// Large files in and out. Node's own calls for a whole file stop at 2 GiB.
import { closeSync, fstatSync, fsyncSync, openSync, readSync, rmSync } from 'node:fs';
import { writeAll } from '../operations/output-files.js';
import { byteCount } from '../operations/answer.js';
import type { Reply } from './tasks.js';

/** Answers from this size on wait for their clients on disk. Sixty-four smaller ones hold at most 64 MiB. */
export const SPOOL_BYTES = 2 ** 20;
const READ_BYTES = 2 ** 30;

export function writeChunks(path: string, chunks: Uint8Array[], { flush = false } = {}): void {
  const descriptor = openSync(path, 'w');
  try {
    for (const chunk of chunks) writeAll(descriptor, chunk);
    if (flush) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function readWhole(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafeSlow(fstatSync(descriptor).size);
    let length = 0;
    for (let read = 1; read > 0 && length < bytes.length; length += read)
      read = readSync(descriptor, bytes, length, Math.min(READ_BYTES, bytes.length - length), length);
    return bytes.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Puts the body of a large answer at `path`. It stays in memory if the disk does not take it. */
export function spooled({ headers: given, chunks }: Required<Reply>, path: string): Reply {
  const headers = { ...given, 'content-length': `${byteCount(chunks)}` };
  if (byteCount(chunks) < SPOOL_BYTES) return { headers, chunks };
  try {
    writeChunks(path, chunks);
    return { headers };
  } catch {
    rmSync(path, { force: true });
    return { headers, chunks };
  }
}
