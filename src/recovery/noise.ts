// Noise in a field, told apart from shocks and from detail, and the wider fits that see through it.
import type { Field } from '../mesh/mesh.js';
import { QuadraticFit } from './quadratic-fit.js';
import { Stencil } from './stencil.js';
import type { RecoveryTask } from './task.js';

/** Stencils to sample: enough for a median, and a fixed cost on any mesh. */
const SAMPLES = 48;
/** On fewer vertices, noise cannot be told from detail that the mesh does not resolve. */
const FEWEST_VERTICES: Record<number, number> = { 2: 200, 3: 2000 };
/** On a narrower stencil, the residual of a jump is rough too. */
const SAMPLE_STENCIL: Record<number, number> = { 2: 50, 3: 250 };
/** Independent errors give a roughness of 1; the residual of a jump or of a smooth field gives less. */
const ROUGH = 0.9;
/** Noise scatters as much on a narrow stencil as on a wide one; a field's own shape, by less than this share of it. */
const STEADY = 0.6;
/** A scatter above this share of the field's range is detail that the mesh does not resolve. */
const LOUDEST = 0.05;
/** The share of the samples that must be rough. */
const WIDESPREAD = 0.1;
/** The sizes that a stencil grows through, in vertices for each term of the fit. */
const STENCIL_STEPS = [2.5, 6, 14, 32];
/** A stencil is wide enough once curvature is this many times σ / √(its size): known to about a tenth. */
const SIGNIFICANT = 25;
/** A scatter this many times the noise is the field's own shape. */
const MISFIT = 1.25;
/** A fit that is worse conditioned magnifies the noise that it should smooth. */
const LEAST_CONDITIONING = 1e-6;
/** As a share of the field's range. The far tail of a smooth bump is rough too, at no size that matters. */
const QUIETEST = 1e-9;
/** A scatter within this many roundings of the data is rounding. */
const ROUNDINGS = 1e3;
/** Noise may be this many times stronger in one place than its median. */
const LOCAL_SPREAD = 2;
/** Where curvature stands out this many times more than it must, the narrow fit is kept. */
const CLEAR_MARGIN = 4;
/** Steps of the golden ratio fall in with no numbering of a grid. */
const GOLDEN_STEP = 0.6180339887;

function growTo(stencil: Stencil, size: number): boolean {
  const before = stencil.size;
  while (stencil.size < size && stencil.widen());
  return stencil.size > before;
}

/** For each component: the standard deviation of errors that are independent from vertex to vertex, or 0. */
export function estimateNoise({ dim, points, around, crackTips, field }: RecoveryTask): number[] {
  const count = points.length / dim;
  const stencil = new Stencil(around, crackTips);
  const fit = new QuadraticFit(dim, points, stencil, true);
  const found: number[][] = Array.from({ length: field.width }, () => []);
  const all: number[][] = found.map(() => []);
  const scatterOf = (component: number): number => {
    fit.solve(field.values, field.width, component);
    return Math.sqrt(fit.residualVariance());
  };
  for (let sample = 0; sample < SAMPLES && count >= FEWEST_VERTICES[dim]; sample++) {
    stencil.reset(Math.floor(((sample * GOLDEN_STEP) % 1) * count));
    growTo(stencil, STENCIL_STEPS[0] * fit.terms);
    if (stencil.size <= fit.terms || fit.factor() < LEAST_CONDITIONING) continue;
    const narrow = found.map((_, component) => scatterOf(component));
    growTo(stencil, SAMPLE_STENCIL[dim]);
    if (stencil.size < SAMPLE_STENCIL[dim] || fit.factor() < LEAST_CONDITIONING) continue;
    found.forEach((deviations, component) => {
      const deviation = scatterOf(component);
      const rounding = ROUNDINGS * fit.rounding(field.values[field.width * stencil.vertices[0] + component]);
      all[component].push(deviation);
      if (deviation > rounding && narrow[component] > STEADY * deviation && stencil.roughness(fit.residuals) > ROUGH)
        deviations.push(deviation);
    });
  }
  return found.map((deviations, component) => {
    if (deviations.length <= WIDESPREAD * all[component].length) return 0;
    const noise = quantile(deviations, 0.5);
    // Noise is a floor under the residuals, where a front raises only some. Unless most are rough, ask for that floor.
    const everywhere =
      deviations.length > all[component].length / 2 || noise < LOCAL_SPREAD * quantile(all[component], 0.25);
    const share = noise / spanOf(field, component);
    return everywhere && share > QUIETEST && share < LOUDEST ? noise : 0;
  });
}

const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];

export function spanOf({ width, values }: Field, component: number): number {
  let low = Infinity,
    high = -Infinity;
  for (let k = component; k < values.length; k += width) {
    low = Math.min(low, values[k]);
    high = Math.max(high, values[k]);
  }
  return high - low;
}

/**
 * Fits one component again over a range of vertices, each on a stencil that grows until its curvature stands out from
 * the noise. Growth stops where a quadratic no longer explains the data, so a shock keeps its narrow fit. Returns at
 * how many vertices the noise called for more than the first step.
 */
export function refitNoisy(task: RecoveryTask, component: number, noise: number, from: number, to: number): number {
  const { width, values } = task.field;
  const stencil = new Stencil(task.around, task.crackTips);
  const fit = new QuadraticFit(task.dim, task.points, stencil, true);
  let widened = 0;
  for (let v = from; v < to; v++) {
    stencil.reset(v);
    let local = 0;
    for (let step = 0; step < STENCIL_STEPS.length; step++) {
      if (!growTo(stencil, STENCIL_STEPS[step] * fit.terms)) continue;
      if (stencil.size < 2 * fit.terms || fit.factor() < LEAST_CONDITIONING) continue;
      fit.solve(values, width, component);
      const scatter = Math.sqrt(fit.residualVariance());
      // The noise may be somewhat stronger here than elsewhere, but it does not grow with the stencil.
      local ||= Math.min(Math.max(noise, scatter), LOCAL_SPREAD * noise);
      if (scatter > MISFIT * local) break;
      if (step === 0 && fit.curvature() > CLEAR_MARGIN * SIGNIFICANT * local) break;
      fit.write(values[width * v + component], task.gradients[component], task.hessians[component]);
      if (fit.curvature() > (SIGNIFICANT * local) / Math.sqrt(stencil.size)) break;
      if (step === 0) widened++;
    }
  }
  return widened;
}
