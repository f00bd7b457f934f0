import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import type { Dataset, Dim } from '../../mesh/mesh.js';
import { KIND_DIMS, MeshDraft, NODE_COUNTS } from '../draft.js';
import { type NamedBytes, noFields } from '../format.js';
import { Scanner } from '../io/scanner.js';
import { decodeText, latin1, quoteAll } from '../io/text.js';
import { isInt32, readNotes } from '../notes.js';
import { KIND_OF_TYPE } from '../vtk/grid.js';

/** Reads `NAME=`, with or without blanks around the sign. */
function readKeyword(scanner: Scanner): string {
  scanner.peek();
  const match = /^([a-z]\w*)[ \t]*=/i.exec(latin1(scanner.bytes, scanner.at, scanner.at + 80));
  if (!match) throw scanner.unexpected(`a keyword such as NPOIN=${scanner.section && ' (is the count too low?)'}`);
  scanner.at += match[0].length;
  return (scanner.section = match[1].toUpperCase());
}

/** Anything after the count on its line does not concern us. */
function readCount(scanner: Scanner, numbersEach: number): number {
  const count = scanner.count(numbersEach);
  scanner.skipLine();
  return count;
}

export function readSu2({ bytes }: NamedBytes, context: Context): Dataset {
  const scanner = new Scanner(bytes, '%');
  const draft = new MeshDraft();
  const dim = (draft.dim = findDimension(bytes));
  const seen = new Set<string>();
  const skipped = new Set<string>();
  let markers: string[] = [];
  while (!scanner.atEnd()) {
    const keyword = readKeyword(scanner);
    if (seen.has(keyword) && /^N(ELEM|POIN|MARK)$/.test(keyword)) throw scanner.error('the section appears twice');
    seen.add(keyword);
    if (keyword === 'NELEM') readElements(scanner, draft, 0, 2, dim);
    else if (keyword === 'NPOIN') draft.points = readPoints(scanner, dim);
    else if (keyword === 'NMARK') markers = readMarkers(scanner, draft, context);
    else if (keyword === 'NZONE' && scanner.int() > 1)
      throw scanner.error('give each zone as a file of its own', 'unsupported-content');
    else if (keyword.startsWith('MARKER_')) throw scanner.error('there are more markers than NMARK announces');
    else {
      if (!/^(NDIME|[NI]ZONE)$/.test(keyword)) skipped.add(keyword.replace(/^FFD.*/, 'FFD'));
      do scanner.skipLine();
      while (!scanner.atEnd() && !scanner.atLetter());
    }
  }
  const missing = ['NELEM', 'NPOIN', 'NMARK'].find((keyword) => !seen.has(keyword));
  if (missing === 'NMARK') context.warn('missing-end', 'An SU2 mesh lacks NMARK, so it may be cut off.');
  else if (missing) throw scanner.cutOff(`${missing}=`);
  if (skipped.size > 0) context.warn('not-read', `These SU2 sections are not used: ${quoteAll(skipped)}.`);
  numberMarkers(draft, markers, bytes);
  return { mesh: draft.finish(context), ...noFields() };
}

/** Sections come in any order, and the points need the dimension. */
function findDimension(bytes: Uint8Array): Dim {
  const scanner = new Scanner(bytes, '%');
  for (; !scanner.atEnd(); scanner.skipLine()) {
    if (!scanner.atLetter() || !/^NDIME/i.test(scanner.peekWord())) continue;
    readKeyword(scanner);
    const dim = scanner.int();
    if (dim !== 2 && dim !== 3) throw scanner.error(`the dimension is ${dim}, not 2 or 3`);
    return dim;
  }
  throw new InputError('malformed-file', 'there is no NDIME= line');
}

function readPoints(scanner: Scanner, dim: Dim): Float64Array {
  const points = new Float64Array(dim * readCount(scanner, dim));
  for (let k = 0; k < points.length; k += dim) {
    scanner.reals(points, k, dim - 1);
    if (!scanner.moreOnLine()) throw shortLine(scanner, `${dim} coordinates`);
    scanner.reals(points, k + dim - 1, 1);
    scanner.skipLine();
  }
  return points;
}

function shortLine(scanner: Scanner, needed: string): InputError {
  const error = scanner.error(`the line does not have its ${needed}`);
  return scanner.atEnd() ? scanner.cutOff(needed) : error;
}

function readElements(scanner: Scanner, draft: MeshDraft, tag: number, lowest: number, highest: number): void {
  const count = readCount(scanner, 3);
  const limit = draft.pointCount;
  draft.lists[highest].reserve(count, count * (highest + 1));
  for (let e = 0; e < count; e++) {
    const type = scanner.int();
    const kind = KIND_OF_TYPE[type] ?? -1;
    if (kind < 0 || KIND_DIMS[kind] < lowest || KIND_DIMS[kind] > highest) {
      throw scanner.error(`an element of type ${type} cannot stand here`, 'unsupported-element');
    }
    const [list, width] = [draft.listOf(kind), NODE_COUNTS[kind]];
    const at = list.add(kind, tag);
    scanner.indices(list.nodes, at, width - 1, 0, limit);
    if (!scanner.moreOnLine()) throw shortLine(scanner, `${width} indices`);
    scanner.indices(list.nodes, at + width - 1, 1, 0, limit);
    scanner.skipLine();
  }
}

/** Gives the names, and tags the facets with each marker's place among them. */
function readMarkers(scanner: Scanner, draft: MeshDraft, context: Context): string[] {
  const expect = (keyword: string): void => {
    if (scanner.atEnd()) throw scanner.cutOff(`${keyword}=`);
    if (readKeyword(scanner) !== keyword) throw scanner.error(`expected ${keyword}=`);
  };
  return Array.from({ length: readCount(scanner, 4) }, (_, marker) => {
    expect('MARKER_TAG');
    const name = decodeText(scanner.restOfLine(), context).replace(/\s%.*/s, '').trim();
    if (name === 'SEND_RECEIVE') throw scanner.error('this is one partition of a mesh', 'unsupported-content');
    expect('MARKER_ELEMS');
    readElements(scanner, draft, marker, 1, draft.dim - 1);
    return name;
  });
}

/** Markers are tags 1, 2, ... in their order, but one that is named by a number has that tag, and no name. */
function numberMarkers(draft: MeshDraft, markers: string[], bytes: Uint8Array): void {
  const known = new Map<unknown, { tag: number; name?: string }>();
  for (const marker of markers) if (String(Number(marker) | 0) === marker) known.set(marker, { tag: Number(marker) });
  for (const [topic, marker, tag, name] of readNotes(bytes.subarray(-(1 << 20)))) {
    if (topic === 'marker' && isInt32(tag) && typeof name === 'string') known.set(marker, { tag, name });
  }
  const taken = new Set([...known.values()].map(({ tag }) => tag));
  const facetDim = draft.cellDim - 1;
  let next = 1;
  const numbers = markers.map((marker) => {
    while (taken.has(next)) next++;
    const entry = known.get(marker) ?? { tag: next++, name: marker };
    known.set(marker, entry);
    if (entry.name) draft.names[facetDim].set(entry.tag, entry.name);
    return entry.tag;
  });
  const { tags, count } = draft.lists[facetDim];
  for (let e = 0; e < count; e++) tags[e] = numbers[tags[e]] ?? 0;
}
