import { randomUUID } from 'node:crypto';
import { open, readFile, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from './problem.js';

/** Waits until a file, or a directory's list of names, is on the disk. */
export async function flush(path: string, kind: 'file' | 'directory' = 'file'): Promise<void> {
  if (kind === 'directory' && process.platform === 'win32') return;
  const handle = await open(path, kind === 'file' ? 'r+' : 'r');
  await handle.sync().finally(() => handle.close());
}

export function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
  return undefined;
}

export const touch = (path: string): Promise<void> => utimes(path, new Date(), new Date());

export const writeJson = (path: string, value: unknown): Promise<void> =>
  writeFile(path, JSON.stringify(value), { flush: true });

/** Readers see the old content or the new, never a part. */
export async function replaceJson(path: string, value: unknown): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  try {
    await writeJson(draft, value);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

/** Undefined if there is no such file. */
export async function readJson<Value>(path: string): Promise<Value | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8')) as Value;
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/**
 * Puts a directory in place with all its files at once. Of several processes that try, exactly one succeeds, since a
 * directory with files in it cannot be renamed over, nor can a file. False also if the parent of `path` is gone.
 */
export async function publish(draft: string, path: string): Promise<boolean> {
  await flush(draft, 'directory');
  try {
    await rename(draft, path);
    await flush(dirname(path), 'directory');
    return true;
  } catch (error) {
    if (['ENOTEMPTY', 'EEXIST', 'ENOTDIR', 'ENOENT'].includes(errorCode(error) ?? '')) return false;
    throw error;
  }
}
