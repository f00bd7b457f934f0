// A mesh as writers need it.
import { type Elements, noElements } from '../mesh/elements.js';
import { allGroups } from '../mesh/groups.js';
import type { Dim, Mesh, TagGroup, VertexGroup } from '../mesh/mesh.js';
import { cellDimension } from '../mesh/split.js';
import { anyTag, ElementList, GROUP_MEMBERS, NAME_MEMBERS, NODE_COUNTS } from './draft.js';
import { type Column, constant, indices, permuted, reals } from './io/table.js';

/** Files take bare points for a mesh of no triangles. */
export const storedCellDim = (mesh: Mesh): number => (mesh.cells.kinds.length > 0 ? cellDimension(mesh) : 2);

export interface Part {
  role: 'cells' | 'facets' | 'edges';
  dim: number;
  elements: Elements;
  names: Map<number, string>;
  groups: TagGroup[];
}

/** The cells, the facets and, in a volume mesh, the edges: the reverse of MeshDraft, for writers. */
export function partsOf(mesh: Mesh): Part[] {
  const top = storedCellDim(mesh);
  return (['cells', 'facets', 'edges'] as const).slice(0, top).map((role, below) => ({
    role,
    dim: top - below,
    elements: mesh[role] ?? noElements(),
    names: mesh[NAME_MEMBERS[below]] ?? new Map<number, string>(),
    groups: mesh[GROUP_MEMBERS[below]] ?? [],
  }));
}

/** Each group and each tag outside the groups, for formats whose groups may overlap. */
export const groupsOf = ({ elements: { tags }, names, groups }: Part): (TagGroup & { number: number })[] =>
  allGroups({ tags, names, groups });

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

/** The point tags, unless the groups of points tell them all. */
export function ownPointTags(mesh: Mesh): Int32Array | undefined {
  const { pointTags, pointGroups = [] } = mesh;
  if (!anyTag(pointTags)) return undefined;
  const told = new Int32Array(pointTags.length);
  for (const { number, vertices } of numbered(pointGroups)) for (const vertex of vertices) told[vertex] ||= number;
  return told.every((tag, vertex) => tag === pointTags[vertex]) ? undefined : pointTags;
}

/** Gives a number to each group that has none, or has that of an earlier one. */
export function numbered(groups: VertexGroup[]): (VertexGroup & { number: number })[] {
  const used = new Set<number>();
  let highest = groups.reduce((most, { number = 0 }) => Math.max(most, number), 0);
  return groups.map((group) => {
    const number = !group.number || used.has(group.number) ? ++highest : group.number;
    used.add(number);
    return { ...group, number };
  });
}

/** For formats with one kind of set of nodes, which then holds the groups of single points too. */
export function nodeSetsOf({
  nodeSets = [],
  pointGroups = [],
}: Mesh): (VertexGroup & { number: number; isPoints: boolean })[] {
  const sets = numbered([...pointGroups, ...nodeSets]).map((set, n) => ({ ...set, isPoints: n < pointGroups.length }));
  return sets.filter(({ vertices }) => vertices.length > 0);
}

/** The chosen elements, in that order. */
export const selectElements = (elements: Elements, chosen: Int32Array): Elements =>
  Object.assign(new ElementList(), elements, { count: elements.kinds.length }).select(chosen).finish();

/** The indices of the elements for each value of a key, by rising key. */
export function elementsBy(keys: Int32Array | Float64Array): Map<number, Int32Array> {
  const counts = new Map<number, number>();
  const forEachStretch = (visit: (key: number, first: number, end: number) => void): void => {
    for (let first = 0, end = 0; first < keys.length; first = end) {
      while (end < keys.length && keys[end] === keys[first]) end++;
      visit(keys[first], first, end);
    }
  };
  forEachStretch((key, first, end) => counts.set(key, (counts.get(key) ?? 0) + end - first));
  const lists = new Map([...counts].sort(([a], [b]) => a - b).map(([key, count]) => [key, new Int32Array(count)]));
  forEachStretch((key, first, end) => {
    const [list, left] = [lists.get(key)!, counts.get(key)!];
    for (let e = first, at = list.length - left; e < end; e++) list[at++] = e;
    counts.set(key, left - (end - first));
  });
  return lists;
}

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
