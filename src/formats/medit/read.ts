import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import type { Dataset, Dim, Mesh } from '../../mesh/mesh.js';
import { checkMesh } from '../check.js';
import { KIND_DIMS, MeshDraft, NODE_COUNTS } from '../draft.js';
import type { FieldSet, NamedBytes } from '../format.js';
import { Cursor } from '../io/cursor.js';
import { type Source, UNKNOWN_COUNT } from '../io/source.js';
import { quoteAll } from '../io/text.js';
import { matchSolution } from '../match.js';
import { applyTagNotes, type Note, readNotes } from '../notes.js';
import { partsOf } from '../parts.js';
import { readTaggedElements, readTaggedPoints } from '../tagged-rows.js';
import { ELEMENT_KEYWORDS, type ElementKeyword } from './keywords.js';
import { ORDERINGS, readOrdering } from './ordering.js';
import { openSections } from './sections.js';
import { readSolution, type Solution, solutionFields } from './solution.js';

interface Contents {
  draft: MeshDraft;
  /** Corners, ridges and required entities, by keyword. */
  marks: Map<string, Int32Array>;
  solutions: Map<string, Solution>;
  notes: Note[];
}

/** Headers, and data that follows from the mesh. */
const SKIPPED_QUIETLY = /^(MeshVersionFormatted|Identifier|Geometry|SubDomainFrom\w+|\w+OnGeometric\w+|BoundingBox)$/i;
const HIGH_ORDER =
  /^((Edges|Triangles|Quadrilaterals|Tetrahedra|Pyramids|Prisms|Hexahedra)[PQ]\d|keyword (8[89]|9[0-36-9]))$/i;

export const readMedit = ({ bytes }: NamedBytes, context: Context): Dataset =>
  toDataset(readContents(bytes, context), context);

function toDataset({ draft, marks, solutions, notes }: Contents, context: Context): Dataset {
  if (!draft.points && solutions.size > 0) {
    throw new InputError(
      'not-a-mesh',
      'this is a Medit solution, without a mesh; give it as the solution or the metric',
    );
  }
  applyTagNotes(notes, draft);
  const mesh = draft.finish(context);
  applyMarks(mesh, marks);
  return { mesh, ...solutionFields(solutions, notes, mesh, context) };
}

export function readMeditFields({ bytes }: NamedBytes, mesh: Mesh, context: Context): FieldSet {
  const contents = readContents(bytes, context);
  if (!contents.draft.points) return solutionFields(contents.solutions, contents.notes, mesh, context);
  const solution = toDataset(contents, context);
  checkMesh(solution.mesh, context);
  return matchSolution(solution, mesh, context);
}

/** The order of the nodes that the file states, by the keyword of the elements. */
type Orders = Map<string, { kind: number; order: number[] }>;

