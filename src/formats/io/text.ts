import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';

export const asBuffer = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

export const latin1 = (bytes: Uint8Array, from: number, to: number): string =>
  asBuffer(bytes).toString('latin1', from, to);

/** The start of a file, to tell its format by. */
export const headOf = (bytes: Uint8Array): string => latin1(bytes, 0, 16_384);

/** The same without leading blanks, and without comments that start with `mark`. */
export const headWithoutComments = (bytes: Uint8Array, mark: string): string =>
  headOf(bytes)
    .replace(new RegExp(`${mark}.*`, 'g'), '')
    .trimStart();

export function quoteAll(names: Iterable<string>): string {
  const all = [...names];
  return (
    all
      .slice(0, 12)
      .map((name) => quote(name))
      .join(', ') + (all.length > 12 ? ` and ${all.length - 12} more` : '')
  );
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Names and other free text: UTF-8, or else Latin-1. */
export function decodeText(bytes: Uint8Array, context: Context): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    context.warn('latin1-assumed', 'Some names are not UTF-8, and were read as Latin-1.');
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
