import { existsSync } from 'node:fs';
import { InputError } from '../errors.js';
import { formatOfFileName } from '../formats/index.js';
import { linkedPath, readBytes, STANDARD_STREAM, withCompanions } from '../operations/disk.js';
import type { Operation } from '../operations/operation.js';
import type { OptionTexts } from '../operations/option-text.js';
import { fieldFileOptions, type FilePart, type RequestParts } from '../operations/parts.js';
import type { Team } from '../runtime/tasks.js';

/** The role of a file that another input names. */
export const LINKED = 'linked';

/** A bare word is a field even if a directory or a program has that name. `./word` is a file. */
const namesFile = (text: string): boolean =>
  text === STANDARD_STREAM || formatOfFileName(text) !== undefined || (/[./\\]/.test(text) && existsSync(text));

/** The request that a command line describes. `paths` are the files of each role. `onRead` learns each file's size. */
export function partsOf(
  operation: Operation,
  paths: Record<string, string[]>,
  typed: OptionTexts,
  team: Team,
  onRead: (bytes: number) => void,
): RequestParts {
  const part = (role: string, name: string): FilePart => ({
    role,
    name,
    read() {
      const bytes = readBytes(name, team);
      onRead(bytes.length);
      return bytes;
    },
    linked(reference) {
      const path = linkedPath(name, reference);
      if (path === undefined) return undefined;
      // It joins the inputs, which no result may overwrite unasked.
      files.push(part(LINKED, path));
      return files.at(-1)!.read();
    },
  });
  const files: FilePart[] = Object.entries(paths).flatMap(([role, given]) =>
    (role === 'solution' || given.length === 0 ? given : withCompanions(given)).map((path) => part(role, path)),
  );
  const texts: OptionTexts = [];
  for (const [name, text] of typed) {
    if (fieldFileOptions(operation).includes(name) && namesFile(text)) files.push(part(name, text));
    else texts.push([name, text]);
  }
  if (files.filter(({ name }) => name === STANDARD_STREAM).length > 1) {
    throw new InputError('invalid-option', 'Only one file can come from standard input.');
  }
  return { files, texts };
}
