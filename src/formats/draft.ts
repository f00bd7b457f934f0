import type { Context } from '../runtime/context.js';
import { ELEMENT_KINDS, type Elements, noElements } from '../mesh/elements.js';
import { type ElementSet, tagsFromSets } from '../mesh/groups.js';
import type { Dim, Mesh, TagGroup, VertexGroup } from '../mesh/mesh.js';
import { trimmed, withRoom } from './io/growable.js';
import { UNKNOWN_COUNT } from './io/source.js';

export const NODE_COUNTS = Uint8Array.from(ELEMENT_KINDS, ({ nodes }) => nodes);
export const KIND_DIMS = Uint8Array.from(ELEMENT_KINDS, ({ dim }) => dim);

/** Elements as a reader meets them. The arrays are replaced as they grow. */
export class ElementList {
  count = 0;
  kinds = new Uint8Array(0);
  offsets = new Int32Array(1);
  nodes: Int32Array = new Int32Array(0);
  tags: Int32Array = new Int32Array(0);

  reserve(elements: number, nodes: number): void {
    this.kinds = withRoom(this.kinds, this.count + elements);
    this.tags = withRoom(this.tags, this.count + elements);
    this.offsets = withRoom(this.offsets, this.kinds.length + 1);
    this.nodes = withRoom(this.nodes, this.offsets[this.count] + nodes);
  }

  /** Adds an element, and gives the place in `nodes` that the caller must fill. */
  add(kind: number, tag: number): number {
    const at = this.offsets[this.count];
    const end = at + NODE_COUNTS[kind];
    if (this.count === this.kinds.length || end > this.nodes.length) this.reserve(1, end - at);
    this.kinds[this.count] = kind;
    this.tags[this.count] = tag;
    this.offsets[++this.count] = end;
    return at;
  }

  /** The same for `count` elements of one kind, with the tag 0. */
  addRun(kind: number, count: number): number {
    const [first, width] = [this.count, NODE_COUNTS[kind]];
    this.reserve(count, count * width);
    const { offsets } = this;
    this.count += count;
    this.kinds.fill(kind, first, this.count);
    for (let e = first + 1, end = offsets[first] + width; e <= first + count; e++, end += width) offsets[e] = end;
    return offsets[first];
  }

  /** The chosen elements, in that order. */
  select(chosen: Int32Array): ElementList {
    const list = new ElementList();
    list.reserve(
      chosen.length,
      chosen.reduce((sum, e) => sum + NODE_COUNTS[this.kinds[e]], 0),
    );
    for (const e of chosen) {
      let at = list.add(this.kinds[e], this.tags[e]);
      for (let k = this.offsets[e]; k < this.offsets[e + 1]; k++) list.nodes[at++] = this.nodes[k];
    }
    return list;
  }

  finish(): Elements {
    return {
      kinds: trimmed(this.kinds, this.count),
      offsets: trimmed(this.offsets, this.count + 1),
      nodes: trimmed(this.nodes, this.offsets[this.count]),
      tags: trimmed(this.tags, this.count),
    };
  }
}

/** A file's elements by their dimension. Those of the highest become the cells, the next the facets. */
export class MeshDraft {
  dim: Dim = 3;
  points?: Float64Array;
  pointTags?: Int32Array;
  readonly lists = [0, 1, 2, 3].map(() => new ElementList());
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  readonly groups = [0, 1, 2, 3].map((): TagGroup[] => []);
  readonly nodeSets: VertexGroup[] = [];
  /** Tagged single points, by their tag. */
  private readonly taggedPoints = new Map<number, Set<number>>();

  get pointCount(): number {
    return this.points ? this.points.length / this.dim : UNKNOWN_COUNT;
  }

  get cellDim(): number {
    return this.lists[3].count > 0 ? 3 : 2;
  }

  listOf(kind: number): ElementList {
    return this.lists[KIND_DIMS[kind]];
  }

  tagPoint(vertex: number, tag: number): void {
    if (tag !== 0) this.taggedPoints.set(tag, (this.taggedPoints.get(tag) ?? new Set<number>()).add(vertex));
  }

  /** A set that we wrote for a group of single points becomes one again. */
  addNodeSet(set: VertexGroup, isPoints: boolean): void {
    if (!isPoints || !set.number) return void this.nodeSets.push(set);
    for (const vertex of set.vertices) this.tagPoint(vertex, set.number);
    if (set.name !== undefined) this.names[0].set(set.number, set.name);
  }

