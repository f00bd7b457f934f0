import {
  accessSync,
  closeSync,
  constants,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';

export interface PendingFile {
  path: string;
  /** The whole content, or what gives it piece by piece. */
  chunks: Uint8Array[] | ((sink: (bytes: Uint8Array) => void) => void);
}

/** The same for every name of one file, links included. */
export function identity(path: string): string {
  const status = statSync(path, { bigint: true, throwIfNoEntry: false });
  return status?.isFile() ? `${status.dev}:${status.ino}` : resolve(path);
}

/** Refuses a path that cannot be written, so that it is known before the work is done. */
export function checkWritable(path: string): void {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status?.isDirectory() || /[/\\]$/.test(path)) throw new Error('it is a directory');
    accessSync(status ? path : dirname(path), constants.W_OK);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'its directory does not exist' : message;
    throw new InputError('unwritable-file', `Cannot write ${path}: ${reason}.`);
  }
}

/** Writes all of `bytes`, also to a pipe that takes them a little at a time. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at, Math.min(bytes.length - at, 2 ** 30));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function writeChunks(path: string, flags: string, chunks: PendingFile['chunks'], mode?: number): void {
  const descriptor = openSync(path, flags, mode);
  try {
    if (typeof chunks === 'function') chunks((bytes) => writeAll(descriptor, bytes));
    else for (const chunk of chunks) writeAll(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes under other names first, and renames once all are whole: a failure leaves the old files as they were. */
export function writeTogether(files: PendingFile[]): void {
  for (const { path } of files) checkWritable(path);
  const renames: [draft: string, path: string][] = [];
  try {
    for (const { path, chunks } of files) {
      const status = statSync(path, { throwIfNoEntry: false });
      if (status && (!status.isFile() || /^\/dev\/(std|fd\/)/.test(path))) {
        // A device, a pipe or an open stream cannot be replaced.
        writeChunks(path, 'a', chunks);
        continue;
      }
      const target = status ? realpathSync(path) : path;
      const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.${renames.length}.tmp`);
      renames.push([draft, target]);
      rmSync(draft, { force: true });
      writeChunks(draft, 'wx', chunks, status?.mode);
    }
    for (const [draft, path] of renames) renameSync(draft, path);
  } catch (error) {
    for (const [draft] of renames) rmSync(draft, { force: true });
    throw error;
  }
}
