import type { Context } from '../../runtime/context.js';
import { KIND_DIMS, NODE_COUNTS } from '../draft.js';
import type { Source } from '../io/source.js';
import { constant, ints, reals } from '../io/table.js';
import { type Contents, kindOfType, tagByGroups } from './contents.js';
import { POINT_TYPE } from './types.js';
import { concatenate } from '../io/numbers.js';
import { elementsBy } from '../parts.js';

interface Entity {
  groups: number[];
  /** The number of the entity that this is, or is a partition of. */
  parent: number;
  /** A cut between partitions, which is no part of the model. */
  isCut: boolean;
}

/** By dimension, then by number. */
type Entities = Map<number, Entity>[];

export const noEntities = (): Entities => [0, 1, 2, 3].map(() => new Map<number, Entity>());

const readList = (source: Source): number[] => Array.from({ length: source.count(1) }, () => source.int32());

export function readEntities(source: Source, entities: Entities, partitioned: boolean): void {
  if (partitioned) {
    source.int();
    for (let k = 2 * source.count(2); k > 0; k--) source.int32();
  }
  const box = new Float64Array(6);
  [0, 1, 2, 3]
    .map(() => source.count(5))
    .forEach((count, dim) => {
      for (let k = 0; k < count; k++) {
        const number = source.int32();
        const [parentDim, parent] = partitioned ? [source.int32(), source.int32(), readList(source)] : [dim, number];
        source.reals(box, 0, dim === 0 ? 3 : 6);
        entities[dim].set(number, { groups: readList(source), parent, isCut: parentDim !== dim });
        if (dim > 0) readList(source);
      }
    });
}

/** Reads the counts of blocks and of entries, and passes over the range of their numbers. */
function readHeader(source: Source, numbersEach: number): [number, number] {
  const counts: [number, number] = [source.count(4), source.count(numbersEach)];
  source.int(true);
  source.int(true);
  return counts;
}

export function readNodes4(source: Source, contents: Contents): void {
  const [blocks, total] = readHeader(source, 4);
  const [numbers, points] = [new Float64Array(total), new Float64Array(3 * total)];
  let next = 0;
  for (let block = 0; block < blocks; block++) {
    const [dim, , parametric, count] = [source.int32(), source.int32(), source.int32(), source.count(4)];
    if (next + count > total) throw source.error(`the blocks hold more than the ${total} nodes announced`);
    source.table(count, [ints(numbers, next)]);
    source.table(count, [reals(points, 3, 3 * next), constant(new Float64Array(parametric ? dim & 3 : 0))]);
    next += count;
  }
  if (next < total) throw source.error(`the blocks hold ${next} nodes, but ${total} are announced`);
  contents.setNodes(source, numbers, points);
}

/** Leaves the numbers of the entities in the lists' tags. */
export function readElements4(source: Source, contents: Contents, entities: Entities): void {
  const [blocks] = readHeader(source, 2);
  for (let block = 0; block < blocks; block++) {
    const [, number, type] = [source.int32(), source.int32(), source.int32()];
    const kind = type === POINT_TYPE ? -1 : kindOfType(source, type);
    const [dim, width] = kind < 0 ? [0, 1] : [KIND_DIMS[kind], NODE_COUNTS[kind]];
    const count = source.count(1 + width);
    const entity = entities[dim].get(number) ?? { groups: [], parent: number, isCut: false };
    entities[dim].set(number, entity);
    if (entity.groups.length > 0) contents.hasGroups = true;
    if (dim > 0 && !entity.isCut && contents.tryElements(source, kind, count, number)) continue;
    for (let e = 0; e < count; e++) {
      const element = source.int(true);
      if (entity.isCut) for (let k = 0; k < width; k++) source.int(true);
      else if (dim > 0) contents.readElement(source, kind, element, number);
      else {
        const vertex = contents.readVertex(source);
        for (const group of entity.groups) contents.points.push([vertex, group]);
      }
    }
  }
}

/** Turns the numbers of entities in the tags into those of their groups. `asGroup` reads a physical number. */
export function tagByEntities(
  contents: Contents,
  dim: number,
  entities: Entities,
  asGroup: (physical: number) => number,
  context: Context,
): void {
  const { tags, count } = contents.draft.lists[dim];
  const entityOf = (number: number): Entity => entities[dim].get(number)!;
  if ([...entities[dim].values()].some(({ groups, isCut }) => groups.length > 1 && !isCut)) {
    const pieces = new Map<number, Int32Array[]>();
    for (const [entity, elements] of elementsBy(tags.subarray(0, count))) {
      for (const group of new Set(entityOf(entity).groups.map(asGroup))) {
        if (!pieces.has(group)) pieces.set(group, []);
        pieces.get(group)!.push(elements);
      }
    }
    const members = [...pieces]
      .sort(([a], [b]) => a - b)
      .map(([group, own]) => [group, new Int32Array(concatenate(own))] as const);
    return tagByGroups(contents.draft, dim, new Map(members), context);
  }
  for (let e = 0; e < count;) {
    const entity = tags[e];
    const { groups, parent } = entityOf(entity);
    const tag = contents.hasGroups ? asGroup(groups[0] ?? 0) : parent;
    while (e < count && tags[e] === entity) tags[e++] = tag;
  }
}
