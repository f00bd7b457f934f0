// STL lists each triangle with its own corners. Text may have several named solids; binary has single precision.
import { InputError } from '../../errors.js';
import { firstInSamePlace } from '../../mesh/coincident.js';
import { KIND } from '../../mesh/elements.js';
import type { Dataset, Mesh } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { checkCellCount, checkPoints } from '../check.js';
import { MeshDraft } from '../draft.js';
import { type Feature, type Format, type NamedBytes, noFields } from '../format.js';
import { Cursor } from '../io/cursor.js';
import { withRoom } from '../io/growable.js';
import { Printer } from '../io/printer.js';
import { Scanner } from '../io/scanner.js';
import { reals } from '../io/table.js';
import { asBuffer, decodeText, headOf } from '../io/text.js';
import { nameMarkers, numberMarkers } from '../markers.js';
import { elementsBy, storedCellDim, storedPoints } from '../parts.js';
import { type Print, printedFile } from '../printed-file.js';
import { asSimplices } from '../reduce.js';
import { asSurface, facetsOfVolume, SURFACES_LACK } from './as-surface.js';

const [HEADER_BYTES, TRIANGLE_BYTES] = [84, 50];
/** Triangles that are printed at a time. */
const BATCH = 4096;

const hasBinarySize = (bytes: Uint8Array): boolean =>
  bytes.length >= HEADER_BYTES &&
  bytes.length === HEADER_BYTES + TRIANGLE_BYTES * asBuffer(bytes).readUInt32LE(HEADER_BYTES - 4);
const hasZeros = (bytes: Uint8Array): boolean => bytes.subarray(0, 1024).includes(0);
const startsAsText = (bytes: Uint8Array): boolean => /^\s*solid\b/i.test(headOf(bytes));

function readStl({ bytes }: NamedBytes, context: Context): Dataset {
  const draft = new MeshDraft();
  // Some binary files start with the word "solid" too.
  const corners =
    hasBinarySize(bytes) || hasZeros(bytes) ? readBinary(bytes, draft, context) : readText(bytes, draft, context);
  checkPoints(corners, 3, 'corner');
  const numbers = firstInSamePlace({ dim: 3, points: corners });
  let count = 0;
  for (let corner = 0; corner < numbers.length; corner++) {
    const first = numbers[corner];
    numbers[corner] = first < corner ? numbers[first] : count++;
    for (let axis = 0; first === corner && axis < 3; axis++)
      corners[3 * numbers[corner] + axis] = corners[3 * corner + axis];
  }
  draft.points = corners.slice(0, 3 * count);
  draft.lists[2].nodes = numbers;
  return { mesh: draft.finish(context, true), ...noFields() };
}

function readBinary(bytes: Uint8Array, draft: MeshDraft, context: Context): Float64Array {
  const cursor = new Cursor(bytes);
  cursor.advance(HEADER_BYTES - 4);
  const count = cursor.int32() >>> 0;
  const start = cursor.advance(count * TRIANGLE_BYTES);
  if (bytes.length - cursor.at >= TRIANGLE_BYTES) throw cursor.error(`more follows the ${count} triangles announced`);
  checkCellCount(count, context);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const corners = new Float64Array(9 * count);
  for (let k = 0, at = start + 12; k < corners.length; at += TRIANGLE_BYTES) {
    for (let i = 0; i < 9; i++) corners[k++] = view.getFloat32(at + 4 * i, true);
  }
  draft.lists[2].addRun(KIND.triangle, count);
  return corners;
}

function readText(bytes: Uint8Array, draft: MeshDraft, context: Context): Float64Array {
  const scanner = new Scanner(bytes);
  const isAhead = (word: string): boolean => {
    scanner.peek();
    for (let k = 0; k < word.length; k++) if ((bytes[scanner.at + k] | 32) !== word.charCodeAt(k)) return false;
    return true;
  };
  const pass = (word: string): void => {
    if (!isAhead(word)) throw scanner.unexpected(`"${word}"`);
    scanner.at += word.length;
  };
  const solids: string[] = [];
  let [corners, used] = [new Float64Array(0), 0];
  while (!scanner.atEnd()) {
    pass('solid');
    solids.push(decodeText(scanner.restOfLine(), context).trim());
    while (!isAhead('endsolid')) {
      pass('facet');
      // The normal follows from the corners.
      for (let word = 0; word < 4 && !isAhead('outer'); word++) scanner.skipWord();
      pass('outer');
      pass('loop');
      corners = withRoom(corners, used + 9);
      for (const end = used + 9; used < end; used += 3) {
        pass('vertex');
        scanner.reals(corners, used, 3);
      }
      pass('endloop');
      pass('endfacet');
      draft.lists[2].add(KIND.triangle, solids.length - 1);
    }
    scanner.skipLine();
  }
  numberMarkers(draft, 2, solids, []);
  return corners.subarray(0, used);
}

