import type { Team } from '../../runtime/tasks.js';
import { Cursor } from '../io/cursor.js';
import type { Scanner } from '../io/scanner.js';
import type { Source } from '../io/source.js';
import { TeamScanner } from '../io/team-scanner.js';
import { CODES, type Keyword } from './keywords.js';
import { ORDERINGS } from './ordering.js';

/** Walks the keywords of a Medit file. Iterating leaves `source` at the data of each. */
export interface Sections {
  source: Source;
  /** Known keywords in their usual spelling; the others are skipped when the next is asked for. */
  keywords: Iterable<string>;
}

const BY_SPELLING = new Map<string, string>([
  ...[...ORDERINGS.keys()].map((keyword) => [keyword.toLowerCase(), keyword] as const),
  ...(Object.keys(CODES) as Keyword[]).map((keyword) => [keyword.toLowerCase(), keyword] as const),
  ['tetrahedrons', 'Tetrahedra'],
  ['hexaedra', 'Hexahedra'],
  ['quadrangles', 'Quadrilaterals'],
  ['pentahedra', 'Prisms'],
]);
const BY_CODE = new Map<number, string>([
  ...Object.entries(CODES).map(([keyword, code]) => [code, keyword] as const),
  ...[...ORDERINGS].map(([keyword, { code }]) => [code, keyword] as const),
  [125, 'BezierBasis'],
  [20, 'NormalAtVertices'],
  [40, 'VerticesOnGeometricVertices'],
  [41, 'VerticesOnGeometricEdges'],
  [42, 'VerticesOnGeometricTriangles'],
  [126, 'ByteFlow'],
  [59, 'Tangents'],
  [60, 'Normals'],
  [61, 'TangentAtVertices'],
]);

export function isBinaryMedit(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 8).join('');
  return /^(1000[1-4]000|0001000[1-4])$/.test(start);
}

export function openSections(bytes: Uint8Array, team: Team): Sections {
  if (isBinaryMedit(bytes)) {
    const source = new Cursor(bytes);
    return { source, keywords: binaryKeywords(source) };
  }
  const source = new TeamScanner(bytes, '#', team);
  return { source, keywords: textKeywords(source) };
}

function* textKeywords(scanner: Scanner): Generator<string, void, void> {
  while (!scanner.atEnd()) {
    if (!scanner.atLetter()) {
      throw scanner.unexpected(scanner.section ? 'a keyword (is the count too low?)' : 'a Medit keyword');
    }
    const word = scanner.word();
    const keyword = BY_SPELLING.get(word.toLowerCase());
    yield (scanner.section = keyword ?? word.slice(0, 40));
    if (keyword) continue;
    if (/^(identifier|geometry)$/i.test(word) && !scanner.atEnd()) scanner.skipLine();
    while (!scanner.atEnd() && !scanner.atLetter()) scanner.skipWord();
  }
}

function* binaryKeywords(cursor: Cursor): Generator<string, void, void> {
  cursor.littleEndian = cursor.bytes[0] === 1;
  cursor.advance(4);
  const version = cursor.int32();
  cursor.realBytes = version === 1 ? 4 : 8;
  cursor.intBytes = version === 4 ? 8 : 4;
  while (cursor.at < cursor.bytes.length) {
    const code = cursor.int32();
    // Some programs write no position after End.
    if (code === CODES.End) return yield 'End';
    const next = version >= 3 ? cursor.int64() : cursor.int32() >>> 0;
    yield (cursor.section = BY_CODE.get(code) ?? `keyword ${code}`);
    if (next === 0) return yield 'End';
    if (next > cursor.bytes.length) throw cursor.cutOff(`the keyword at offset ${next}`);
    if (next < cursor.at) throw cursor.error(`the next keyword is said to be at offset ${next}, which is behind`);
    cursor.at = next;
  }
}
