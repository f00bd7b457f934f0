import xz from 'xz-decompress';
import { answerCalls } from '../io/thread-call.js';

export interface XzBlock {
  packed: Uint8Array;
  /** What it should inflate to. Decoding stops soon after that. */
  size: number;
}

async function inflate({ packed, size }: XzBlock): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of new xz.XzReadableStream(new Blob([packed]).stream())) {
    pieces.push(piece.slice());
    if ((length += piece.length) > size) break;
  }
  return Buffer.concat(pieces);
}

answerCalls(inflate);
