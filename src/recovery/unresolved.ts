// Finds where a field changes faster than its mesh shows: a jump, a kink, or a front so thin that it looks like one.
// There the fitted Hessian says little about the error. As with the smoothness indicators of ENO schemes (Harten,
// 1989), the sign is that the change across one cell is nearly all of the change across several.
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import type { VertexLists } from '../mesh/adjacency.js';
import { Stencil } from './stencil.js';

/** One component of a field, with what recovery made of it. */
export interface RecoveredComponent {
  dim: number;
  points: Float64Array;
  around: VertexLists;
  values: Float64Array;
  gradients: Float64Array;
  hessians: Float64Array;
}

/** Nodal, and zero at most vertices. Each is absent if it would be zero at all. */
export interface Unresolved {
  /** Where the fit is poor: by how much the gradients at the ends of an edge miss the change along it. */
  misfits?: Float64Array;
  /** The height of the jump across an edge at the vertex. */
  jumps?: Float64Array;
  /** `dim + 1` numbers: the change of gradient at a kink, and its product with the edge at the vertex that crosses it most. */
  kinks?: Float64Array;
}

/** The size of the change of gradient at one vertex. */
export function kinkHeight(kinks: Float64Array, dim: number, v: number): number {
  const at = (dim + 1) * v;
  return kinks[at + dim] > 0 ? Math.hypot(kinks[at], kinks[at + 1], dim === 3 ? kinks[at + 2] : 0) : 0;
}

/** A measure is no sign at all up to `none`, and counts in full from `full`. */
interface Ramp {
  none: number;
  full: number;
}

/** The change along an edge, over the change along it and the edges beyond both ends. A smooth field gives a third. */
const JUMP_CONCENTRATION: Ramp = { none: 0.88, full: 0.96 };
/** The spread of gradients over one ring, over that over three. A smooth field gives a third, and a kink 0.75 to 1. */
const KINK_CONCENTRATION: Ramp = { none: 0.55, full: 0.7 };
/** A jump makes a spike in the gradients, which one ring spans. On a stretched mesh others may be twice as high. */
const JUMP_GRADIENT_CONCENTRATION = 0.5;
/** Along a long edge, a smooth field's own bends can pass for jumps up to this share of its range. */
const LEAST_JUMP = 0.02;
/**
 * Without its slope, a smooth field peaks in a corner of the domain, where no edge lies beyond. So each end of a jump
 * found in that way needs a neighbour that differs from it by less than this share of the height.
 */
const PLATEAU = 0.25;
/**
 * A long edge in a smooth field also concentrates the change. So a kink must pass the gradients' spread over one ring
 * in the calmest tenth of the mesh by this factor, or else be this share of their spread over the whole mesh.
 */
const LEAST_KINK = { overCalm: 7, ofWhole: 0.4 };
/** On a domain a few cells wide any field is concentrated, so the fit must also miss by this share of its curvature. */
const LEAST_MISFIT = 0.1;

const along = ({ none, full }: Ramp, measure: number): number =>
  measure > none ? Math.min(1, (measure - none) / (full - none)) : 0;

/** Changes of value below `floor` are passed over. */
export function findUnresolved(component: RecoveredComponent, floor: number): Unresolved {
  const { dim, around, values, gradients } = component,
    count = values.length;
  const misfits = findMisfits(component, floor),
    suspects: number[] = [];
  for (let v = 0; v < count; v++) if (misfits[v] > 0) suspects.push(v);
  if (suspects.length === 0) return {};
  const stencil = new Stencil(around);
  const near = widened(around, { low: gradients, high: gradients }, dim),
    far = widened(around, widened(around, near, dim), dim);
  const concentrations = suspects.map((v) => spreadAt(near, dim, v) / spreadAt(far, dim, v));
  const jumps = new Float64Array(count),
    kinks = new Float64Array((dim + 1) * count);
  const leastJump = Math.max(floor, LEAST_JUMP * wholeSpread(values, 1));
  const spreads = values
    .map((_, v) => spreadAt(near, dim, v))
    .filter((_, v) => around.starts[v] < around.starts[v + 1]);
  const calm = spreads.sort()[Math.floor(spreads.length / 10)],
    leastKink = Math.min(LEAST_KINK.overCalm * calm, LEAST_KINK.ofWhole * wholeSpread(gradients, dim));
  suspects.forEach((v, k) => {
    if (concentrations[k] > JUMP_GRADIENT_CONCENTRATION) markJumps(component, stencil, v, leastJump, jumps);
  });
  suspects.forEach((v, k) => {
    const share = along(KINK_CONCENTRATION, concentrations[k]);
    if (share > 0 && spreadAt(far, dim, v) > leastKink) markKink(component, stencil, v, share, jumps, kinks);
  });
  const ifAny = (rows: Float64Array): Float64Array | undefined => (rows.some((x) => x !== 0) ? rows : undefined);
  return { misfits, jumps: ifAny(jumps), kinks: ifAny(kinks) };
}

function findMisfits(
  { dim, points, around, values, gradients, hessians }: RecoveredComponent,
  floor: number,
): Float64Array {
  const { starts, items } = around,
    width = tensorWidth(dim),
    found = new Float64Array(values.length);
  for (let v = 0; v < values.length; v++) {
    let misfit = 0,
      curvature = 0;
    for (let at = starts[v]; at < starts[v + 1]; at++) {
      const w = items[at];
      let gap = values[w] - values[v];
      for (let i = 0; i < dim; i++)
        gap -= ((gradients[dim * v + i] + gradients[dim * w + i]) * (points[dim * w + i] - points[dim * v + i])) / 2;
      misfit = Math.max(misfit, Math.abs(gap));
      curvature = Math.max(curvature, Math.abs(edgeForm(dim, hessians, width * v, points, v, w)));
    }
    if (misfit > floor && misfit > LEAST_MISFIT * curvature) found[v] = misfit;
  }
  return found;
}

