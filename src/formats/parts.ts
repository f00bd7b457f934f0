// A mesh as writers need it.
import { type Elements, noElements } from '../mesh/elements.js';
import type { Dim, Mesh } from '../mesh/mesh.js';
import { cellDimension } from '../mesh/split.js';
import { NAME_MEMBERS, NODE_COUNTS } from './draft.js';
import { type Column, constant, indices, permuted, reals } from './io/table.js';

/** Files take bare points for a mesh of no triangles. */
export const storedCellDim = (mesh: Mesh): number => (mesh.cells.kinds.length > 0 ? cellDimension(mesh) : 2);

export interface Part {
  role: 'cells' | 'facets' | 'edges';
  dim: number;
  elements: Elements;
  names: Map<number, string>;
}

/** The cells, the facets and, in a volume mesh, the edges: the reverse of MeshDraft, for writers. */
export function partsOf(mesh: Mesh): Part[] {
  const top = storedCellDim(mesh);
  return (['cells', 'facets', 'edges'] as const).slice(0, top).map((role, below) => ({
    role,
    dim: top - below,
    elements: mesh[role] ?? noElements(),
    names: mesh[NAME_MEMBERS[below]] ?? new Map<number, string>(),
  }));
}

/** Coordinates a point in a format that allows two or three. */
export const storedDim = (mesh: Mesh): Dim => (mesh.planeZ === undefined ? mesh.dim : 3);

/** The points with `dim` coordinates each: a plane mesh gets its z back. */
export function storedPoints(mesh: Mesh, dim: Dim = storedDim(mesh)): Float64Array {
  const { points, planeZ = 0 } = mesh;
  if (dim === mesh.dim) return points;
  const full = new Float64Array((3 * points.length) / 2);
  for (let k = 0, at = 0; k < points.length; k += 2) {
    full[at++] = points[k];
    full[at++] = points[k + 1];
    full[at++] = planeZ;
  }
  return full;
}

export const pointColumns = ({ dim: own, points, planeZ = 0 }: Mesh, dim: Dim): Column[] =>
  dim === own ? [reals(points, dim)] : [reals(points, own), constant(Float64Array.of(planeZ))];

/** The nodes of the elements from `first` on, as long as they are of its kind. */
export const nodeColumns = (
  { kinds, offsets, nodes }: Elements,
  first: number,
  base: number,
  order?: number[],
): Column[] => permuted(indices(nodes, offsets[first], NODE_COUNTS[kinds[first]], base), order);

/** Visits each stretch of elements that share their kind and, with `byTag`, their tag. */
export function forEachRun(
  { kinds, tags }: Elements,
  byTag: boolean,
  visit: (first: number, count: number) => void,
): void {
  for (let first = 0, end; first < kinds.length; first = end) {
    end = runEnd(kinds, byTag ? tags : undefined, first);
    visit(first, end - first);
  }
}

function runEnd(kinds: Uint8Array, tags: Int32Array | undefined, first: number): number {
  const [kind, tag, count] = [kinds[first], tags?.[first], kinds.length];
  let end = first + 1;
  if (tags) while (end < count && kinds[end] === kind && tags[end] === tag) end++;
  else while (end < count && kinds[end] === kind) end++;
  return end;
}
