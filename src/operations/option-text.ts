import type { TObject } from '@sinclair/typebox';
import { InputError } from '../errors.js';
import { quote } from '../words.js';
import { accepts, invalidOption, unknownOption } from './options.js';
import { kebabCase, plain, variantsOf, type Schema } from './schema-words.js';

/** Tells a name with a comma in it from a list. */
type IsName = (text: string) => boolean;

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TRUTH = new Map([
  ['true', true],
  ['false', false],
]);

function parseJson(text: string): unknown {
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function listOf({ items = {} }: Schema, texts: string[], isName: IsName): unknown[] {
  return texts.map((text, i) => {
    const item = Array.isArray(items) ? items.at(i) : items;
    return item && readAs(item, text, isName);
  });
}

const isListOfGroups = ({ items }: Schema): boolean =>
  !Array.isArray(items) && items?.type === 'array' && !Array.isArray(items.items) && items.items?.type === 'string';

const pieces = (text: string, separator: string): string[] => text.split(separator).map((piece) => piece.trim());

/** An object from its members' values in their order, such as "wing:1e-5". The first may hold colons itself. */
function* objectsOf({ properties = {} }: Schema, text: string, isName: IsName): Generator<unknown> {
  const members = Object.entries(properties),
    all = text.split(':');
  for (let first = 1; first < all.length; first++) {
    const texts = [all.slice(0, first).join(':'), ...all.slice(first)];
    if (texts.length > members.length) continue;
    yield Object.fromEntries(texts.map((one, i) => [members[i][0], readAs(members[i][1], one.trim(), isName)]));
  }
}

/** What a text could stand for, the most specific reading first. */
function* readings(schema: Schema, text: string, isName: IsName): Generator<unknown> {
  const lists = variantsOf(schema).filter(({ type }) => type === 'array');
  if (isName(text)) yield* [text, [text]];
  if (NUMBER.test(text.trim())) yield Number(text);
  yield TRUTH.get(text.toLowerCase()) ?? parseJson(text);
  // A list of groups of names gets one group from each text. Pairs are written with a colon, so they may share one.
  for (const list of lists) if (isListOfGroups(list)) yield listOf(list, [text], isName);
  if (text.includes(',')) for (const list of lists) yield listOf(list, pieces(text, ','), isName);
  yield text;
  for (const list of lists) yield listOf(list, [text], isName);
  if (text.includes(':')) for (const list of lists) yield listOf(list, pieces(text, ':'), isName);
  if (schema.type === 'object') yield* objectsOf(schema, text, isName);
}

function readAs(schema: Schema, text: string, isName: IsName): unknown {
  for (const value of readings(schema, text, isName)) if (value !== undefined && accepts(schema, value)) return value;
  return undefined;
}

/**
 * The value of an option that came as text, once or several times: from flags, form parts or a query. Lists are
 * repeated, separated by commas (pairs within them by a colon), or written in JSON, as objects are.
 */
export function optionFromText(name: string, schema: Schema, texts: string[], isName: IsName = () => false): unknown {
  if (texts.length === 1) {
    const value = readAs(schema, texts[0], isName);
    if (value === undefined) throw invalidOption(name, schema, NUMBER.test(texts[0]) ? Number(texts[0]) : texts[0]);
    return value;
  }
  const lists = variantsOf(schema).filter(({ type }) => type === 'array');
  if (lists.length === 0) {
    throw new InputError('invalid-option', `Option "${name}" takes one value, but was given ${quote(texts)}.`);
  }
  for (const list of lists) {
    const joined = texts.flatMap((text) => readAs(list, text, isName) ?? [undefined]);
    const value = [joined, listOf(list, texts, isName)].find((candidate) => accepts(list, candidate));
    if (value) return value;
  }
  throw invalidOption(name, schema, texts);
}

/** Options as they were typed, in order. A name may come several times, and may be in kebab-case. */
export type OptionTexts = [name: string, text: string][];

export function optionsFromText(schema: TObject, given: OptionTexts, isName?: IsName): Record<string, unknown> {
  const { properties = {} } = plain(schema);
  const names = Object.keys(properties);
  const grouped = new Map<string, string[]>();
  for (const [spelling, text] of given) {
    const name = names.find((known) => known === spelling || kebabCase(known) === spelling);
    if (!name) throw unknownOption(spelling, names);
    grouped.set(name, [...(grouped.get(name) ?? []), text]);
  }
  return Object.fromEntries(
    Array.from(grouped, ([name, texts]) => [name, optionFromText(name, properties[name], texts, isName)]),
  );
}