export interface Bounds {
  low: Float64Array;
  high: Float64Array;
}

/** Nodal bounds that also hold at each vertex's neighbours. */
export function widened({ starts, items }: VertexLists, bounds: Bounds, width: number): Bounds {
  const low = bounds.low.slice(),
    high = bounds.high.slice();
  for (let k = 0; k < width; k++) {
    for (let v = 0, to = k; v < starts.length - 1; v++, to += width) {
      let least = low[to],
        most = high[to];
      for (let at = starts[v]; at < starts[v + 1]; at++) {
        const from = width * items[at] + k;
        if (bounds.low[from] < least) least = bounds.low[from];
        if (bounds.high[from] > most) most = bounds.high[from];
      }
      low[to] = least;
      high[to] = most;
    }
  }
  return { low, high };
}

function spreadAt({ low, high }: Bounds, dim: number, v: number): number {
  let squares = 0;
  for (let at = dim * v; at < dim * (v + 1); at++) squares += (high[at] - low[at]) ** 2;
  return Math.sqrt(squares);
}

/** The diagonal of the box round all rows. */
function wholeSpread(rows: Float64Array, width: number): number {
  const bounds = { low: rows.slice(0, width), high: rows.slice(0, width) };
  for (let at = 0; at < rows.length; at++) {
    bounds.low[at % width] = Math.min(bounds.low[at % width], rows[at]);
    bounds.high[at % width] = Math.max(bounds.high[at % width], rows[at]);
  }
  return spreadAt(bounds, width, 0);
}

function gatherTwoRings(stencil: Stencil, v: number): number {
  stencil.reset(v);
  stencil.widen();
  const inner = stencil.size;
  stencil.widen();
  return inner;
}

const trend = new Float64Array(3);

/** Looks for a jump in the values as they are, and again without their usual slope nearby, which could hide a small one. */
function markJumps(
  component: RecoveredComponent,
  stencil: Stencil,
  v: number,
  floor: number,
  jumps: Float64Array,
): void {
  const { dim, gradients } = component;
  markJumpsOver(component, trend.fill(0), v, floor, jumps);
  gatherTwoRings(stencil, v);
  const slopes = new Float64Array(stencil.size);
  for (let i = 0; i < dim; i++) {
    for (let k = 0; k < slopes.length; k++) slopes[k] = gradients[dim * stencil.vertices[k] + i];
    trend[i] = slopes.sort()[slopes.length >> 1];
  }
  markJumpsOver(component, trend, v, floor, jumps);
}

function markJumpsOver(
  { dim, points, around: { starts, items }, values }: RecoveredComponent,
  slope: Float64Array,
  v: number,
  floor: number,
  jumps: Float64Array,
): void {
  const rise = (from: number, to: number): number => {
    let change = values[to] - values[from];
    for (let i = 0; i < dim; i++) change -= slope[i] * (points[dim * to + i] - points[dim * from + i]);
    return change;
  };
  const steepest = (from: number, sign: number): number => {
    let best = from;
    for (let at = starts[from]; at < starts[from + 1]; at++) if (sign * rise(best, items[at]) > 0) best = items[at];
    return best;
  };
  for (const sign of [1, -1]) {
    const w = steepest(v, sign),
      height = sign * rise(v, w);
    if (!(height > floor)) continue;
    const isOnPlateau = (end: number): boolean =>
      items.subarray(starts[end], starts[end + 1]).some((next) => Math.abs(rise(end, next)) < PLATEAU * height);
    if (slope.some(Boolean) && !(isOnPlateau(v) && isOnPlateau(w))) continue;
    const share = along(JUMP_CONCENTRATION, height / (sign * rise(steepest(v, -sign), steepest(w, sign))));
    jumps[v] = Math.max(jumps[v], share * height);
    jumps[w] = Math.max(jumps[w], share * height);
  }
}

/** Two rings away the gradients are those of the two sides. Beside a jump they spike, which is no kink. */
function markKink(
  { dim, points, gradients }: RecoveredComponent,
  stencil: Stencil,
  v: number,
  share: number,
  jumps: Float64Array,
  kinks: Float64Array,
): void {
  const inner = gatherTwoRings(stencil, v),
    { vertices, size } = stencil;
  for (let k = 0; k < size; k++) if (jumps[vertices[k]] > 0) return;
  const farthestFrom = (from: number): number => {
    let best = from;
    for (let k = 1, most = 0; k < size; k++) {
      let squares = 0;
      for (let i = 0; i < dim; i++) squares += (gradients[dim * vertices[k] + i] - gradients[dim * from + i]) ** 2;
      if (squares > most) [best, most] = [vertices[k], squares];
    }
    return best;
  };
  const one = farthestFrom(v),
    other = farthestFrom(one),
    at = (dim + 1) * v;
  for (let i = 0; i < dim; i++) kinks[at + i] = share * (gradients[dim * other + i] - gradients[dim * one + i]);
  for (let k = 1; k < inner; k++) {
    let product = 0;
    for (let i = 0; i < dim; i++) product += kinks[at + i] * (points[dim * vertices[k] + i] - points[dim * v + i]);
    kinks[at + dim] = Math.max(kinks[at + dim], Math.abs(product));
  }
}
