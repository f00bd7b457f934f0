import type { Context } from '../../runtime/context.js';
import { pickRows } from '../../math/arrays.js';
import { KIND_DIMS, MeshDraft, NODE_COUNTS, reorder } from '../draft.js';
import { withRoom } from '../io/growable.js';
import type { Source } from '../io/source.js';
import { indices, ints, permuted } from '../io/table.js';
import { Numbering } from '../numbering.js';
import { FROM_GMSH, KIND_OF_TYPE, TO_GMSH } from './types.js';

/** What the readers of versions 2 and 4 both gather. */
export class Contents {
  readonly draft = new MeshDraft();
  /** The file's number of each element, by dimension. */
  readonly numbers: Float64Array[] = [0, 1, 2, 3].map(() => new Float64Array(0));
  /** Point elements: the vertex, then one of its physical numbers. */
  readonly points: [number, number][] = [];
  /** Whether any element is in a physical group. */
  hasGroups = false;
  nodes = new Numbering(new Float64Array(0));

  /** Vertices follow the order of their numbers, which is what solvers index their values by. */
  setNodes(source: Source, numbers: Float64Array, points: Float64Array): void {
    if (this.draft.points) throw source.error('the section appears twice');
    this.nodes = new Numbering(numbers);
    if (this.nodes.repeated !== undefined) throw source.error(`two nodes have the number ${this.nodes.repeated}`);
    this.draft.points = this.nodes.ascending ? points : pickRows(points, 3, this.nodes.order(numbers));
  }

  /** Whether another's nodes are among these, in the same places. */
  holdsNodesOf({ nodes, draft: { points = new Float64Array(0) } }: Contents): boolean {
    const own = this.draft.points!;
    return nodes.sorted.every((number, v) => {
      const at = 3 * this.nodes.rank(number);
      return at >= 0 && [0, 1, 2].every((axis) => own[at + axis] === points[3 * v + axis]);
    });
  }

  readVertex(source: Source): number {
    const number = source.int(true);
    const vertex = this.nodes.rank(number);
    if (vertex < 0) throw source.error(`node ${number} is not listed in $Nodes`, 'index-out-of-range');
    return vertex;
  }

  readElement(source: Source, kind: number, number: number, tag: number): void {
    const dim = KIND_DIMS[kind];
    const list = this.draft.lists[dim];
    const at = list.add(kind, tag);
    for (let k = at, end = at + NODE_COUNTS[kind]; k < end; k++) list.nodes[k] = this.readVertex(source);
    const order = FROM_GMSH[kind];
    if (order) reorder(list.nodes, at, order);
    if (list.count > this.numbers[dim].length) this.numbers[dim] = withRoom(this.numbers[dim], list.kinds.length);
    this.numbers[dim][list.count - 1] = number;
  }

  /** Reads a whole block at once, if the numbers of the nodes have no gaps. */
  tryElements(source: Source, kind: number, count: number, tag: number): boolean {
    const { base } = this.nodes;
    if (base === undefined) return false;
    const dim = KIND_DIMS[kind];
    const list = this.draft.lists[dim];
    const first = list.count;
    const at = list.addRun(kind, count);
    list.tags.fill(tag, first, list.count);
    this.numbers[dim] = withRoom(this.numbers[dim], list.count);
    const nodes = indices(list.nodes, at, NODE_COUNTS[kind], base, this.draft.pointCount);
    source.table(count, [ints(this.numbers[dim], first), ...permuted(nodes, TO_GMSH[kind])]);
    return true;
  }

  keepOnly(dim: number, chosen: Int32Array): void {
    this.draft.lists[dim] = this.draft.lists[dim].select(chosen);
    this.numbers[dim] = pickRows(this.numbers[dim], 1, chosen);
  }
}

export function kindOfType(source: Source, type: number): number {
  const kind = KIND_OF_TYPE.get(type);
  if (kind !== undefined) return kind;
  throw source.error(`element type ${type} is not supported; only orders 1 and 2 are`, 'unsupported-element');
}

/** `members` has the elements of each physical number. Says so where an overlap needs a tag of its own. */
export function tagByGroups(draft: MeshDraft, dim: number, members: Map<number, Int32Array>, context: Context): void {
  const sets = [...members].map(([number, own]) => ({ number, name: draft.names[dim].get(number), members: own }));
  draft.tagBySets(dim, sets);
  const fresh = new Set(draft.groups[dim].flatMap(({ tags }) => [...tags].filter((tag) => !members.has(tag))));
  if (fresh.size === 0) return;
  const tags = [...fresh].slice(0, 10).join(', ');
  context.warn('several-groups', `Where physical groups of dimension ${dim} overlap, elements get new tags: ${tags}.`);
}
