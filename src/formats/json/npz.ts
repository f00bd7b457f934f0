// The binary body: a request or an answer as NumPy's .npz. The viewer uses this file too, so it needs nothing of Node.
import type * as Fflate from 'fflate';
import { InputError, LimitError } from '../../errors.js';
import { quote } from '../../words.js';
import { within } from '../check.js';
import { isNumbers } from '../io/numbers.js';
import { MESH_MEMBERS } from './decode-mesh.js';
import { isObject, type Members } from './members.js';
import { decodeNpy, encodeNpy } from './npy.js';
import { invalid, Rows, toIntegerList, toTable, valuesOf } from './rows.js';

/** Passed in, so that the library is loaded only where an archive is met. */
export type Zip = Pick<typeof Fflate, 'zipSync' | 'unzipSync'>;

/** Goes after the name of an array whose rows differ in length, and names where each starts. */
const OFFSETS = '.offsets';
const MAX_ENTRIES = 10_000;

export const isZip = (bytes: Uint8Array): boolean => bytes.subarray(0, 4).join() === '80,75,3,4';

/** Each array of numbers is an entry named by its path, as `mesh/points`. The rest are strings of JSON. */
export function encodeNpz(value: object, zip: Zip): Uint8Array {
  const entries: Record<string, Uint8Array> = {};
  const add = (path: string, member: unknown): void => {
    if (member instanceof Rows && member.offsets) add(path + OFFSETS, member.offsets);
    if (member instanceof Rows || isNumbers(member)) entries[`${path}.npy`] = encodeNpy(member);
    else if (isObject(member) && holdsNumbers(member)) {
      for (const [key, inner] of Object.entries(member)) add(`${path}/${key}`, inner);
    } else if (member !== undefined) entries[`${path}.npy`] = encodeNpy(jsonText(member));
  };
  for (const [key, member] of Object.entries(value)) add(key, member);
  return zip.zipSync(entries, { level: 0, mtime: new Date(2000, 0) });
}

const holdsNumbers = (value: unknown): boolean =>
  value instanceof Rows || isNumbers(value) || (isObject(value) && Object.values(value).some(holdsNumbers));

const jsonText = (value: unknown): string =>
  JSON.stringify(value, (_, member: unknown) => {
    if (member instanceof Rows) return member.toArrays();
    if (member instanceof Map) return Object.fromEntries(member) as Members;
    return isNumbers(member) ? Array.from(member) : member;
  });

/** Arrays with two axes come back as Rows. The members of `mesh` may go without their prefix. */
export function decodeNpz(bytes: Uint8Array, zip: Zip, maxBytes = Infinity): Members {
  const entries = new Map<string, unknown>();
  for (const [file, content] of Object.entries(unzip(bytes, zip, maxBytes))) {
    const array = within(`array ${quote(file)}`, () => decodeNpy(content));
    entries.set(file.replace(/\.npy$/, ''), typeof array === 'string' ? fromJson(array) : array);
  }
  const root = Object.create(null) as Members;
  for (const [name, value] of entries) {
    if (name.endsWith(OFFSETS) && !FIELD_PATH.test(name) && entries.has(name.slice(0, -OFFSETS.length))) continue;
    const offsets = FIELD_PATH.test(name) ? undefined : entries.get(name + OFFSETS);
    place(root, name, offsets === undefined ? value : raggedRows(value, offsets, name));
  }
  return root;
}

/** The name of a field may itself hold slashes. */
const FIELD_PATH = /^(fields|cellFields)\/(.*)$/s;

function place(root: Members, name: string, value: unknown): void {
  const path = FIELD_PATH.exec(name)?.slice(1) ?? name.split('/', 8);
  if (MESH_MEMBERS.includes(path[0])) path.unshift('mesh');
  const last = path.pop() ?? '';
  let parent = root;
  for (const key of path) {
    const next = (parent[key] ??= Object.create(null) as Members);
    if (!isObject(next) || Object.getPrototypeOf(next)) throw invalid(`array ${quote(name)} lies inside another entry`);
    parent = next;
  }
  if (last in parent) throw invalid(`array ${quote(name)} is given twice`);
  parent[last] = value;
}

function raggedRows(value: unknown, starts: unknown, name: string): Rows {
  const values = valuesOf(toTable(value, name));
  const offsets = toIntegerList(starts, name + OFFSETS);
  if (offsets[0] !== 0 || offsets.at(-1) !== values.length || offsets.some((offset, k) => offset <= offsets[k - 1])) {
    throw invalid(`${name}${OFFSETS} must rise from 0 to ${values.length}`);
  }
  return new Rows(values, offsets);
}

/** A bare word stands for itself. */
function fromJson(text: string): unknown {
  try {
    return /^[a-z]\w*$/i.test(text) && !/^(true|false|null)$/.test(text) ? text : JSON.parse(text);
  } catch {
    throw new InputError('invalid-json', `the string ${quote(text)} is not JSON`);
  }
}

function unzip(bytes: Uint8Array, zip: Zip, maxBytes: number): Record<string, Uint8Array> {
  let [total, count] = [0, 0];
  const filter = ({ name, size, originalSize }: Fflate.UnzipFileInfo): boolean => {
    if (++count > MAX_ENTRIES) throw invalid(`the archive has more than ${MAX_ENTRIES} entries`);
    // Deflate shrinks by at most 1032 to 1.
    if (size > bytes.length || originalSize > 1040 * size) throw new Error(`${quote(name)} has an impossible size`);
    total += Math.max(size, originalSize);
    if (total <= maxBytes) return true;
    throw new LimitError('inflated-too-large', `the archive holds more than the limit of ${maxBytes} bytes`);
  };
  try {
    return zip.unzipSync(bytes, { filter });
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = `the .npz archive of ${bytes.length} bytes is damaged or cut off: ${(error as Error).message}`;
    throw new InputError('malformed-file', problem);
  }
}
