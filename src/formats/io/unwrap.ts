import { constants } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import type { Context } from '../../runtime/context.js';
import { InputError, LimitError } from '../../errors.js';
import { asBuffer } from './text.js';

/** Loads a module when a file first needs it, which keeps start-up short. */
export const loadModule = createRequire(import.meta.url);

export const zlib = (): typeof Zlib => loadModule('node:zlib') as typeof Zlib;

export const inflatedTooLarge = ({ limits }: Context): LimitError =>
  new LimitError('inflated-too-large', `the data inflates to more than the limit of ${limits.maxInflatedBytes} bytes`);

/** Takes off gzip and byte-order marks, and turns UTF-16 and UTF-32 into UTF-8. Other bytes pass unchanged. */
export function unwrap(input: Uint8Array, context: Context): Uint8Array {
  const text = toUtf8(input[0] === 0x1f && input[1] === 0x8b ? gunzip(input, context) : input);
  let start = 0;
  while (text[start] === 0xef && text[start + 1] === 0xbb && text[start + 2] === 0xbf) start += 3;
  // A plain view: Buffers and Uint8Arrays in one hot loop would make it polymorphic.
  return new Uint8Array(text.buffer, text.byteOffset + start, text.byteLength - start);
}

function gunzip(bytes: Uint8Array, context: Context): Uint8Array {
  const maxOutputLength = Math.min(context.limits.maxInflatedBytes, constants.MAX_LENGTH);
  try {
    return zlib().gunzipSync(bytes, { maxOutputLength, chunkSize: 1 << 20 });
  } catch (error) {
    if (error instanceof RangeError) throw inflatedTooLarge(context);
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR')
      throw new InputError('truncated-file', `the gzip data is cut off at offset ${bytes.length}`);
    throw new InputError('malformed-file', `the gzip data is damaged: ${message}`);
  }
}

/** Whether the first characters, in units of this size and order, are a byte-order mark or plain ASCII. */
function startsAsText(view: DataView, size: 2 | 4, littleEndian: boolean): boolean {
  if (view.byteLength < 8 * size) return false;
  const units = Array.from({ length: 8 }, (_, i) =>
    size === 2 ? view.getUint16(2 * i, littleEndian) : view.getUint32(4 * i, littleEndian),
  );
  return units[0] === 0xfeff || units.every((unit) => unit >= 9 && unit < 127);
}

function toUtf8(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (const size of [4, 2] as const) {
    const littleEndian = [true, false].find((order) => startsAsText(view, size, order));
    if (littleEndian === undefined) continue;
    if (size === 4) throw new InputError('unsupported-encoding', 'the text is UTF-32; save it as UTF-8');
    const decoder = new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be');
    const pieces: Uint8Array[] = [];
    for (let at = 0; at < bytes.length; at += 1 << 24) {
      pieces.push(Buffer.from(decoder.decode(asBuffer(bytes).subarray(at, at + (1 << 24)), { stream: true })));
    }
    return Buffer.concat(pieces);
  }
  return bytes;
}