/** For each of the triangles: its unit normal, then its corners. */
function facetRows({ cells: { nodes } }: Mesh, points: Float64Array, triangles: Int32Array, rows: Float64Array): void {
  for (let n = 0, at = 0; n < triangles.length; n++, at += 12) {
    for (let corner = 0, to = at + 3; corner < 3; corner++) {
      for (let axis = 0, from = 3 * nodes[3 * triangles[n] + corner]; axis < 3; axis++) rows[to++] = points[from++];
    }
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const i = at + 3 + ((axis + 1) % 3),
        j = at + 3 + ((axis + 2) % 3);
      rows[at + axis] =
        (rows[i + 3] - rows[i]) * (rows[j + 6] - rows[j]) - (rows[j + 3] - rows[j]) * (rows[i + 6] - rows[i]);
      squared += rows[at + axis] ** 2;
    }
    for (let axis = 0; axis < 3; axis++) rows[at + axis] = rows[at + axis] / Math.sqrt(squared) || 0;
  }
}

/** What stands before each line of three numbers, and after the last. */
const FACET_WORDS = ['facet normal ', 'outer loop\nvertex ', 'vertex ', 'vertex ', 'endloop\nendfacet\n'].map((words) =>
  Buffer.from(words),
);

function printText(out: Printer, rows: Float64Array, count: number): void {
  const numbers = new Printer();
  numbers.table(4 * count, [reals(rows, 3)]);
  const text = Buffer.concat(numbers.finish());
  out.reserve(text.length + count * Buffer.concat(FACET_WORDS).length);
  const bytes = new Uint8Array(out.view.buffer);
  let to = out.at;
  for (let from = 0, part = 0; part < 5 * count; part++) {
    const words = FACET_WORDS[part % 5];
    for (let k = 0; k < words.length; k++) bytes[to++] = words[k];
    if (part % 5 < 4) while ((bytes[to++] = text[from++]) !== 10);
  }
  out.at = to;
}

function printBinary(out: Printer, rows: Float64Array, count: number): void {
  out.reserve(count * TRIANGLE_BYTES);
  const { view } = out;
  for (let n = 0, k = 0; n < count; n++, out.at += TRIANGLE_BYTES) {
    for (let i = 0, at = out.at; i < 12; i++, at += 4) view.setFloat32(at, rows[k++], true);
    view.setUint16(out.at + 48, 0);
  }
}

function writeStl({ mesh: given }: Dataset, binary: boolean, context: Context): Print {
  const { mesh } = asSimplices(asSurface({ mesh: given, ...noFields() }, context), context);
  const { tags } = mesh.cells;
  if (tags.length === 0) throw new InputError('no-cells', 'an STL file needs triangles; triangulate the points first');
  const points = storedPoints(mesh, 3);
  if (binary && points.some((x) => x !== Math.fround(x)))
    context.warn('rounded', 'Binary STL rounds coordinates to single precision.');
  const solids = elementsBy(binary ? new Int32Array(tags.length) : tags);
  const { markers, notes } = nameMarkers(
    [...solids.keys()],
    binary ? undefined : mesh.cellTagNames,
    /\p{Cc}/gu,
    context,
  );
  if (notes.length > 0) context.warn('not-written', 'STL keeps the names of tags, but not their numbers.');
  return (out) => {
    const rows = new Float64Array(12 * BATCH);
    [...solids.values()].forEach((triangles, n) => {
      out.text(binary ? 'anisomesh'.padEnd(HEADER_BYTES - 4) : `solid ${markers[n]}\n`);
      if (binary) out.int32(tags.length);
      for (let first = 0; first < triangles.length; first += BATCH) {
        const some = triangles.subarray(first, first + BATCH);
        facetRows(mesh, points, some, rows);
        (binary ? printBinary : printText)(out, rows, some.length);
      }
      if (!binary) out.line(`endsolid ${markers[n]}`);
    });
  };
}

const TAGS: Feature[] = ['cellTags', 'cellTagNames'];

export const STL_FORMATS = [false, true].map((binary): Format => ({
  name: binary ? 'stl-binary' : 'stl',
  description: `STL surface, ${binary ? 'binary' : 'text'}`,
  extensions: ['.stl'],
  mediaType: 'model/stl',
  lacks: [...(binary ? TAGS : []), 'pointTags', 'fields', 'cellFields', ...SURFACES_LACK],
  holds: (dataset) => (binary && storedCellDim(dataset.mesh) === 3 ? ['facets'] : facetsOfVolume(dataset)),
  recognises: (bytes) =>
    hasBinarySize(bytes) || (startsAsText(bytes) && /^\s*(facet|endsolid)\b/im.test(headOf(bytes))),
  mayStart: (bytes) => hasZeros(bytes) || startsAsText(bytes),
  read: readStl,
  write: (dataset, baseName, context) => [printedFile(`${baseName}.stl`, context, writeStl(dataset, binary, context))],
}));
