import type { Context } from '../../runtime/context.js';
import { type ElementList, KIND_DIMS } from '../draft.js';
import { Cursor } from '../io/cursor.js';
import type { Source } from '../io/source.js';
import { ints, reals } from '../io/table.js';
import { type Contents, kindOfType, tagByGroups } from './contents.js';
import { POINT_TYPE } from './types.js';
import { elementsBy } from '../parts.js';

export function readNodes2(source: Source, announced: number, contents: Contents): void {
  const count = source.checkCount(announced, 4);
  const [numbers, points] = [new Float64Array(count), new Float64Array(3 * count)];
  source.table(count, [ints(numbers), reals(points, 3)]);
  contents.setNodes(source, numbers, points);
}

/** Each node is followed by its entity's dimension and number, and by its place on that if it is a curve or a surface. */
export function readParametricNodes2(source: Source, announced: number, contents: Contents): void {
  const count = source.checkCount(announced, 6);
  const [numbers, points] = [new Float64Array(count), new Float64Array(3 * count)];
  for (let node = 0; node < count; node++) {
    numbers[node] = source.int(true);
    source.reals(points, 3 * node, 3);
    const [dim] = [source.int(), source.int()];
    for (let k = 0; dim < 3 && k < dim; k++) source.real();
  }
  contents.setNodes(source, numbers, points);
}

/** Leaves the physical numbers in the lists' tags, and gives the elementary ones by dimension. */
export function readElements2(source: Source, announced: number, contents: Contents): Int32Array[] {
  const count = source.checkCount(announced, 2);
  const binary = source instanceof Cursor;
  const entities = [0, 1, 2, 3].map(() => new Int32Array(0));
  let [type, leftInBlock, tags] = [0, 0, 0];
  for (let e = 0; e < count; e++) {
    while (binary && leftInBlock === 0) [type, leftInBlock, tags] = [source.int(), source.count(2), source.count(1)];
    const number = source.int(true);
    if (binary) leftInBlock--;
    else {
      type = source.int();
      tags = source.count(1);
    }
    const physical = tags > 0 ? source.int() : 0;
    const entity = tags > 1 ? source.int() : 0;
    for (let k = 2; k < tags; k++) source.int();
    if (physical !== 0) contents.hasGroups = true;
    if (type === POINT_TYPE) {
      contents.points.push([contents.readVertex(source), physical]);
      continue;
    }
    const kind = kindOfType(source, type);
    const dim = KIND_DIMS[kind];
    // Room for all that are left costs nothing until it is written to.
    if (entities[dim].length === 0) {
      contents.draft.lists[dim].reserve(count - e, (count - e) * (dim + 1));
      entities[dim] = new Int32Array(count - e);
    }
    contents.readElement(source, kind, number, physical);
    entities[dim][contents.draft.lists[dim].count - 1] = entity;
  }
  return entities;
}

/** Version 2 lists an element once for each of its physical groups. */
export function mergeCopies(contents: Contents, dim: number, entities: Int32Array, context: Context): void {
  const list = contents.draft.lists[dim];
  const { tags, count } = list;
  const groupOfEntity = new Map<number, number>();
  let shared = false;
  for (let e = 0; e < count; e++) {
    if (e + 1 < count && tags[e + 1] === tags[e] && entities[e + 1] === entities[e]) continue;
    shared ||= (groupOfEntity.get(entities[e]) ?? tags[e]) !== tags[e];
    groupOfEntity.set(entities[e], tags[e]);
  }
  if (!shared) return;
  const originals = firstOccurrences(list);
  const kept = originals.map((_, e) => e).filter((e) => originals[e] === e || tags[originals[e]] === tags[e]);
  if (kept.length === count) return;
  const places = new Int32Array(count);
  kept.forEach((e, place) => (places[e] = place));
  const members = elementsBy(tags.subarray(0, count));
  members.delete(0);
  for (const own of members.values())
    own.forEach((e, k) => (own[k] = places[tags[originals[e]] === tags[e] ? e : originals[e]]));
  contents.keepOnly(dim, kept);
  tagByGroups(contents.draft, dim, members, context);
}

/** For each element, the first with the same nodes. */
function firstOccurrences({ count, offsets, nodes }: ElementList): Int32Array {
  const mask = 2 ** Math.ceil(Math.log2(2 * count)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const same = (a: number, b: number): boolean => {
    const size = offsets[a + 1] - offsets[a];
    for (let i = 0; i < size; i++) if (nodes[offsets[a] + i] !== nodes[offsets[b] + i]) return false;
    return size === offsets[b + 1] - offsets[b];
  };
  return new Int32Array(count).map((_, e) => {
    let hash = 0;
    for (let k = offsets[e]; k < offsets[e + 1]; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ nodes[k], 0x9e3779b1);
    let slot = (hash ^ (hash >>> 16)) & mask;
    while (table[slot] >= 0 && !same(table[slot], e)) slot = (slot + 1) & mask;
    if (table[slot] < 0) table[slot] = e;
    return table[slot];
  });
}
