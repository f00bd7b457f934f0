import { asBuffer, latin1 } from '../io/text.js';

const PIECE = 1 << 16;

/** Decodes piece by piece, so that length has no limit. Padding may also stand inside, as after VTK's headers. */
export function decodeBase64(text: Uint8Array, lead: number): Uint8Array {
  const out = asBuffer(new Uint8Array(lead + Math.ceil(0.75 * text.length) + 3));
  let [filled, carried] = [lead, ''];
  for (let at = 0; at < text.length; at += PIECE) {
    const piece = carried + latin1(text, at, at + PIECE);
    // Most pieces are nothing but digits, which their decoded length shows.
    const written = piece.length % 4 === 0 ? out.write(piece, filled, 'base64') : -1;
    carried = '';
    if (written === 0.75 * piece.length) {
      filled += written;
      continue;
    }
    const runs = piece.replace(/[^\w+/=-]+/g, '').split(/=+/);
    const last = runs.pop() ?? '';
    const whole = last.length - (last.length % 4);
    for (const run of [...runs, last.slice(0, whole)]) filled += out.write(run, filled, 'base64');
    // A few more digits bring the next piece back to a multiple of 4.
    const missing = (4 - (last.length % 4)) % 4;
    carried = last.slice(whole) + latin1(text, at + PIECE, at + PIECE + missing);
    at += missing;
  }
  filled += out.write(carried, filled, 'base64');
  return out.subarray(lead, filled);
}
