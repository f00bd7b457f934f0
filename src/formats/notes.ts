import type { Fields } from '../mesh/mesh.js';
import type { MeshDraft } from './draft.js';
import { asLabels, isIntegral } from './fields.js';
import { FIELD_SETS, type FieldSet } from './format.js';
import { asBuffer, latin1 } from './io/text.js';
import type { Part } from './parts.js';

/**
 * What a format has no place for can go into comments that other programs skip. A note is one line,
 * `anisomesh` and then a JSON array in ASCII: ["tag", dimension, number, name], for one.
 */
export type Note = (string | number)[];

const LONGEST_NOTE = 1 << 24;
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
      if (at - start < LONGEST_NOTE) notes.push(JSON.parse(latin1(bytes, start, at)) as Note);
    } catch {
      continue;
    }
  }
  return notes;
}

export const isInt32 = (value: unknown): value is number => typeof value === 'number' && value === (value | 0);

/** The names of tags, and the groups of them. */
export const tagNotes = (parts: Pick<Part, 'dim' | 'names' | 'groups'>[]): Note[] =>
  parts.flatMap(({ dim, names, groups }) => [
    ...[...names].map(([tag, name]) => ['tag', dim, tag, name]),
    ...groups.map(({ number = '', name = '', tags }) => ['group', dim, number, name, ...tags]),
  ]);

export function applyTagNotes(notes: Note[], { names, groups }: MeshDraft): void {
  for (const [topic, dim, number, name, ...tags] of notes) {
    if (!isInt32(dim) || typeof name !== 'string') continue;
    if (topic === 'tag' && isInt32(number)) names[dim]?.set(number, name);
    if (topic !== 'group' || !tags.every(isInt32)) continue;
    groups[dim]?.push({ ...(name && { name }), ...(isInt32(number) && { number }), tags: Int32Array.from(tags) });
  }
}

/** For formats that have only one type of number: which fields are labels. */
export const labelNotes = (set: FieldSet): Note[] =>
  FIELD_SETS.flatMap((member) =>
    [...set[member]].flatMap(([name, { integer }]) => (integer ? [['labels', member, name]] : [])),
  );

/** For formats that take integers of 32 bits. Larger labels go as doubles, which hold them exactly. */
export function wideLabelNotes(fields: Fields, cellFields: Fields): Note[] {
  const wide = (all: Fields): Fields =>
    new Map([...all].filter(([, { integer, values }]) => integer && !isIntegral(values)));
  return labelNotes({ fields: wide(fields), cellFields: wide(cellFields) });
}

export function applyLabelNotes<T extends FieldSet>(notes: Note[], set: T): T {
  for (const [topic, member, name] of notes) {
    const fields = topic === 'labels' && (member === 'fields' || member === 'cellFields') ? set[member] : undefined;
    const field = fields?.get(String(name));
    if (field) fields?.set(String(name), asLabels(field));
  }
  return set;
}
