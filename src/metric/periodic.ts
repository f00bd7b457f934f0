import { congruence } from '../math/congruence.js';
import { Eigen, tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Dim } from '../mesh/mesh.js';
import { intersect } from './intersect.js';
import { axisOf } from '../geometry/periodic-motion.js';
import type { PeriodicPair } from '../geometry/periodic.js';

/** Motions come from rounded coordinates, so a round trip that is this near the identity is the identity. */
const SAME_ROTATION = 1e-4;
const SAME_TENSOR = 1e-9;

/** A step from one vertex to a copy of it: the pair's rotation, or its inverse. */
interface Link {
  to: number;
  rotation: Float64Array;
  inverse: boolean;
}

/** Tightens a nodal metric, in place, until each vertex on a periodic side has the rotated tensor of its partners. */
export function makeMetricPeriodic(dim: Dim, metric: Float64Array, pairs: PeriodicPair[]): void {
  const width = tensorWidth(dim);
  const links = linkPartners(pairs);
  const identity = new Float64Array(dim * dim).map((_, k) => (k % (dim + 1) === 0 ? 1 : 0));
  const [tensor, other] = [new Float64Array(width), new Float64Array(width)];
  for (const root of links.keys()) {
    // All copies of the root, each with the rotation that leads there; and the rotations that lead back to the root.
    const copies = new Map<number, Float64Array>([[root, identity]]);
    const loops: Float64Array[] = [];
    for (let k = 0; k < width; k++) tensor[k] = metric[width * root + k];
    for (const [v, reached] of copies) {
      for (const { to, rotation, inverse } of links.get(v) ?? []) {
        const onward = multiply(dim, rotation, inverse, reached),
          known = copies.get(to);
        if (!known) copies.set(to, onward);
        else if (known.some((x, k) => Math.abs(x - onward[k]) > SAME_ROTATION))
          loops.push(multiply(dim, known, true, onward));
      }
      links.delete(v);
      if (v === root) continue;
      congruence(dim, reached, true, metric, width * v, other, 0);
      intersect(dim, tensor, 0, other, 0);
    }
    if (loops.length > 0) makeInvariant(dim, tensor, loops);
    for (const [v, reached] of copies) congruence(dim, reached, false, tensor, 0, metric, width * v);
  }
}

function linkPartners(pairs: PeriodicPair[]): Map<number, Link[]> {
  const links = new Map<number, Link[]>();
  const add = (from: number, link: Link): unknown => links.set(from, [...(links.get(from) ?? []), link]);
  for (const { facets, image, rotation } of pairs) {
    for (const v of new Set(facets)) {
      add(v, { to: image[v], rotation, inverse: false });
      add(image[v], { to: v, rotation, inverse: true });
    }
  }
  return links;
}

/** A B, or Aᵀ B if `transposed`. */
function multiply(dim: Dim, a: Float64Array, transposed: boolean, b: Float64Array): Float64Array {
  const product = new Float64Array(dim * dim);
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j < dim; j++) {
      for (let k = 0; k < dim; k++) product[dim * i + j] += a[transposed ? dim * k + i : dim * i + k] * b[dim * k + j];
    }
  }
  return product;
}

/** A vertex on an axis is its own partner, so its tensor must not change under the rotation. */
function makeInvariant(dim: Dim, tensor: Float64Array, loops: Float64Array[]): void {
  const turned = new Float64Array(tensor.length);
  const changes = (rotation: Float64Array): boolean => {
    congruence(dim, rotation, false, tensor, 0, turned, 0);
    const size = Math.max(...tensor);
    return turned.some((x, k) => Math.abs(x - tensor[k]) > SAME_TENSOR * size);
  };
  const loop = loops.find(changes);
  if (!loop) return;
  if (dim === 3) roundAbout(axisOf(loop), tensor);
  const isAboutSameAxis = (other: Float64Array): boolean =>
    Math.abs(axisOf(other).reduce((sum, x, i) => sum + x * axisOf(loop)[i], 0)) > 1 - SAME_ROTATION;
  if (dim === 3 && loops.every(isAboutSameAxis)) return;
  const largest = largestEigenvalue(dim, tensor);
  for (let i = 0; i < dim; i++) for (let j = 0; j <= i; j++) tensor[tensorIndex(i, j)] = i === j ? largest : 0;
}

/** Replaces a tensor with a bound on it that is the same in all directions across the axis. */
function roundAbout(axis: Float64Array, tensor: Float64Array): void {
  const across = new Float64Array(9).map((_, k) => (k % 4 === 0 ? 1 : 0) - axis[k % 3] * axis[Math.floor(k / 3)]);
  const pull = axis.map((_, i) => axis.reduce((sum, x, j) => sum + x * tensor[tensorIndex(i, j)], 0));
  const axial = axis.reduce((sum, x, i) => sum + x * pull[i], 0);
  const coupling = Math.hypot(...pull.map((x, i) => x - axial * axis[i]));
  congruence(3, across, false, tensor, 0, tensor, 0);
  const radial = largestEigenvalue(3, tensor);
  const margin = 1 + coupling / Math.sqrt(axial * radial);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j <= i; j++)
      tensor[tensorIndex(i, j)] = margin * (radial * across[3 * i + j] + axial * axis[i] * axis[j]);
  }
}

function largestEigenvalue(dim: Dim, tensor: Float64Array): number {
  const eigen = new Eigen(dim);
  eigen.decompose(tensor, 0);
  return Math.max(...eigen.values);
}
