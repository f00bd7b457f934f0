// Files that name others. Nothing here touches a disk: the caller says which files there are.
import { InputError } from '../errors.js';
import { quote } from '../words.js';
import type { InputFile } from './format.js';

/** Uploads have no folders, so only the last part of a path counts. */
export const lastPartOf = (path: string): string => path.replace(/^.*[/\\]/s, '');

/** The file that a reference means, which may have been gzipped since. */
export function namedAmong<T extends { name: string }>(files: T[], reference: string): T | undefined {
  const wanted = lastPartOf(reference);
  return [wanted, `${wanted}.gz`].flatMap((name) => files.filter((file) => lastPartOf(file.name) === name))[0];
}

export function linkedFile({ linked }: InputFile, reference: string): Uint8Array {
  const bytes = linked?.(reference);
  if (bytes) return bytes;
  const advice = 'It must lie where this file says or, over HTTP, come as another part of the same kind';
  throw new InputError('missing-file', `it names the file ${quote(reference)}, which is missing. ${advice}`);
}
