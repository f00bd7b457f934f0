// Continues a field into the places where it has no data, so that a fit over their rim sees no jump.
import { edgeForm, tensorIndex, tensorWidth } from '../math/symmetric.js';
import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { firstMissing, isMissing } from '../mesh/missing-values.js';
import { type Context, createContext } from '../runtime/context.js';
import { recoverDerivatives, type RecoveryMesh } from './derivatives.js';

/** Taylor expansions are followed over this many rings, one more than the widest usual stencil. Then the field is level. */
const EXPANDED_RINGS = 4;

export interface FilledField {
  field: Field;
  /** Set if there were gaps. 0 at the vertices whose error must not count, else 1. */
  hasData?: Uint8Array;
}

/** A nodal field as recovery should see it. Small gaps in a quadratic are filled exactly. */
export function fillGaps(mesh: RecoveryMesh, field: Field, { limits }: Context): FilledField {
  if (firstMissing(field) < 0) return { field };
  const { width, fillValue } = field,
    count = vertexCount(mesh);
  const around = verticesAroundVertices(mesh.cells, mesh.dim + 1, count);
  const values = field.values.slice(),
    hasData = new Uint8Array(count).fill(1);
  for (let k = 0; k < width; k++) {
    const column = new Float64Array(count).map((_, v) => values[width * v + k]);
    const missing = Uint8Array.from(column, (value) => +isMissing(value, fillValue));
    if (!missing.includes(1)) continue;
    const rings = ringsInto(around, missing);
    expand(mesh, column, around, rings, createContext({ limits }));
    column.forEach((value, v) => (values[width * v + k] = value));
    // The first ring still counts, so that a lone missing value leaves no coarse spot.
    rings.depth.forEach((depth, v) => depth > 1 && (hasData[v] = 0));
  }
  return { field: { ...field, values, fillValue: undefined }, hasData };
}

/** The same for a cell field, which is continued by means. `hasData` is nodal, and 0 near any gap. */
export function fillCellGaps(mesh: RecoveryMesh, field: Field): FilledField {
  if (firstMissing(field) < 0) return { field };
  const { width, fillValue } = field,
    { cells } = mesh,
    corners = mesh.dim + 1;
  const count = vertexCount(mesh),
    around = verticesAroundVertices(cells, corners, count);
  const values = field.values.slice(),
    nearGap = new Uint8Array(count);
  for (let k = 0; k < width; k++) {
    const sums = new Float64Array(count),
      counts = new Int32Array(count);
    cells.forEach((v, at) => {
      const value = values[width * Math.floor(at / corners) + k];
      if (isMissing(value, fillValue)) nearGap[v] = 1;
      else [sums[v], counts[v]] = [sums[v] + value, counts[v] + 1];
    });
    const means = sums.map((sum, v) => sum / counts[v]);
    fillWithMeans(means, around);
    for (let cell = 0; corners * cell < cells.length; cell++) {
      if (!isMissing(values[width * cell + k], fillValue)) continue;
      const vertices = cells.subarray(corners * cell, corners * (cell + 1));
      values[width * cell + k] = vertices.reduce((sum, v) => sum + means[v], 0) / corners;
    }
  }
  const hasData = nearGap.map((near, v) => +!(near || neighboursOf(around, v).some((w) => nearGap[w])));
  return { field: { ...field, values, fillValue: undefined }, hasData };
}

/** Replaces each NaN by the mean of the neighbours that are nearer to the data, so that it makes no new extremes. */
export function fillWithMeans(values: Float64Array, around: VertexLists): void {
  const { order, depth } = ringsInto(
    around,
    Uint8Array.from(values, (value) => +Number.isNaN(value)),
  );
  levelUnreached(values, depth);
  for (const v of order) {
    const known = neighboursOf(around, v).filter((w) => depth[w] < depth[v]),
      first = values[known[0]];
    values[v] = first + known.reduce((sum, w) => sum + (values[w] - first), 0) / known.length;
  }
}

const neighboursOf = ({ starts, items }: VertexLists, v: number): Int32Array =>
  items.subarray(starts[v], starts[v + 1]);

const UNREACHED = 2 ** 31 - 1;

interface Rings {
  /** The missing vertices that can be reached from the data, nearest first. */
  order: number[];
  /** For each vertex, the fewest edges to one with data. */
  depth: Int32Array;
}

function ringsInto(around: VertexLists, missing: Uint8Array): Rings {
  const depth = Int32Array.from(missing, (flag) => flag * UNREACHED),
    order: number[] = [];
  const reachFrom = (v: number): void => {
    for (const w of neighboursOf(around, v)) {
      if (depth[w] !== UNREACHED) continue;
      depth[w] = depth[v] + 1;
      order.push(w);
    }
  };
  missing.forEach((flag, v) => flag || reachFrom(v));
  for (const v of order) reachFrom(v);
  return { order, depth };
}

/** Gives a piece of the mesh that has no data at all some value of the rest. */
function levelUnreached(values: Float64Array, depth: Int32Array): void {
  const level = values[depth.indexOf(0)] ?? 0;
  depth.forEach((rings, v) => rings === UNREACHED && (values[v] = level));
}

/** Gives each missing vertex the mean of the Taylor expansions about its neighbours that are nearer to the data. */
function expand(mesh: RecoveryMesh, values: Float64Array, around: VertexLists, rings: Rings, quiet: Context): void {
  const { dim, points } = mesh,
    { order, depth } = rings,
    entries = tensorWidth(dim);
  levelUnreached(values, depth);
  // The fit skips the missing vertices, but takes the field's range from all of them.
  const anyValue = values[depth.indexOf(0)];
  for (const v of order) values[v] = anyValue;
  const cells = cellsWithData(mesh, depth);
  const derivatives = recoverDerivatives({ dim, points, cells }, { width: 1, values, tensor: false }, quiet, {
    noise: 0,
  });
  const [[gradients], [hessians]] = [derivatives.gradients, derivatives.hessians];
  const hasExpansion = new Uint8Array(values.length);
  for (const v of cells) hasExpansion[v] = 1;
  for (const v of order) {
    const nearer = neighboursOf(around, v).filter((w) => depth[w] < depth[v]),
      expanded = nearer.filter((w) => hasExpansion[w]);
    const known = expanded.length > 0 ? expanded : nearer,
      share = 1 / known.length;
    hasExpansion[v] = +(expanded.length > 0);
    values[v] = known.reduce((sum, w) => sum + share * values[w], 0);
    for (const w of depth[v] <= EXPANDED_RINGS ? known : []) {
      const step = (axis: number): number => points[dim * v + axis] - points[dim * w + axis];
      values[v] += (share * edgeForm(dim, hessians, entries * w, points, w, v)) / 2;
      for (let i = 0; i < dim; i++) {
        values[v] += share * gradients[dim * w + i] * step(i);
        gradients[dim * v + i] += share * gradients[dim * w + i];
        for (let j = 0; j < dim; j++)
          gradients[dim * v + i] += share * hessians[entries * w + tensorIndex(i, j)] * step(j);
      }
      for (let k = 0; k < entries; k++) hessians[entries * v + k] += share * hessians[entries * w + k];
    }
  }
}

function cellsWithData({ dim, cells }: RecoveryMesh, depth: Int32Array): Int32Array {
  const kept = new Int32Array(cells.length);
  let end = 0;
  for (let base = 0; base < cells.length; base += dim + 1) {
    const vertices = cells.subarray(base, base + dim + 1);
    if (vertices.some((v) => depth[v] > 0)) continue;
    kept.set(vertices, end);
    end += dim + 1;
  }
  return kept.subarray(0, end);
}
