// Between sets of elements, as files list them, and groups of tags, as a mesh holds them.
import { quote } from '../words.js';
import type { GroupLabel, TagGroup } from './mesh.js';
import { distinctTags } from './sizes.js';

export interface ElementSet extends GroupLabel {
  members: Int32Array;
}

/** One list of elements as a mesh describes it. */
export interface Tagging {
  tags: Int32Array;
  names?: Map<number, string>;
  groups?: TagGroup[];
}

/**
 * Gives one tag to the elements that are in the same sets. It is the number of the smallest of those sets, which says
 * most ("inlet" rather than "all walls"), unless other elements have that tag already. Elements in no set get 0. A set
 * without a number gets a free one. There are no `groups` where tags and names say it all.
 */
export function tagsFromSets(count: number, sets: ElementSet[]): Tagging & { names: Map<number, string> } {
  const { classOf, setsOf } = membershipClasses(count, sets);
  const taken = new Set(sets.map(({ number }) => number));
  let lastFree = 0;
  const freeTag = (): number => {
    while (taken.has(++lastFree));
    return lastFree;
  };
  const numbers = sets.map(({ number }) => number ?? freeTag());
  const classes = distinctTags(classOf).sort((a, b) => setsOf[a].length - setsOf[b].length);
  const tagOfClass = new Int32Array(setsOf.length),
    tagsOfSet = sets.map((): number[] => []);
  const names = new Map<number, string>(),
    given = new Set<number>();
  for (const each of classes) {
    const bySize = setsOf[each].toSorted((a, b) => sets[a].members.length - sets[b].members.length);
    const wanted = bySize.length > 0 ? numbers[bySize[0]] : 0;
    const tag = (tagOfClass[each] = given.has(wanted) ? freeTag() : wanted);
    given.add(tag);
    const name = (tag === wanted ? bySize.slice(0, 1) : bySize).flatMap((set) => sets[set].name ?? []).join('+');
    if (name) names.set(tag, name);
    for (const set of bySize) tagsOfSet[set].push(tag);
  }
  const tags = classOf.map((each) => tagOfClass[each]);
  if (tagsOfSet.every((own, set) => own.every((tag) => tag === numbers[set]))) {
    sets.forEach(({ name }, set) => name !== undefined && names.set(numbers[set], name));
    return { tags, names };
  }
  const groups = sets.map(({ name }, set) => ({
    ...(name !== undefined && { name }),
    number: numbers[set],
    tags: Int32Array.from(tagsOfSet[set]).sort(),
  }));
  return { tags, names, groups };
}

/** Partition refinement: elements share a class if they are in the same sets. Class 0 is in none. */
function membershipClasses(count: number, sets: ElementSet[]): { classOf: Int32Array; setsOf: number[][] } {
  const classOf = new Int32Array(count),
    setsOf: number[][] = [[]];
  sets.forEach(({ members }, set) => {
    const refined = new Map<number, number>();
    for (const element of members) {
      const old = classOf[element];
      if (setsOf[old].at(-1) === set) continue;
      if (!refined.has(old)) refined.set(old, setsOf.push([...setsOf[old], set]) - 1);
      classOf[element] = refined.get(old)!;
    }
  });
  return { classOf, setsOf };
}

/** What a format with overlapping groups writes: each group, then each tag that is in none, all with their own number. */
export function allGroups({ tags, names, groups = [] }: Tagging): (TagGroup & { number: number })[] {
  const grouped = new Set(groups.flatMap((group) => [...group.tags]));
  const groupNames = new Set(groups.map(({ name }) => name));
  // A tag that is named for itself, not after the groups that it lies in, is a group too.
  const hasOwnName = (tag: number): boolean =>
    names?.has(tag) === true &&
    !groupNames.has(names.get(tag)) &&
    names
      .get(tag)!
      .split('+')
      .some((part) => !groupNames.has(part));
  const plain = distinctTags(tags)
    .filter((tag) => !grouped.has(tag) || hasOwnName(tag))
    .map((tag) => ({ ...(names?.has(tag) && { name: names.get(tag) }), number: tag, tags: Int32Array.of(tag) }));
  const all = [...groups, ...plain];
  const used = new Set<number>();
  let highest = all.reduce((most, { number = 0 }) => Math.max(most, number), 0);
  return all.map((group) => {
    const number = group.number === undefined || used.has(group.number) ? ++highest : group.number;
    used.add(number);
    return { ...group, number };
  });
}

/** The elements of a group, rising. */
export function membersOfGroup(tags: Int32Array, group: TagGroup): Int32Array {
  const own = new Set(group.tags);
  return tags.map((_, element) => element).filter((element) => own.has(tags[element]));
}

/** A group as a message calls it. */
export const labelOf = ({ name, number }: GroupLabel): string => quote(name ?? number);
