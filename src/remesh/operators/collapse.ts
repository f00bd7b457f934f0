import type { Cavity } from '../cavity.js';
import { linkConditionHolds } from '../constraints/link-condition.js';
import { ON_SEAM } from '../draft.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';

/** What a collapse may leave behind. Cells and edges that were worse before may stay as bad. */
export interface CollapseLimits {
  distortion: number;
  /** The fourth power of the longest new edge. */
  length4: number;
  /** Whether the worst cell must get better. */
  mustImprove: boolean;
}

/**
 * Merges the ends of edge ab, at its middle if both may move and else at one end, and returns the vertex that is left,
 * or NONE. A vertex is only ever merged along its own entity.
 */
export function collapseEdge(cavity: Cavity, a: number, b: number, limits: CollapseLimits): number {
  const { mesh } = cavity;
  const rank = mesh.edgeRank(a, b);
  const aMayGo = mesh.rank[a] === rank && !(mesh.flags[a] & ON_SEAM);
  const bMayGo = mesh.rank[b] === rank && !(mesh.flags[b] & ON_SEAM);
  if (rank < mesh.dim && (mesh.twins || mesh.curved)) {
    if (aMayGo && mergeConstrained(cavity, a, b, limits)) return b;
    return bMayGo && mergeConstrained(cavity, b, a, limits) ? a : NONE;
  }
  if (aMayGo && bMayGo) {
    const middle = mesh.addVertex(a, b, 0.5, rank);
    if (merge(cavity, a, b, middle, limits)) return middle;
    mesh.removeVertex(middle);
  }
  if (aMayGo && merge(cavity, a, b, b, limits)) return b;
  return bMayGo && merge(cavity, b, a, a, limits) ? a : NONE;
}

/** Replaces a and b with `into`, which is b or a new vertex. */
function merge(cavity: Cavity, a: number, b: number, into: number, limits: CollapseLimits): boolean {
  const { mesh } = cavity;
  if (makesLongEdge(mesh, a, into, limits.length4) || (into !== b && makesLongEdge(mesh, b, into, limits.length4)))
    return false;
  cavity.clear();
  describeMerge(cavity, a, b, into);
  if (!isWithin(cavity, limits)) return false;
  cavity.commit();
  mesh.removeVertex(a);
  if (into !== b) mesh.removeVertex(b);
  return true;
}

/** Merges a into b on every copy of a boundary edge, or on none. */
function mergeConstrained(cavity: Cavity, a: number, b: number, limits: CollapseLimits): boolean {
  const { mesh } = cavity,
    { twins, curved } = mesh;
  const copies = twins?.copiesOf(a, b) ?? [{ a, b }];
  if (twins && twins.copiesOf(a).length !== copies.length) return false;
  cavity.clear();
  for (const copy of copies) {
    if (mesh.rank[copy.a] !== mesh.rank[a] || makesLongEdge(mesh, copy.a, copy.b, limits.length4)) return false;
    describeMerge(cavity, copy.a, copy.b, copy.b);
  }
  if (cavity.overlaps() || !isWithin(cavity, limits)) return false;
  if (curved && !(copies.every((copy) => linkConditionHolds(mesh, copy.a, copy.b)) && cavity.followsShape()))
    return false;
  cavity.commit();
  for (const copy of copies) mesh.removeVertex(copy.a);
  return true;
}

const isWithin = (cavity: Cavity, { mustImprove, distortion }: CollapseLimits): boolean =>
  mustImprove ? cavity.assess(1, 0.98) : cavity.assess(distortion, 1);

function describeMerge(cavity: Cavity, a: number, b: number, into: number): void {
  const { mesh } = cavity;
  for (let k = mesh.rank[a] - 1; k < mesh.dim; k++) {
    const edit = cavity.edits[k],
      { table } = edit;
    for (let corner = table.first[a]; corner !== NONE; corner = table.next[corner]) {
      edit.remove(corner >> 2);
      if (!table.joins(corner, b)) edit.addWith(corner >> 2, a, into);
    }
    if (into === b) continue;
    for (let corner = table.first[b]; corner !== NONE; corner = table.next[corner]) {
      if (table.joins(corner, a)) continue;
      edit.remove(corner >> 2);
      edit.addWith(corner >> 2, b, into);
    }
  }
}

const LENIENCE4 = 1.1 ** 4;

/** Among edges that are all still too long, one more does no harm. */
function makesLongEdge(mesh: WorkMesh, from: number, into: number, limit4: number): boolean {
  const size = mesh.gatherRing(from);
  let longest = 0;
  for (let k = 0; k < size; k++) {
    const length4 = mesh.length4(into, mesh.ring[k]);
    if (length4 > limit4 && length4 > longest && mesh.cells.findEdge(into, mesh.ring[k]) === NONE) longest = length4;
  }
  if (longest === 0) return false;
  for (let k = 0; k < size; k++) if (mesh.length4(from, mesh.ring[k]) * LENIENCE4 > longest) return false;
  return true;
}
