import { InputError } from '../errors.js';
import { quote } from '../words.js';
import type { TagGroup } from './mesh.js';
import { distinctTags } from './sizes.js';

/** A tag as a caller gives it: by number or by name. */
export type TagName = number | string;

/** The tags that an option names. The name of a group stands for all its tags. Refuses a tag that is not among `tags`. */
export function tagsNamed(
  option: string,
  given: TagName[],
  tags: Int32Array,
  names: Map<number, string> = new Map(),
  groups: TagGroup[] = [],
): number[] {
  const known = given.length > 0 ? distinctTags(tags) : [];
  return given.flatMap((tag) => {
    const grouped = known.filter((one) => groups.some(({ name, tags: own }) => name === tag && own.includes(one)));
    if (grouped.length > 0) return grouped;
    const found = known.find((one) => names.get(one) === tag) ?? known.find((one) => String(one) === String(tag));
    if (found !== undefined) return found;
    const list = known.slice(0, 20).map((one) => (names.has(one) ? `${one} (${quote(names.get(one))})` : one));
    throw new InputError(
      'unknown-tag',
      `Option \`${option}\` names tag ${quote(tag)}, but the mesh has only these: ${list.join(', ')}.`,
    );
  });
}
