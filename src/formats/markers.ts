// For formats that label elements by a word and not by a number: SU2's markers, STL's solids and OBJ's groups.
import type { Context } from '../runtime/context.js';
import type { MeshDraft } from './draft.js';
import { allowedName } from './losses.js';
import { isInt32, type Note } from './notes.js';

/** A tag without a name goes by its number. Notes keep what the markers' names and order do not tell. */
export function nameMarkers(
  tags: number[],
  names: Map<number, string> | undefined,
  forbidden: RegExp,
  context: Context,
): { markers: string[]; notes: Note[] } {
  const used = new Set(tags.filter((tag) => !names?.has(tag)).map(String));
  const notes: Note[] = [];
  let needed = tags.some((tag, place) => tag !== place + 1);
  const markers = tags.map((tag) => {
    const name = names?.get(tag);
    if (name === undefined) return String(tag);
    let marker = allowedName(name, forbidden, context);
    while (used.has(marker)) marker += `_${tag}`;
    used.add(marker);
    notes.push(['marker', marker, tag, name]);
    needed ||= marker !== name || /^-?\d+$/.test(name);
    return marker;
  });
  return { markers, notes: needed ? notes : [] };
}

/**
 * The elements of a dimension come tagged with their place in `markers`. Markers become the tags 1, 2, ... in their
 * order, but one that is a number is that tag, and has no name. An empty one is 0.
 */
export function numberMarkers(draft: MeshDraft, dim: number, markers: string[], notes: Note[]): void {
  const known = new Map<unknown, { tag: number; name?: string }>([['', { tag: 0 }]]);
  for (const marker of markers) if (String(Number(marker) | 0) === marker) known.set(marker, { tag: Number(marker) });
  for (const [topic, marker, tag, name] of notes) {
    if (topic === 'marker' && isInt32(tag) && typeof name === 'string') known.set(marker, { tag, name });
  }
  const taken = new Set([...known.values()].map(({ tag }) => tag));
  let next = 1;
  const numbers = markers.map((marker) => {
    while (taken.has(next)) next++;
    const entry = known.get(marker) ?? { tag: next++, name: marker };
    known.set(marker, entry);
    if (entry.name) draft.names[dim].set(entry.tag, entry.name);
    return entry.tag;
  });
  const { tags, count } = draft.lists[dim];
  for (let e = 0; e < count; e++) tags[e] = numbers[tags[e]] ?? 0;
}
