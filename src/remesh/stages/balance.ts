import { tetrahedronVolume, triangleArea, UNIT_SIMPLEX_VOLUME } from '../../mesh/simplex.js';
import { CELL_FILL, CELLS_PER_VERTEX } from '../../metric/calibration.js';
import type { Editor } from '../editor.js';
import { distortionAt } from '../objective.js';
import { collapseEdge } from '../operators/collapse.js';
import { splitEdge } from '../operators/split.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';
import { splitFraction } from './lengths.js';

const CLUSTER_SIZE = { 2: 40, 3: 80 };
/** A cluster's count may be off by this share; mending less would cost more in shape than it gains. */
const SLACK = 0.07;

/** How many vertices each vertex's share of the mesh lacks, by the metric volume of its cells. */
export function shortfallInMetric(mesh: WorkMesh): Float64Array {
  const { dim, points, density, cells } = mesh;
  const { nodes } = cells;
  const shortfall = new Float64Array(mesh.vertexEnd);
  const unit = UNIT_SIMPLEX_VOLUME[dim] * CELL_FILL[dim],
    share = 1 / ((dim + 1) * CELLS_PER_VERTEX[dim]);
  for (let at = 0; at < 4 * cells.end; at += 4) {
    const a = nodes[at],
      b = nodes[at + 1],
      c = nodes[at + 2],
      d = nodes[at + 3];
    if (a === NONE) continue;
    const volume =
      dim === 2
        ? (triangleArea(points, a, b, c) * (density[a] + density[b] + density[c])) / 3
        : (tetrahedronVolume(points, a, b, c, d) * (density[a] + density[b] + density[c] + density[d])) / 4;
    const lack = (volume / unit - 1) * share;
    for (let i = 0; i <= dim; i++) shortfall[nodes[at + i]] += lack;
  }
  return shortfall;
}

/**
 * Edges between 1/√2 and √2 leave the number of vertices open by a factor of two or more. This pins it, everywhere:
 * each small cluster of vertices gains or loses as many as it lacks, and passes the remainder on to the next.
 * Returns how many vertices it added or removed; it adds none beyond `mostVertices`.
 */
export function balance(editor: Editor, shortfall: Float64Array, mostVertices: number = Infinity): number {
  const { mesh } = editor;
  const clusterSize = CLUSTER_SIZE[mesh.dim];
  const { members, starts } = findClusters(mesh, clusterSize);
  const lacking: { cluster: Int32Array; wanted: number }[] = [];
  let carry = 0,
    changes = 0;
  for (let c = 0; c + 1 < starts.length; c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) carry += shortfall[members[k]];
    if (!(Math.abs(carry) >= Math.max(1, SLACK * Math.min(clusterSize, mesh.vertexCount / 8)))) continue;
    const cluster = members.subarray(starts[c], starts[c + 1]),
      wanted = Math.trunc(carry);
    carry -= wanted;
    if (wanted > 0) lacking.push({ cluster, wanted });
    else changes += changeCount(editor, cluster, wanted);
  }
  // Collapses fail more often than splits, so only what they have freed is spent.
  const share = Math.min(1, (mostVertices - mesh.vertexCount) / lacking.reduce((sum, { wanted }) => sum + wanted, 0));
  let granted = 0.5;
  for (const { cluster, wanted } of lacking) {
    granted += share * wanted;
    if (granted < 1) continue;
    changes += changeCount(editor, cluster, Math.floor(granted));
    granted %= 1;
  }
  return changes;
}

/** Grown breadth-first, so that they are round in the metric. */
function findClusters(mesh: WorkMesh, clusterSize: number): { members: Int32Array; starts: number[] } {
  const members = new Int32Array(mesh.vertexCount),
    taken = new Uint8Array(mesh.vertexEnd);
  const starts = [0];
  let count = 0;
  for (let seed = 0; seed < mesh.vertexEnd; seed++) {
    if (taken[seed] || !mesh.isAlive(seed)) continue;
    const start = count;
    taken[seed] = 1;
    members[count++] = seed;
    for (let next = start; next < count && count - start < clusterSize; next++) {
      const size = mesh.gatherRing(members[next]);
      for (let k = 0; k < size; k++) {
        const v = mesh.ring[k];
        if (taken[v]) continue;
        taken[v] = 1;
        members[count++] = v;
      }
    }
    starts.push(count);
  }
  return { members, starts };
}

const LONGEST_FROM_COLLAPSE = 1.6;
const QUALITY_FLOOR = 0.4;

/** Splits the cluster's longest edges, or collapses its shortest, no two of them at one vertex. */
function changeCount({ mesh, cavity }: Editor, cluster: Int32Array, wanted: number): number {
  const sign = Math.sign(wanted);
  const edges: { a: number; b: number; key: number }[] = [];
  for (const a of cluster) {
    const size = mesh.gatherRing(a);
    let b = NONE,
      key = -Infinity;
    for (let k = 0; k < size; k++) {
      const signed = sign * mesh.length4(a, mesh.ring[k]);
      if (signed <= key) continue;
      b = mesh.ring[k];
      key = signed;
    }
    if (key > sign) edges.push({ a, b, key });
  }
  edges.sort((one, other) => other.key - one.key);
  const distortion = distortionAt(mesh.dim, QUALITY_FLOOR);
  const limits = { distortion, length4: LONGEST_FROM_COLLAPSE ** 4, mustImprove: false };
  const used: number[] = [];
  let changes = 0;
  for (const { a, b } of edges) {
    if (changes === Math.abs(wanted)) break;
    if (used.includes(a) || used.includes(b) || mesh.cells.findEdge(a, b) === NONE) continue;
    const v =
      wanted > 0
        ? splitEdge(cavity, a, b, splitFraction(mesh, a, b), distortion, 1)
        : collapseEdge(cavity, a, b, limits);
    if (v === NONE) continue;
    used.push(a, b, v);
    changes++;
  }
  return changes;
}
