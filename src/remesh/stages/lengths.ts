import { grown, orderByKey } from '../../math/arrays.js';
import { edgeForm, tensorWidth } from '../../math/symmetric.js';
import { ALL_WORK, CHECK_LENGTHS, ON_SEAM } from '../draft.js';
import type { Editor } from '../editor.js';
import { distortionAt } from '../objective.js';
import { collapseEdge } from '../operators/collapse.js';
import { snapAll } from '../operators/snap.js';
import { splitEdge } from '../operators/split.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';

/** Metric lengths and mean ratios that one pass works to. */
export interface LengthRules {
  splitAbove: number;
  collapseBelow: number;
  /** A collapse may make edges up to this long: the swaps and moves that follow shorten them. */
  longestFromCollapse: number;
  /** No split or collapse makes a cell much worse than this, unless it was as bad before. */
  qualityFloor: number;
}

const FAR_OUT4 = 2.5 ** 4;
const BUCKETS = 256;
const BUCKETS_PER_E_FOLD = 4;

/** Splits long edges and collapses short ones, the furthest out first. Returns how many it changed. */
export function passOverLengths({ mesh, cavity }: Editor, rules: LengthRules): number {
  const longest4 = rules.splitAbove ** 4,
    shortest4 = rules.collapseBelow ** 4;
  const { ends, order } = edgesOutOfRange(mesh, shortest4, longest4);
  const distortion = distortionAt(mesh.dim, rules.qualityFloor);
  const limits = { distortion, length4: rules.longestFromCollapse ** 4, mustImprove: false };
  let changes = 0;
  for (let k = 0; k < order.length; k++) {
    const a = ends[2 * order[k]],
      b = ends[2 * order[k] + 1];
    if (mesh.cells.findEdge(a, b) === NONE) continue;
    const length4 = mesh.length4(a, b);
    if (length4 < shortest4) {
      if (collapseEdge(cavity, a, b, limits) !== NONE) changes++;
    } else if (length4 > longest4) {
      const growth = length4 > 16 ? 8 : 1.5;
      if (splitEdge(cavity, a, b, splitFraction(mesh, a, b), distortion, growth) !== NONE) changes++;
    }
  }
  return changes + (mesh.curved ? snapAll(cavity) : 0);
}

/** Where to cut an edge so that both parts are a whole number of units long: halves alone would give a lattice. */
export function splitFraction({ dim, metric, points }: WorkMesh, a: number, b: number): number {
  const width = tensorWidth(dim);
  const fromA = Math.sqrt(edgeForm(dim, metric, width * a, points, a, b));
  const ratio = Math.sqrt(edgeForm(dim, metric, width * b, points, a, b)) / fromA;
  const pieces = Math.max(2, Math.round(fromA * Math.sqrt(ratio)));
  const share = Math.floor(pieces / 2) / pieces;
  if (!(Math.abs(ratio - 1) > 1e-3)) return share;
  // Size changes geometrically along the edge.
  return Math.min(0.8, Math.max(0.2, Math.log(1 + share * (ratio - 1)) / Math.log(ratio)));
}

/** The edges at marked vertices that are out of range: all short ones, then all long ones. Clears the marks. */
function edgesOutOfRange(mesh: WorkMesh, shortest4: number, longest4: number): { ends: Int32Array; order: Int32Array } {
  const { flags } = mesh;
  let ends = new Int32Array(2048),
    keys = new Int32Array(1024),
    count = 0;
  for (let a = 0; a < mesh.vertexEnd; a++) {
    if (!(flags[a] & CHECK_LENGTHS)) continue;
    flags[a] &= ~CHECK_LENGTHS;
    const size = mesh.gatherRing(a);
    for (let k = 0; k < size; k++) {
      const b = mesh.ring[k];
      if (flags[b] & CHECK_LENGTHS) continue;
      const length4 = mesh.length4(a, b);
      if (length4 >= shortest4 && length4 <= longest4) continue;
      if (count === keys.length) {
        ends = grown(ends, 4 * count);
        keys = grown(keys, 2 * count);
      }
      const steps = Math.min(BUCKETS / 2 - 1, (BUCKETS_PER_E_FOLD * Math.abs(Math.log(length4))) | 0);
      ends[2 * count] = a;
      ends[2 * count + 1] = b;
      keys[count++] = (length4 < shortest4 ? BUCKETS / 2 : BUCKETS) - 1 - steps;
    }
  }
  return { ends, order: orderByKey(keys, count, BUCKETS) };
}

/** Marks what a seam kept from being mended, so that the band round it takes that in. */
export function markFarOutOfRange(mesh: WorkMesh): void {
  const { flags } = mesh;
  const queue: number[] = [];
  for (let v = 0; v < mesh.vertexEnd; v++) if (flags[v] & ON_SEAM) queue.push(v);
  for (const a of queue) {
    const size = mesh.gatherRing(a);
    let sound = true;
    for (let k = 0; k < size && sound; k++) {
      const length4 = mesh.length4(a, mesh.ring[k]);
      sound = length4 > 1 / FAR_OUT4 && length4 < FAR_OUT4;
    }
    if (sound) continue;
    for (let k = 0; k < size; k++) {
      const b = mesh.ring[k];
      if (!(flags[b] & (ALL_WORK | ON_SEAM))) queue.push(b);
      flags[b] |= ALL_WORK;
    }
  }
}
