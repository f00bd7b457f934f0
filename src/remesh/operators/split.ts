import type { Cavity } from '../cavity.js';
import type { Copy } from '../constraints/twins.js';
import { OFF_SHAPE, ON_FROZEN, ON_SEAM } from '../draft.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';
import { snap } from './snap.js';

/**
 * Puts a vertex at fraction `along` of edge ab and returns it, or NONE if that would give a cell more distortion than
 * both `limit` and `growth` times the worst one there.
 */
export function splitEdge(cavity: Cavity, a: number, b: number, along: number, limit: number, growth: number): number {
  const { mesh } = cavity;
  if (mesh.isSeamEdge(a, b) || liesBesideLongerHeldEdge(mesh, a, b)) return NONE;
  const rank = mesh.edgeRank(a, b);
  if (rank < mesh.dim && (mesh.twins || mesh.curved)) {
    return splitConstrained(
      cavity,
      mesh.twins?.copiesOf(a, b) ?? [{ a, b, from: NONE, way: NONE }],
      along,
      limit,
      growth,
    );
  }
  const v = mesh.addVertex(a, b, along, rank);
  describeSplit(cavity, a, b, v);
  if (!cavity.assess(limit, growth)) {
    mesh.removeVertex(v);
    return NONE;
  }
  cavity.commit();
  return v;
}

/** Splits all copies of a boundary edge or none, on the chord, and then tries to move the new vertices onto the shape. */
function splitConstrained(cavity: Cavity, copies: Copy[], along: number, limit: number, growth: number): number {
  const { mesh } = cavity;
  const vertices = copies.map(({ a, b }) => mesh.addVertex(a, b, along, mesh.edgeRank(a, b)));
  const passes = ({ a, b }: Copy, k: number, allowed: number): boolean => {
    describeSplit(cavity, a, b, vertices[k]);
    return cavity.assess(allowed, growth);
  };
  if (!copies.every((copy, k) => passes(copy, k, limit))) {
    for (const v of vertices) mesh.removeVertex(v);
    return NONE;
  }
  mesh.twins?.matchOnEdges(copies, vertices);
  copies.forEach((copy, k) => {
    // One cell can hold two of the copies; the halves of a sound cell are sound.
    if (!passes(copy, k, Infinity)) throw new Error('A periodic edge could not be split like its copy.');
    cavity.commit();
  });
  if (mesh.curved?.project(vertices[0])) {
    for (const v of vertices) mesh.flags[v] |= OFF_SHAPE;
    snap(cavity, vertices[0], 0);
  }
  return vertices[0];
}

function describeSplit(cavity: Cavity, a: number, b: number, v: number): void {
  const { mesh } = cavity;
  cavity.clear();
  for (let k = mesh.rank[v] - 1; k < mesh.dim; k++) {
    const edit = cavity.edits[k],
      { table } = edit;
    for (let corner = table.first[a]; corner !== NONE; corner = table.next[corner]) {
      if (!table.joins(corner, b)) continue;
      edit.remove(corner >> 2);
      edit.addWith(corner >> 2, a, v);
      edit.addWith(corner >> 2, b, v);
    }
  }
}

const HELD = ON_SEAM | ON_FROZEN;

/** A cell on a long edge that cannot be split always has another long edge: splitting that only flattens it. */
function liesBesideLongerHeldEdge(mesh: WorkMesh, a: number, b: number): boolean {
  const { flags } = mesh;
  if (mesh.dim === 2 && !((flags[a] | flags[b]) & HELD)) return false;
  const { nodes, first, next } = mesh.cells;
  for (let corner = first[a]; corner !== NONE; corner = next[corner]) {
    if (!mesh.cells.joins(corner, b)) continue;
    for (let i = corner & ~3, end = i + mesh.dim; i < end; i++) {
      if (!(flags[nodes[i]] & HELD)) continue;
      for (let j = i + 1; j <= end; j++) {
        if (flags[nodes[j]] & HELD && mesh.length4(nodes[i], nodes[j]) > mesh.length4(a, b) * 1.001) return true;
      }
    }
  }
  return false;
}
