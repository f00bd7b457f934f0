import { InputError } from '../errors.js';
import { quote } from '../words.js';
import { distinctTags } from './sizes.js';

/** A tag as a caller gives it: by number or by name. */
export type TagName = number | string;

/** The tags that an option names. Refuses one that is not among `tags`. */
export function tagsNamed(
  option: string,
  given: TagName[],
  tags: Int32Array,
  names: Map<number, string> = new Map(),
): number[] {
  const known = given.length > 0 ? distinctTags(tags) : [];
  return given.map((tag) => {
    const found = known.find((one) => names.get(one) === tag) ?? known.find((one) => String(one) === String(tag));
    if (found !== undefined) return found;
    const list = known.slice(0, 20).map((one) => (names.has(one) ? `${one} (${quote(names.get(one))})` : one));
    throw new InputError(
      'unknown-tag',
      `Option \`${option}\` names tag ${quote(tag)}, but the mesh has only these: ${list.join(', ')}.`,
    );
  });
}
