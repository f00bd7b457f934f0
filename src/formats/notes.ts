import { asBuffer, latin1 } from './io/text.js';

/**
 * What a format has no place for can go into comments that other programs skip. A note is one line,
 * `anisomesh` and then a JSON array in ASCII: ["tag", dimension, number, name], for one.
 */
export type Note = (string | number)[];

const MARK = 'anisomesh [';

export const formatNote = (note: Note): string =>
  `anisomesh ${JSON.stringify(note).replace(/[^ -~]|=/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`)}`;

/** The notes in a stretch of bytes. A line that only looks like one is somebody's comment. */
export function readNotes(bytes: Uint8Array): Note[] {
  const notes: Note[] = [];
  const buffer = asBuffer(bytes);
  for (let at = buffer.indexOf(MARK); at >= 0; at = buffer.indexOf(MARK, at)) {
    const start = at + MARK.length - 1;
    for (at = start; at < bytes.length && bytes[at] !== 10 && bytes[at] !== 13;) at++;
    try {
      if (at - start < 1 << 16) notes.push(JSON.parse(latin1(bytes, start, at)) as Note);
    } catch {
      continue;
    }
  }
  return notes;
}

export const isInt32 = (value: unknown): value is number => typeof value === 'number' && value === (value | 0);

export const tagNotes = (parts: { dim: number; names: Map<number, string> }[]): Note[] =>
  parts.flatMap(({ dim, names }) => [...names].map(([tag, name]) => ['tag', dim, tag, name]));

/** Fills `names`, which has a map for each dimension. */
export function applyTagNotes(notes: Note[], names: Map<number, string>[]): void {
  for (const [topic, dim, tag, name] of notes) {
    if (topic === 'tag' && isInt32(dim) && isInt32(tag) && typeof name === 'string') names[dim]?.set(tag, name);
  }
}