function readContents(bytes: Uint8Array, context: Context, orders: Orders = new Map()): Contents {
  const { source, keywords } = openSections(bytes, context);
  const contents: Contents = { draft: new MeshDraft(), marks: new Map(), solutions: new Map(), notes: [] };
  const { draft, marks, solutions } = contents;
  const skipped = new Set<string>();
  const unordered = new Set<ElementKeyword>();
  let dim: Dim | undefined;
  let ended = false;
  for (const keyword of keywords) {
    if ((ended = keyword === 'End')) break;
    const element = ELEMENT_KEYWORDS.find((entry) => entry.keyword === keyword);
    const isSolution = keyword === 'SolAtVertices' || ELEMENT_KEYWORDS.some(({ solution }) => solution === keyword);
    if (keyword === 'Dimension') dim = readDimension(source);
    else if (element) {
      const { kind, order } = orders.get(keyword) ?? { kind: element.kind };
      const extraNodes = order ? 0 : element.extraNodes;
      readTaggedElements(source, draft, kind, source.count(NODE_COUNTS[kind] + 1), extraNodes, order);
      if (!order) unordered.add(element);
    } else if (ORDERINGS.has(keyword)) {
      const { elements, kind } = ORDERINGS.get(keyword)!;
      orders.set(elements, { kind, order: readOrdering(source, kind) });
    } else if (isMark(keyword)) marks.set(keyword, readIndices(source));
    else if (keyword === 'Vertices' || isSolution) {
      if (!dim) throw source.error('Dimension must come first');
      if (isSolution ? solutions.has(keyword) : draft.points) throw source.error('the section appears twice');
      if (isSolution) solutions.set(keyword, readSolution(source, dim));
      else readTaggedPoints(source, draft, dim, source.count(dim + 1));
    } else if (HIGH_ORDER.test(keyword)) {
      throw source.error('elements above the second order are not supported', 'unsupported-element');
    } else if (!SKIPPED_QUIETLY.test(keyword)) skipped.add(keyword);
  }
  // An ordering may also follow its elements.
  if ([...unordered].some(({ keyword }) => orders.has(keyword))) return readContents(bytes, context, orders);
  for (const { keyword, extraNodes } of unordered) {
    if (extraNodes) context.warn('quadratic-reduced', `Only the corners of the ${keyword} are read.`);
  }
  if (!ended) checkOpenEnd(source, contents, context);
  if (skipped.size > 0) context.warn('not-read', `These Medit sections are not used: ${quoteAll(skipped)}.`);
  return { ...contents, notes: readNotes(bytes.subarray(source.at)) };
}

/** Real text files do leave End out, but so does one that was cut off. */
function checkOpenEnd(source: Source, { draft, solutions }: Contents, context: Context): void {
  const hasCells = draft.lists[draft.cellDim].count > 0;
  if (source instanceof Cursor || (!hasCells && solutions.size === 0)) throw source.cutOff('End');
  if (!hasCells && source.bytes[source.bytes.length - 1] <= 32) return;
  context.warn('missing-end', 'A Medit file lacks its final End, so it may be cut off.');
}

const isMark = (keyword: string): boolean =>
  ['Corners', 'Ridges', 'RequiredVertices'].includes(keyword) ||
  ELEMENT_KEYWORDS.some(({ required }) => required === keyword);

function readDimension(source: Source): Dim {
  const dim = source.int32();
  if (dim !== 2 && dim !== 3) throw source.error(`the dimension is ${dim}, not 2 or 3`);
  return dim;
}

function readIndices(source: Source): Int32Array {
  const indices = new Int32Array(source.count(1));
  source.indices(indices, 0, indices.length, 1, UNKNOWN_COUNT);
  return indices;
}

function applyMarks(mesh: Mesh, marks: Map<string, Int32Array>): void {
  const given = (keyword = ''): Int32Array | undefined => (marks.get(keyword)?.length ? marks.get(keyword) : undefined);
  if (given('Corners')) mesh.corners = given('Corners');
  if (given('Ridges')) mesh.ridges = given('Ridges');
  if (given('RequiredVertices')) mesh.required = { vertices: given('RequiredVertices') };
  for (const { keyword, kind, required } of ELEMENT_KEYWORDS) {
    const indices = given(required);
    if (!indices) continue;
    const part = partsOf(mesh).find(({ dim }) => dim === KIND_DIMS[kind]);
    // The file counts within one kind, the mesh within one dimension.
    const first = part?.elements.kinds.indexOf(kind) ?? -1;
    const bad = indices.find((index) => first < 0 || part?.elements.kinds[first + index] !== kind);
    if (!part || bad !== undefined) {
      throw new InputError('index-out-of-range', `${required} lists ${(bad ?? 0) + 1}, but there are fewer ${keyword}`);
    }
    const all = Int32Array.from([...(mesh.required?.[part.role] ?? []), ...indices.map((index) => first + index)]);
    mesh.required = { ...mesh.required, [part.role]: all };
  }
}
