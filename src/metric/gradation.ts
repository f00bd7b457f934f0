import { edgeForm, tensorWidth } from '../math/symmetric.js';
import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { exceeds, intersect, trace } from './intersect.js';

/** A metric within this factor of what a neighbour asks is left alone, which is what ends the work. */
const SLACK = 1.04;
/** A smaller relative change of the trace is rounding. */
const LEAST_GAIN = 1e-13;
const BINS = 256;

/**
 * Tightens a nodal metric in place until, over a distance of one cell, no size grows by more than `ratio`. Distance is
 * measured in the metric itself, so a stretched layer keeps its stretch. Returns which vertices changed.
 * With `sources`, only the growth away from those vertices is bounded.
 *
 * This is the growth that is homogeneous in metric space, from Alauzet, "Size gradation control of anisotropic meshes"
 * (2010).
 */
export function gradate(
  mesh: Pick<SimplexMesh, 'dim' | 'points' | 'cells'>,
  metric: Float64Array,
  ratio: number,
  { starts, items }: VertexLists = verticesAroundVertices(mesh.cells, mesh.dim + 1, vertexCount(mesh)),
  sources?: Uint8Array,
): Uint8Array {
  const { dim, points } = mesh;
  const count = vertexCount(mesh),
    width = tensorWidth(dim),
    rate = Math.log(ratio);
  const changed = new Uint8Array(count);
  const waiting = new Uint8Array(count).fill(1);
  const queue = finestFirst(dim, metric);
  for (let head = 0, length = count; length > 0; head = head + 1 === count ? 0 : head + 1) {
    const v = queue[head];
    waiting[v] = 0;
    const spreads = !sources || sources[v] || changed[v];
    for (let k = starts[v]; spreads && k < starts[v + 1]; k++) {
      const other = items[k];
      const growth = 1 + rate * Math.sqrt(Math.abs(edgeForm(dim, metric, width * v, points, v, other)));
      const factor = 1 / (growth * growth);
      if (!exceeds(dim, metric, width * v, factor / SLACK, metric, width * other)) continue;
      const before = trace(dim, metric, width * other);
      intersect(dim, metric, width * other, metric, width * v, factor);
      changed[other] = 1;
      // On a metric stretched to the limit of precision the test can fail for ever, with nothing left to gain.
      if (waiting[other] || !(trace(dim, metric, width * other) > before * (1 + LEAST_GAIN))) continue;
      waiting[other] = 1;
      queue[(head + length++) % count] = other;
    }
    length--;
  }
  return changed;
}

/** Fine vertices decide for coarse ones, so starting with them saves visits. Coarse bins keep memory access local. */
function finestFirst(dim: number, metric: Float64Array): Int32Array {
  const count = metric.length / tensorWidth(dim);
  const bins = new Uint8Array(count);
  let largest = 0;
  for (let v = 0; v < count; v++) largest = Math.max(largest, trace(dim, metric, tensorWidth(dim) * v));
  const next = new Int32Array(BINS + 1);
  for (let v = 0; v < count; v++) {
    bins[v] = Math.min(BINS - 1, Math.log(largest / trace(dim, metric, tensorWidth(dim) * v)));
    next[bins[v] + 1]++;
  }
  for (let bin = 0; bin < BINS; bin++) next[bin + 1] += next[bin];
  const order = new Int32Array(count);
  for (let v = 0; v < count; v++) order[next[bins[v]]++] = v;
  return order;
}
