import { KIND } from '../../mesh/elements.js';
import type { Dataset } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkCellCount, within } from '../check.js';
import { commonZ, MeshDraft, NODE_COUNTS } from '../draft.js';
import { type InputFile, noFields } from '../format.js';
import { Cursor } from '../io/cursor.js';
import { countWords } from '../io/plain-rows.js';
import { Scanner } from '../io/scanner.js';
import type { Source } from '../io/source.js';
import { indices, ints, permuted, reals } from '../io/table.js';
import { decodeText } from '../io/text.js';
import { lastPartOf } from '../links.js';
import { orientPrisms } from '../prisms.js';
import { CONDITIONS, cursorFor, FACE_KINDS, layoutBySize, LAYOUTS, ORDERS, SOLID_KINDS } from './layout.js';

export function readUgrid(file: InputFile, context: Context): Dataset {
  const { bytes } = file;
  const [, stem, suffix] = /^(.*?)(?:\.(l?[br][48]l?))?(?:\.ugrid)?(?:\.gz)?$/is.exec(lastPartOf(file.name))!;
  const isBinary = bytes.subarray(0, 64).includes(0);
  const layout = isBinary
    ? (LAYOUTS.find((each) => each.suffix === suffix?.toLowerCase()) ?? layoutBySize(bytes) ?? LAYOUTS[0])
    : undefined;
  const source = layout ? cursorFor(bytes, layout) : new Scanner(bytes, '#');
  /** Fortran puts its length before and after each record. */
  const passMarks = (count: number): unknown =>
    layout?.records && (source.at = Math.min(bytes.length, source.at + 4 * count));
  const draft = new MeshDraft();
  passMarks(1);
  const [points, ...counts] = Array.from({ length: 7 }, () => source.int());
  passMarks(2);
  const readElements = (kind: number, announced: number): void => {
    const [list, count] = [draft.listOf(kind), source.checkCount(announced, NODE_COUNTS[kind])];
    const at = list.addRun(kind, count);
    source.table(count, permuted(indices(list.nodes, at, NODE_COUNTS[kind], 1, points), ORDERS[kind]));
  };
  source.section = 'points';
  draft.points = new Float64Array(3 * source.checkCount(points, 3));
  source.table(points, [reals(draft.points, 3)]);
  source.section = 'faces';
  FACE_KINDS.forEach((kind, n) => readElements(kind, counts[n]));
  const [, lines, faces, solids] = draft.lists;
  source.table(faces.count, [ints(faces.tags)]);
  source.section = 'cells';
  SOLID_KINDS.forEach((kind, n) => readElements(kind, counts[2 + n]));
  checkCellCount(solids.count, context);
  passMarks(2);
  source.section = 'optional records';
  const left = numbersLeft(source);
  const start = source.at;
  const first = left > 0 && (solids.count > 0 || commonZ(draft.points) !== undefined) ? source.int() : -1;
  if (solids.count > 0 && left > solids.count && first >= 0 && first <= counts[2]) {
    // The number of tetrahedra in the boundary layer, and then the ids of the volumes.
    passMarks(2);
    source.table(solids.count, [ints(solids.tags)]);
  } else if (solids.count === 0 && first > 0 && left > 3 * first) {
    // A plane mesh ends with the edges of its boundary.
    passMarks(2);
    lines.addRun(KIND.line, first);
    source.table(first, [indices(lines.nodes, 0, 2, 1, points), ints(lines.tags)]);
  } else source.at = start;
  passMarks(1);
  if (numbersLeft(source) > 1)
    context.warn('not-read', 'The optional records at the end of the UGRID file are not used.');
  orientPrisms(draft, context);
  const mapbc = file.linked?.(`${stem}.mapbc`);
  const conditions = mapbc && within(quote(`${stem}.mapbc`), () => readConditions(mapbc, draft, context));
  const mesh = draft.finish(context, true);
  if (conditions) mesh.sections = [{ ...CONDITIONS, text: conditions }];
  return { mesh, ...noFields() };
}

function numbersLeft(source: Source): number {
  const { bytes, at } = source;
  if (source instanceof Cursor) return Math.floor((bytes.length - at) / source.intBytes);
  return (source as Scanner).atEnd() ? 0 : countWords(bytes, source.at, bytes.length);
}

/** FUN3D's .mapbc has a count, and then a line for each id: its condition, and perhaps a name. */
function readConditions(bytes: Uint8Array, draft: MeshDraft, context: Context): string {
  const scanner = new Scanner(bytes, '#');
  const count = scanner.count(2);
  scanner.skipLine();
  const names = draft.names[draft.cellDim === 2 && draft.lists[1].count === 0 ? 2 : draft.cellDim - 1];
  const rows = Array.from({ length: count }, () => {
    const [tag, condition] = [scanner.int(), scanner.int()];
    const name = decodeText(scanner.restOfLine(), context).trim();
    if (name) names.set(tag, name);
    return condition < 0 ? [] : `${tag} ${condition}`;
  });
  return rows.flat().join('\n');
}
