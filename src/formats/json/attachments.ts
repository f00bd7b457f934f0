// The groups, periodic links and format sections of the JSON mesh. They are small, so they are plain arrays in every form.
import { InputError } from '../../errors.js';
import type { FormatSection, GroupLabel, Mesh, PeriodicLink, TagGroup, VertexGroup } from '../../mesh/mesh.js';
import { firstNonFinite, firstOutside } from '../check.js';
import { isNumbers } from '../io/numbers.js';
import { ROLES } from './kinds.js';
import { type Members, membersOf } from './members.js';
import { describe, invalid, Rows, toIntegerList, toIntegers, toReals, toTable, uniformWidth } from './rows.js';

const TAG_GROUPS = ROLES.map(({ groups }) => groups);
const VERTEX_GROUPS = ['pointGroups', 'nodeSets'] as const;

export const ATTACHMENT_MEMBERS = [
  ...TAG_GROUPS,
  ...VERTEX_GROUPS,
  'periodicLinks',
  'sections',
  'holes',
  'regions',
] as const;

type Attachments = Pick<Mesh, (typeof ATTACHMENT_MEMBERS)[number]>;

export function encodeAttachments(mesh: Attachments): Members {
  const json: Members = {};
  const add = <Item>(member: string, items: Item[] | undefined, encode: (item: Item) => object): void => {
    if (items?.length) json[member] = items.map(encode);
  };
  for (const member of TAG_GROUPS) add(member, mesh[member], (group) => ({ ...group, tags: [...group.tags] }));
  for (const member of VERTEX_GROUPS) add(member, mesh[member], (set) => ({ ...set, vertices: [...set.vertices] }));
  add('periodicLinks', mesh.periodicLinks, ({ dimension, pairs, transform }) => ({
    dimension,
    pairs: new Rows(pairs, 2).toArrays(),
    ...(transform && { transform: [...transform] }),
  }));
  add('sections', mesh.sections, (section) => ({ ...section }));
  for (const member of ['holes', 'regions'] as const) add(member, mesh[member], (point) => [...point]);
  return json;
}

export function decodeAttachments(given: Members, vertices: number, path: string): Attachments {
  const decoded: Members = {};
  const add = (member: string, decode: (item: unknown, path: string, vertices: number) => object): void => {
    const items = given[member] ?? [];
    if (isNumbers(items) && items.length === 0) return;
    if (!Array.isArray(items)) throw invalid(`${path}.${member} is ${describe(items)}, not an array of objects`);
    if (items.length > 0) decoded[member] = items.map((item, k) => decode(item, `${path}.${member}[${k}]`, vertices));
  };
  for (const member of TAG_GROUPS) add(member, decodeTagGroup);
  for (const member of VERTEX_GROUPS) add(member, decodeVertexGroup);
  add('periodicLinks', decodeLink);
  add('sections', decodeSection);
  for (const [member, width] of [
    ['holes', 2],
    ['regions', 3],
  ] as const) {
    if (member in given) decoded[member] = decodeSeeds(given[member], width, `${path}.${member}`);
  }
  return decoded;
}

function decodeLabel({ name, number }: Members, path: string): GroupLabel {
  if (name === undefined && number === undefined) throw invalid(`${path} needs a name or a number`);
  if (number !== undefined && (typeof number !== 'number' || (number | 0) !== number)) {
    throw invalid(`${path}.number is ${describe(number)}, not an integer of at most 32 bits`);
  }
  return { ...(name !== undefined && { name: textOf(name, `${path}.name`) }), ...(number !== undefined && { number }) };
}

function decodeTagGroup(value: unknown, path: string): TagGroup {
  const given = membersOf(value, path, ['name', 'number', 'tags']);
  return { ...decodeLabel(given, path), tags: toIntegerList(given.tags, `${path}.tags`) };
}

function decodeVertexGroup(value: unknown, path: string, count: number): VertexGroup {
  const given = membersOf(value, path, ['name', 'number', 'vertices']);
  const vertices = toIntegerList(given.vertices, `${path}.vertices`);
  checkVertices(vertices, count, `${path}.vertices`);
  return { ...decodeLabel(given, path), vertices };
}

function decodeLink(value: unknown, path: string, count: number): PeriodicLink {
  const given = membersOf(value, path, ['dimension', 'pairs', 'transform']);
  const { dimension } = given;
  if (dimension !== 0 && dimension !== 1 && dimension !== 2) {
    throw invalid(`${path}.dimension is ${describe(dimension)}, not 0, 1 or 2`);
  }
  const table = toTable(given.pairs, `${path}.pairs`);
  const pairs = toIntegers(table, `${path}.pairs`);
  if (table instanceof Rows ? uniformWidth(table, `${path}.pairs`) !== 2 : pairs.length % 2 !== 0) {
    throw invalid(`${path}.pairs must hold two vertices for each pair`);
  }
  checkVertices(pairs, count, `${path}.pairs`);
  if (given.transform === undefined) return { dimension, pairs };
  const transform = toReals(toTable(given.transform, `${path}.transform`));
  if (transform.length !== 16 || firstNonFinite(transform) >= 0) {
    throw invalid(`${path}.transform must be a 4 by 4 matrix of finite numbers`);
  }
  return { dimension, pairs, transform };
}

function decodeSection(value: unknown, path: string): FormatSection {
  const given = membersOf(value, path, ['format', 'name', 'text', 'numbered']);
  const [format, name, text] = ['format', 'name', 'text'].map((member) => textOf(given[member], `${path}.${member}`));
  const { numbered = false } = given;
  if (typeof numbered !== 'boolean') throw invalid(`${path}.numbered is ${describe(numbered)}, not true or false`);
  return { format, name, text, ...(numbered && { numbered }) };
}

function decodeSeeds(value: unknown, width: number, path: string): number[][] {
  const table = toTable(value, path);
  const fits = table instanceof Rows ? uniformWidth(table, path) === width : table.length % width === 0;
  if (!fits || firstNonFinite(toReals(table)) >= 0) throw invalid(`${path} must hold rows of ${width} finite numbers`);
  return new Rows(toReals(table), width).toArrays();
}

function textOf(value: unknown, path: string): string {
  if (typeof value !== 'string') throw invalid(`${path} is ${describe(value)}, not text`);
  return value;
}

function checkVertices(vertices: Int32Array, count: number, path: string): void {
  const bad = firstOutside(vertices, count);
  if (bad < 0) return;
  throw new InputError('index-out-of-range', `${path} holds ${vertices[bad]}, but points run from 0 to ${count - 1}`);
}
