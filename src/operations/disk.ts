// Meshes on disk, for the CLI and the library.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { companionNames, formatOfFileName, OUTPUT_FORMATS, splitFileName, type OutputFile } from '../formats/index.js';
import { zlib } from '../formats/io/unwrap.js';
import type { Team } from '../runtime/tasks.js';
import type { PendingFile } from './output-files.js';
import { readFileOn } from './threads/read-file.js';

export const STANDARD_STREAM = '-';

const REASONS = new Map([
  ['ENOENT', 'there is no such file'],
  ['EISDIR', 'it is a directory'],
  ['EACCES', 'permission is denied'],
  ['ERR_FS_FILE_TOO_LARGE', 'it is larger than 2 GiB; a binary format or gzip would make it smaller'],
]);

export function readBytes(path: string, team: Team): Uint8Array {
  try {
    return path === STANDARD_STREAM ? readFileSync(0) : readFileOn(team, path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError('unreadable-file', `Cannot read ${path}: ${REASONS.get(code) ?? message}.`);
  }
}

/** The path of a file that another names, which may have been gzipped since. Devices and pipes do not count. */
export function linkedPath(from: string, reference: string): string | undefined {
  const path = resolve(dirname(from), reference.replaceAll('\\', '/'));
  return [path, `${path}.gz`].find((each) => existsSync(each) && statSync(each).isFile());
}

/** A mesh file and those beside it that belong to it, as a .node does to an .ele. */
export const withCompanions = (paths: string[]): string[] => [
  ...new Set([...paths, ...companionNames(paths[0]).filter((path) => existsSync(path))]),
];

export function formatOfPath(path: string): string {
  const format = formatOfFileName(path)?.name;
  if (format) return format;
  const advice = `Use a known extension, or name the format: ${OUTPUT_FORMATS.join(', ')}.`;
  throw new InputError('unknown-format', `The name ${path} tells no format that can be written. ${advice}`);
}

/** Places a format's files: the main one at `path`, the others beside it. All are compressed if it ends in .gz. */
export function placeFiles(path: string, write: (baseName: string) => OutputFile[]): PendingFile[] {
  const { base, gzip } = splitFileName(basename(path));
  const files = write(base);
  // Of a .node and an .ele, either may be the one that was named.
  const main = files.find(({ name }) => name + gzip === basename(path)) ?? files[0];
  return files.map((file) => ({
    path: file === main ? path : join(dirname(path), file.name + gzip),
    chunks: gzip ? [zlib().gzipSync(Buffer.concat(file.chunks))] : (file.stream ?? file.chunks),
  }));
}