  /** Tags the elements of one dimension by the sets that they are in, which may overlap. */
  tagBySets(dim: number, sets: ElementSet[]): void {
    const list = this.lists[dim];
    const { tags, names, groups = [] } = tagsFromSets(list.count, sets);
    list.tags.set(tags);
    [this.names[dim], this.groups[dim]] = [names, groups];
  }

  /** A point in several groups has the tag of the first. */
  private pointGroups(): VertexGroup[] {
    const tags = (this.pointTags ??= new Int32Array(this.pointCount));
    return [...this.taggedPoints].map(([number, vertices]) => {
      for (const vertex of vertices) tags[vertex] ||= number;
      const name = this.names[0].get(number);
      return { ...(name !== undefined && { name }), number, vertices: Int32Array.from(vertices) };
    });
  }

  /** `alwaysHasZ`: the format cannot leave z out, so z = 0 is not something to give back. */
  finish(context: Context, alwaysHasZ = false): Mesh {
    const { cellDim, lists, names } = this;
    const mesh: Mesh = {
      dim: this.dim,
      points: this.points ?? new Float64Array(0),
      cells: lists[cellDim].count > 0 ? lists[cellDim].finish() : noElements(),
      facets: lists[cellDim - 1].finish(),
    };
    if (cellDim === 3 && lists[1].count > 0) mesh.edges = lists[1].finish();
    if (this.points && this.taggedPoints.size > 0) mesh.pointGroups = this.pointGroups();
    if (this.nodeSets.length > 0) mesh.nodeSets = this.nodeSets;
    if (anyTag(this.pointTags)) mesh.pointTags = this.pointTags;
    NAME_MEMBERS.slice(0, cellDim).forEach((member, below) => {
      if (names[cellDim - below].size > 0) mesh[member] = names[cellDim - below];
      if (this.groups[cellDim - below].length > 0) mesh[GROUP_MEMBERS[below]] = this.groups[cellDim - below];
    });
    if (cellDim === 2) flatten(mesh, context, true);
    if (alwaysHasZ && mesh.planeZ === 0) delete mesh.planeZ;
    return mesh;
  }
}

export const NAME_MEMBERS = ['cellTagNames', 'facetTagNames', 'edgeTagNames'] as const;
export const GROUP_MEMBERS = ['cellGroups', 'facetGroups', 'edgeGroups'] as const;

/** The z that all points share up to round-off, if they do. */
export function commonZ(points: Float64Array): number | undefined {
  let level = 2;
  while (level < points.length && points[level] === points[2]) level += 3;
  if (level >= points.length) return points[2];
  let [extent, spread] = [0, 0];
  for (let k = 0; k < points.length; k += 3) {
    extent = Math.max(extent, Math.abs(points[k] - points[0]), Math.abs(points[k + 1] - points[1]));
    spread = Math.max(spread, Math.abs(points[k + 2] - points[2]));
  }
  return spread <= 8 * Number.EPSILON * Math.max(extent, Math.abs(points[2])) ? points[2] : undefined;
}

/** Makes a mesh without volume cells 2D, if it lies in a plane z = constant. */
export function flatten(mesh: Mesh, context: Context, inPlace = false): void {
  const { dim, points } = mesh;
  const z = dim === 3 ? commonZ(points) : undefined;
  if (z === undefined || !Number.isFinite(z)) return;
  const length = (2 * points.length) / 3;
  const flat = inPlace ? points.subarray(0, length) : new Float64Array(length);
  let exact = true;
  for (let k = 0, at = 0; k < points.length; k += 3) {
    flat[at++] = points[k];
    if (points[k + 2] !== z) exact = false;
    flat[at++] = points[k + 1];
  }
  if (!exact) context.warn('plane-rounded', `z varies only by round-off, so the mesh is taken as 2D, at z = ${z}.`);
  Object.assign(mesh, { dim: 2, points: flat, planeZ: z });
}

/** Rearranges the nodes of one element in place: node i becomes what node `order[i]` was. */
export function reorder(nodes: Int32Array, at: number, order: readonly number[]): void {
  for (let i = 0; i < order.length; i++) reordered[i] = nodes[at + order[i]];
  for (let i = 0; i < order.length; i++) nodes[at + i] = reordered[i];
}

const reordered = new Int32Array(Math.max(...NODE_COUNTS));

export function anyTag(tags: Int32Array | undefined): tags is Int32Array {
  for (let k = 0; tags && k < tags.length; k++) if (tags[k] !== 0) return true;
  return false;
}
