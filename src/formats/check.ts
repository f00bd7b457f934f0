import type { Context } from '../runtime/context.js';
import { InputError, LimitError } from '../errors.js';
import { tensorWidth } from '../math/symmetric.js';
import { ELEMENT_KINDS, type Elements } from '../mesh/elements.js';
import { type Fields, type Mesh, vertexCount } from '../mesh/mesh.js';
import { quote } from '../words.js';
import { KIND_DIMS } from './draft.js';
import type { FieldSet } from './format.js';
import { storedCellDim } from './parts.js';

export function checkCellCount(cells: number, { limits }: Context): void {
  if (cells <= limits.maxInputCells) return;
  throw new LimitError('too-many-cells', `the mesh has ${cells} cells; the limit is ${limits.maxInputCells}`);
}

/** The same for a count that includes the facets. No mesh has more than six for each cell. */
export function checkListedCells(count: number, context: Context): void {
  if (count > 7 * context.limits.maxInputCells) checkCellCount(count, context);
}

/** What every mesh must meet on the way in, whatever it came from. Geometry is not looked at. */
export function checkMesh(mesh: Mesh, context: Context): void {
  const { dim, points, cells, facets, edges, required } = mesh;
  const vertices = vertexCount(mesh);
  if (vertices === 0) throw new InputError('empty-mesh', 'the mesh has no points');
  checkCellCount(cells.kinds.length, context);
  checkPoints(points, dim);
  const top = storedCellDim(mesh);
  checkElements(cells, 'cell', Math.max(2, Math.min(top, dim)), vertices);
  checkElements(facets, 'facet', top - 1, vertices);
  if (edges?.kinds.length && top < 3) {
    throw new InputError('invalid-element', 'only a volume mesh has edges; list tagged lines as facets');
  }
  if (edges) checkElements(edges, 'edge', 1, vertices);
  if (mesh.pointTags) checkLength('pointTags', mesh.pointTags.length, vertices, 'points');
  checkIndices('corners', mesh.corners, vertices);
  checkIndices('ridges', mesh.ridges, (top === 3 ? edges : facets)?.kinds.length);
  checkIndices('required vertices', required?.vertices, vertices);
  for (const role of ['edges', 'facets', 'cells'] as const) {
    checkIndices(`required ${role}`, required?.[role], mesh[role]?.kinds.length);
  }
}

export function checkPoints(points: Float64Array, dim: number, noun = 'point'): void {
  const bad = firstNonFinite(points);
  if (bad < 0) return;
  const place = `coordinate ${'xyz'[bad % dim]} of ${noun} ${Math.floor(bad / dim)}`;
  throw new InputError('not-finite', `${place} is ${points[bad]}, not a finite number`);
}

export function checkFields({ fields, cellFields }: FieldSet, mesh: Mesh): void {
  checkFieldsOn(fields, mesh, vertexCount(mesh), ['field', 'vertex', 'vertices']);
  checkFieldsOn(cellFields, mesh, mesh.cells.kinds.length, ['cell field', 'cell', 'cells']);
}

export function checkLength(
  what: string,
  length: number,
  expected: number,
  things: string,
  code = 'wrong-length',
): void {
  if (length === expected) return;
  throw new InputError(code, `${what} has ${length} entries, but the mesh has ${expected} ${things}`);
}

function checkFieldsOn(fields: Fields, mesh: Mesh, rows: number, [noun, one, many]: string[]): void {
  for (const [name, { width, values, tensor }] of fields) {
    const what = `${noun} ${quote(name)}`;
    checkLength(what, values.length / width, rows, many, 'field-length');
    if (tensor && width !== tensorWidth(mesh.dim)) {
      const needed = `a symmetric tensor in ${mesh.dim}D has ${tensorWidth(mesh.dim)}`;
      throw new InputError('field-width', `${what} has ${width} components, but ${needed}`);
    }
    // NaN may stand for no data. An operation refuses it in a field that steers it.
    const bad = firstNonFinite(values) < 0 ? -1 : values.findIndex((value) => Math.abs(value) === Infinity);
    if (bad < 0) continue;
    throw new InputError(
      'not-finite',
      `${what} is ${values[bad]} at ${one} ${Math.floor(bad / width)}, not a finite number`,
    );
  }
}

export function firstNonFinite(values: ArrayLike<number>): number {
  for (let k = 0; k < values.length; k++) if (values[k] - values[k] !== 0) return k;
  return -1;
}

export function firstOutside(indices: Int32Array, limit: number): number {
  for (let k = 0; k < indices.length; k++) if (indices[k] < 0 || indices[k] >= limit) return k;
  return -1;
}

function checkElements({ kinds, offsets, nodes }: Elements, noun: string, dim: number, vertices: number): void {
  for (let e = 0; e < kinds.length; e++) {
    if (KIND_DIMS[kinds[e]] === dim) continue;
    const problem = `${noun} ${e} is a ${ELEMENT_KINDS[kinds[e]].name}, but the ${noun}s of this mesh have dimension ${dim}`;
    throw new InputError('invalid-element', problem);
  }
  const bad = firstOutside(nodes, vertices);
  if (bad < 0) return;
  const element = offsets.findIndex((offset) => offset > bad) - 1;
  const problem = `${noun} ${element} uses point ${nodes[bad]}, but points run from 0 to ${vertices - 1}`;
  throw new InputError('index-out-of-range', problem + hintFromOne(nodes, vertices));
}

function checkIndices(what: string, indices: Int32Array | undefined, limit = 0): void {
  const bad = indices ? firstOutside(indices, limit) : -1;
  if (!indices || bad < 0) return;
  const problem = `entry ${bad} of ${what} is ${indices[bad]}, but there are ${limit} to choose from, counted from 0`;
  throw new InputError('index-out-of-range', problem);
}

const hintFromOne = (nodes: Int32Array, vertices: number): string =>
  nodes.every((node) => node >= 1 && node <= vertices)
    ? '. The indices seem to start at 1; they must start at 0, so subtract 1 from each'
    : '';

export function notAMesh(bytes: Uint8Array): InputError {
  const start = quote(new TextDecoder().decode(bytes.subarray(0, 200)).trim().slice(0, 40));
  return new InputError('not-a-mesh', `this is no mesh or solution in a known format: it starts with ${start}`);
}

/** Runs `work`, and puts `place` before the message of any InputError. */
export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${place}: ${error.message}`;
    throw error;
  }
}
