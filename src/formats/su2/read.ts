import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import type { Dataset, Dim, FormatSection } from '../../mesh/mesh.js';
import { firstOutside } from '../check.js';
import { KIND_DIMS, MeshDraft, NODE_COUNTS } from '../draft.js';
import { type NamedBytes, noFields } from '../format.js';
import { concatenate } from '../io/numbers.js';
import { Scanner } from '../io/scanner.js';
import { decodeText, latin1, quoteAll } from '../io/text.js';
import { numberMarkers } from '../markers.js';
import { readNotes } from '../notes.js';
import { orientPrisms } from '../prisms.js';
import { KIND_OF_TYPE } from '../vtk/grid.js';
import { SU2, ZONES } from './zones.js';

const keywordAhead = ({ bytes, at }: Scanner): RegExpExecArray | null =>
  /^([a-z]\w*)[ \t]*=/i.exec(latin1(bytes, at, at + 80));

/** Reads `NAME=`, with or without blanks around the sign. */
function readKeyword(scanner: Scanner): string {
  scanner.peek();
  const match = keywordAhead(scanner);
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
  const whole = Object.assign(new MeshDraft(), { dim: findDimension(bytes) });
  const [markers, sections]: [string[], FormatSection[]] = [[], []];
  const zones: MeshDraft[] = [];
  let announced = 1;
  if (/^NZONE/i.test(scanner.peekWord())) [, announced] = [readKeyword(scanner), readCount(scanner, 1)];
  do {
    if (scanner.atEnd()) throw scanner.cutOff(`zone ${zones.length + 1}`);
    zones.push(readZone(scanner, whole.dim, markers, sections, context));
  } while (zones.length < announced);
  if (!scanner.atEnd()) throw scanner.error(`there are more zones than the ${announced} that NZONE announces`);
  const draft = zones.length > 1 ? joinZones(zones, whole) : zones[0];
  numberMarkers(draft, draft.cellDim - 1, markers, readNotes(bytes));
  orientPrisms(draft, context);
  const mesh = draft.finish(context);
  if (zones.length > 1) mesh.sections = [ZONES, ...sectionsOfAllZones(sections, zones.length, context)];
  else if (sections.length > 0) mesh.sections = sections;
  return { mesh, ...noFields() };
}

/** Reads up to the next zone. Adds to the `markers`, and to the `sections` that are no part of the mesh itself. */
function readZone(
  scanner: Scanner,
  dim: Dim,
  markers: string[],
  sections: FormatSection[],
  context: Context,
): MeshDraft {
  const draft = Object.assign(new MeshDraft(), { dim });
  const seen = new Set<string>();
  while (!scanner.atEnd() && !(seen.has('NPOIN') && /^IZONE/i.test(scanner.peekWord()))) {
    const start = scanner.at;
    const keyword = readKeyword(scanner);
    if (seen.has(keyword) && /^N(ELEM|POIN|MARK)$/.test(keyword)) throw scanner.error('the section appears twice');
    seen.add(keyword);
    if (keyword === 'NELEM') readElements(scanner, draft, 0, 2, dim);
    else if (keyword === 'NPOIN') draft.points = readPoints(scanner, dim);
    else if (keyword === 'NMARK') readMarkers(scanner, draft, markers, context);
    else if (keyword.startsWith('MARKER_')) throw scanner.error('there are more markers than NMARK announces');
    else if (keyword === 'NDIME' && scanner.int() !== dim) throw scanner.error('the zones differ in dimension');
    else if (/^(NDIME|[NI]ZONE)$/.test(keyword)) scanner.skipLine();
    else sections.push(readOtherSection(scanner, keyword, start, context));
  }
  const missing = ['NELEM', 'NPOIN', 'NMARK'].find((keyword) => !seen.has(keyword));
  if (missing === 'NMARK') context.warn('missing-end', 'An SU2 mesh lacks NMARK, so it may be cut off.');
  else if (missing) throw scanner.cutOff(`${missing}=`);
  return draft;
}

/** Such as AOA_OFFSET, or all the FFD boxes. Rows of a box's surface points start with a marker's name, and no sign. */
function readOtherSection(scanner: Scanner, keyword: string, start: number, context: Context): FormatSection {
  const family = /^FFD|PERIODIC/.exec(keyword)?.[0];
  let end: number;
  for (let next: string | undefined; next === undefined || (family && /^FFD|^BSPLINE|PERIODIC/.test(next));) {
    scanner.skipLine();
    end = scanner.at;
    next = scanner.atEnd() ? '' : keywordAhead(scanner)?.[1].toUpperCase();
  }
  const text = decodeText(scanner.bytes.subarray(start, end!), context).replace(/\r\n?/g, '\n').trim();
  const numbered = /FFD_SURFACE_POINTS\s*=\s*[1-9]/i.test(text);
  return { format: SU2, name: family === 'FFD' ? family : keyword, text, ...(numbered && { numbered }) };
}

/** Every zone is written with the same sections, so only those that all have alike can be carried. */
function sectionsOfAllZones(sections: FormatSection[], zones: number, context: Context): FormatSection[] {
  const counts = new Map<string, number>();
  for (const { text } of sections) counts.set(text, (counts.get(text) ?? 0) + 1);
  const isShared = ({ text, numbered }: FormatSection): boolean => counts.get(text) === zones && !numbered;
  const lost = new Set(sections.filter((section) => !isShared(section)).map(({ name }) => name));
  if (lost.size > 0) {
    const advice = 'The solver needs them: give each zone as a file of its own to keep them';
    context.warn('not-read', `The zones differ in ${quoteAll(lost)}, which cannot be carried. ${advice}.`);
  }
  return [...new Map(sections.filter(isShared).map((section) => [section.text, section])).values()];
}

function joinZones(zones: MeshDraft[], whole: MeshDraft): MeshDraft {
  whole.points = concatenate(zones.map(({ points }) => points!));
  let before = 0;
  zones.forEach((zone, n) => {
    zone.lists.forEach(({ count, kinds, offsets, nodes, tags }, dim) => {
      const list = whole.lists[dim];
      if (firstOutside(nodes.subarray(0, offsets[count]), zone.pointCount) >= 0) {
        throw new InputError('index-out-of-range', `zone ${n + 1} uses more than its ${zone.pointCount} points`);
      }
      for (let e = 0; e < count; e++) {
        let at = list.add(kinds[e], dim === zone.cellDim ? n + 1 : tags[e]);
        for (let k = offsets[e]; k < offsets[e + 1]; k++) list.nodes[at++] = nodes[k] + before;
      }
    });
    before += zone.pointCount;
  });
  return whole;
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

/** Adds the names to `markers`, and tags the facets with each one's place there. SU2 drops the blanks in a name. */
function readMarkers(scanner: Scanner, draft: MeshDraft, markers: string[], context: Context): void {
  const expect = (keyword: string): void => {
    if (scanner.atEnd()) throw scanner.cutOff(`${keyword}=`);
    if (readKeyword(scanner) !== keyword) throw scanner.error(`expected ${keyword}=`);
  };
  for (let left = readCount(scanner, 4); left > 0; left--) {
    expect('MARKER_TAG');
    const name = decodeText(scanner.restOfLine(), context).replace(/\s%.*|\s/gs, '');
    if (name === 'SEND_RECEIVE') throw scanner.error('this is one partition of a mesh', 'unsupported-content');
    expect('MARKER_ELEMS');
    readElements(scanner, draft, markers.push(name) - 1, 1, draft.dim - 1);
  }
}
