import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { ELEMENT_KINDS, KIND } from '../../mesh/elements.js';
import { type Dim, type Field, type Fields, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { checkLength } from '../check.js';
import { addField, addSpatialField, fromMatrices, pick, range } from '../fields.js';
import { type FieldSet, noFields } from '../format.js';
import type { Source } from '../io/source.js';
import { reals } from '../io/table.js';
import { applyLabelNotes, isInt32, type Note } from '../notes.js';
import { ELEMENT_KEYWORDS, type Keyword, MATRIX, SCALAR, TENSOR, typeWidth } from './keywords.js';

/** One SolAt section: all of its fields side by side. */
export interface Solution {
  dim: Dim;
  types: number[];
  table: Field;
}

export function readSolution(source: Source, dim: Dim): Solution {
  const rows = source.count(1);
  const types = Array.from({ length: source.checkCount(source.int32(), 1) }, () => source.int32());
  const unknown = types.find((type) => !typeWidth(type, dim));
  if (unknown !== undefined) throw source.error(`field type ${unknown} is not 1 (scalar), 2 (vector), 3 or 4 (tensor)`);
  if (types.length === 0) throw source.error('the section announces no fields');
  const width = types.reduce((sum, type) => sum + (typeWidth(type, dim) ?? 0), 0);
  const values = source.allocate(Float64Array, source.checkCount(rows, width) * width);
  source.table(rows, [reals(values, width)]);
  return { dim, types, table: { width, values, tensor: false } };
}

/** The section that holds the values on cells of this kind. */
const solutionKeyword = (kind: number): Keyword | undefined =>
  ELEMENT_KEYWORDS.find((entry) => entry.kind === KIND[ELEMENT_KINDS[kind].linear])?.solution;

/** The cells whose values each section holds. */
export function cellsBySection({ cells }: Mesh): Map<Keyword, Int32Array> {
  const keywords = ELEMENT_KINDS.map((_, kind) => solutionKeyword(kind));
  const all = new Int32Array(cells.kinds.length).map((_, cell) => cell);
  const used = new Set(keywords.filter((_, kind) => cells.kinds.includes(kind)) as Keyword[]);
  return new Map([...used].map((keyword) => [keyword, all.filter((cell) => keywords[cells.kinds[cell]] === keyword)]));
}

export function solutionFields(
  solutions: Map<string, Solution>,
  notes: Note[],
  mesh: Mesh,
  context: Context,
): FieldSet {
  const result = noFields();
  const nodal = solutions.get('SolAtVertices');
  if (nodal) {
    const { values, width } = nodal.table;
    checkLength('SolAtVertices', values.length / width, vertexCount(mesh), 'vertices', 'field-length');
    splitFields(
      nodal,
      notes.filter(([topic]) => topic === 'field'),
      result.fields,
      0,
      mesh,
      context,
    );
  }
  const cellwise = solutions.size > (nodal ? 1 : 0) ? gatherCells(solutions, mesh, context) : undefined;
  if (cellwise) {
    const names = notes.filter(([topic]) => topic === 'cellField');
    splitFields(cellwise, names, result.cellFields, result.fields.size, mesh, context);
  }
  return applyLabelNotes(notes, result);
}

/** Merges the sections of the mesh's kinds of cell into one, in the order of its cells. */
function gatherCells(solutions: Map<string, Solution>, mesh: Mesh, context: Context): Solution | undefined {
  const sections = cellsBySection(mesh);
  for (const keyword of solutions.keys()) {
    if (keyword === 'SolAtVertices' || sections.has(keyword as Keyword)) continue;
    context.warn('not-read', `${keyword} is not used, since the mesh has no such cells.`);
  }
  const first = [...sections.keys()].map((keyword) => solutions.get(keyword)).find(Boolean);
  if (!first) return undefined;
  const { width } = first.table;
  const parts = [...sections].map(([keyword, cells]) => {
    const part = solutions.get(keyword);
    if (part?.types.join() !== first.types.join() || part.dim !== first.dim) {
      throw new InputError('field-length', `${keyword} must hold the same fields as the other kinds of cell have`);
    }
    checkLength(keyword, part.table.values.length / width, cells.length, 'such cells', 'field-length');
    return { cells, given: part.table.values };
  });
  const values = new Float64Array(mesh.cells.kinds.length * width);
  for (const { cells, given } of parts) {
    for (let k = 0; k < given.length; k++) values[cells[Math.floor(k / width)] * width + (k % width)] = given[k];
  }
  return { ...first, table: { width, values, tensor: false } };
}

/** A note names a field, and says how many of the file's fields it spans: widths that Medit lacks go as scalars. */
function splitFields(
  solution: Solution,
  notes: Note[],
  into: Fields,
  before: number,
  mesh: Mesh,
  context: Context,
): void {
  const { dim, types, table } = solution;
  const spans = notes.map(([, , span]) => (isInt32(span) && span > 0 ? span : NaN));
  const named = spans.reduce((sum, span) => sum + span, 0) === types.length;
  for (let n = 0, t = 0, column = 0; t < types.length; n++) {
    const span = named ? spans[n] : 1;
    const type = span > 1 ? SCALAR : types[t];
    const width = types.slice(t, t + span).reduce((sum, each) => sum + (typeWidth(each, dim) ?? 0), 0);
    const name = named && typeof notes[n][1] === 'string' ? String(notes[n][1]) : `field${before + n + 1}`;
    const tensor = type === TENSOR;
    const field = width === table.width ? { ...table, tensor } : pick(table, range(column, width), tensor);
    const typed = type === MATRIX ? fromMatrices(field, dim) : field;
    if (dim === 3 && span === 1) addSpatialField(into, name, typed, mesh.dim, context);
    else addField(into, name, typed, context);
    t += span;
    column += width;
  }
}
