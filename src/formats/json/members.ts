import { InputError } from '../../errors.js';
import { nearestName, quote } from '../../words.js';
import { isNumbers } from '../io/numbers.js';
import { describe, invalid, Rows } from './rows.js';

export type Members = Record<string, unknown>;

export const isObject = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !isNumbers(value) && !(value instanceof Rows);

/** The members of an object or a Map; none where the value is absent. */
export function entriesOf(value: unknown, path: string): [string, unknown][] {
  if (value === undefined || value === null) return [];
  if (value instanceof Map) return [...(value as Map<unknown, unknown>)].map(([key, entry]) => [String(key), entry]);
  if (!isObject(value)) throw invalid(`${path} is ${describe(value)}, not an object`);
  return Object.entries(value);
}

/** What other programs call our members. */
const SYNONYMS = new Map([
  ...['vertices', 'nodes', 'coordinates'].map((name) => [name, 'points'] as const),
  ...['triangles', 'tetrahedra', 'elements'].map((name) => [name, 'cells'] as const),
  ['segments', 'facets'],
  ['dim', 'dimension'],
  ['solution', 'fields'],
  ['points', 'mesh'],
]);

/** An object with only the known members. Null counts as absent. */
export function membersOf(value: unknown, path: string, known: readonly string[]): Members {
  if (!isObject(value)) throw invalid(`${path} is ${describe(value)}, not an object`);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined && entry !== null);
  for (const [name] of entries) {
    if (known.includes(name)) continue;
    const near = known.find((each) => each === SYNONYMS.get(name)) ?? nearestName(name, known);
    const advice = near ? `did you mean ${quote(near)}?` : `it may have ${known.join(', ')}`;
    throw new InputError('unknown-member', `${path} has an unknown member ${quote(name)}; ${advice}`);
  }
  return Object.fromEntries(entries);
}
