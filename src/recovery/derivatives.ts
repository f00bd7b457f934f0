// Derivatives by a least-squares quadratic round each vertex: polynomial preserving recovery (Zhang and Naga, "A new
// finite element gradient recovery method: superconvergence property", 2005), with the Hessian from the same fit.
import type { Context } from '../runtime/context.js';
import { tensorWidth } from '../math/symmetric.js';
import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { forJobs, jobArray, rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import { quote } from '../words.js';
import { findCrackTips } from './crack-tips.js';
import { estimateNoise, spanOf, refitNoisy } from './noise.js';
import { QuadraticFit } from './quadratic-fit.js';
import {
  fieldByRegion,
  type OpenedMesh,
  openRegions,
  originalCount,
  type RecoveryMesh,
  type RegionField,
  strongestSide,
} from './regions.js';
import { Stencil } from './stencil.js';
import type { Derivatives, RecoveryTask } from './task.js';

export type { RecoveryMesh };

/** Where stencils may grow: along edges, within one region, and not through the tip of a crack. */
export interface RecoveryGraph {
  opened: OpenedMesh;
  around: VertexLists;
  crackTips: Uint8Array;
}

/** A vertex on a border between regions has the derivatives of the side where the field is most curved. */
export interface Recovery extends Derivatives {
  noisy: boolean;
  /** The standard deviation of each component's noise. */
  deviations: number[];
  /** On the opened mesh, so with each side's own derivatives. These are linear in the values if `noise` is 0. */
  byRegion: RecoveryGraph & Derivatives & { field: Field };
}

export interface RecoverySettings {
  /** Either saves finding it again. */
  around?: VertexLists;
  graph?: RecoveryGraph;
  /** The standard deviation of the noise in the field. By default it is estimated. */
  noise?: number;
  /** The field's name, for warnings. */
  name?: string;
}

/** The conditioning at which a stencil of one, two, ... rings is good enough. A wider stencil blurs more. */
const ENOUGH_CONDITIONING = [0.1, 1e-3, 1e-6, 1e-8];

/** Noise that widens this share of the stencils is worth a warning. It makes the field noisy unless it is faint. */
const SOME_WIDENED = 1 / 20;
/** Noise that widens this share makes the field noisy however faint it is. */
const MOST_WIDENED = 1 / 2;
/** As a share of the field's range. Fainter noise shows only where the field is flat, and there it steers nothing. */
const FAINT_NOISE = 1e-4;

/** What a stencil that has grown across a layer needs, before allowing for the layer's thinness. */
const LAYER_CONDITIONING = 0.02;

export const vertexNeighbours = (mesh: RecoveryMesh): VertexLists =>
  verticesAroundVertices(mesh.cells, mesh.dim + 1, vertexCount(mesh));

export function recoveryGraph(mesh: RecoveryMesh, meshAround?: VertexLists): RecoveryGraph {
  const opened = openRegions(mesh);
  const around = meshAround && opened.copied.length === 0 ? meshAround : vertexNeighbours(opened);
  return { opened, around, crackTips: findCrackTips(opened, around) };
}

/** Nodal gradients and Hessians, exact where the field is quadratic within each region. */
export function recoverDerivatives(
  mesh: RecoveryMesh,
  given: RegionField,
  context: Context,
  { around, graph = recoveryGraph(mesh, around), noise, name }: RecoverySettings = {},
): Recovery {
  const task = fitAll(graph, fieldByRegion(graph.opened, given), context);
  const underdetermined = mendSmallRegions(task, graph.opened, () =>
    fitAll(recoveryGraph({ ...mesh, cellTags: undefined }, around), given, context),
  );
  if (underdetermined > 0) {
    context.warn(
      'recovery-underdetermined',
      `At ${underdetermined} of ${vertexCount(mesh)} vertices the mesh is too small or too thin to fix a quadratic. ` +
        'There the fit with the least curvature is used, so curvature that the vertices cannot show counts as zero.',
    );
  }
  const deviations = noise === undefined ? estimateNoise(task) : Array<number>(given.width).fill(noise);
  const noisy = deviations.map((deviation, component) =>
    smoothNoise(task, component, deviation, { noise, name }, context),
  );
  const { field, gradients, hessians } = task,
    width = tensorWidth(mesh.dim);
  const picks = hessians.map((rows) =>
    strongestSide(graph.opened, (v) => Math.hypot(...rows.subarray(width * v, width * (v + 1)))),
  );
  return {
    gradients: picks.map((pick, k) => pick(gradients[k])),
    hessians: picks.map((pick, k) => pick(hessians[k])),
    noisy: noisy.includes(true),
    deviations,
    byRegion: { ...graph, field, gradients, hessians },
  };
}

function fitAll({ opened, around, crackTips }: RecoveryGraph, field: Field, context: Context): RecoveryTask {
  const { dim, points } = opened,
    count = vertexCount(opened);
  const arrays = (width: number): Float64Array[] =>
    Array.from({ length: field.width }, () => jobArray(context, Float64Array, width * count));
  const task = {
    dim,
    points,
    around,
    crackTips: forJobs(context, crackTips),
    field,
    gradients: arrays(dim),
    hessians: arrays(tensorWidth(dim)),
    underdetermined: jobArray(context, Uint8Array, count),
  };
  context.runTasks(recoveryTask, task, rangeCount(count));
  return task;
}

/**
 * Where no region at a vertex fixes a quadratic, as when tags number the cells, the fit across all regions serves.
 * Returns at how many vertices that fails too.
 */
function mendSmallRegions(task: RecoveryTask, opened: OpenedMesh, fitAcrossRegions: () => RecoveryTask): number {
  const count = originalCount(opened),
    failed = task.underdetermined.slice(0, count);
  opened.copied.forEach((v, copy) => (failed[v] &= task.underdetermined[count + copy]));
  if (opened.copied.length > 0 && failed.includes(1)) {
    const whole = fitAcrossRegions();
    for (let to = 0; to < vertexCount(opened); to++) {
      const v = to < count ? to : opened.copied[to - count];
      for (const kind of failed[v] ? (['gradients', 'hessians'] as const) : []) {
        const width = whole[kind][0].length / count;
        task[kind].forEach((rows, k) => rows.set(whole[kind][k].subarray(width * v, width * (v + 1)), width * to));
      }
    }
    for (let v = 0; v < count; v++) failed[v] &= whole.underdetermined[v];
  }
  return failed.reduce((sum, one) => sum + one, 0);
}

/** Fits one component again through its noise. Returns whether the noise is strong enough to steer a mesh. */
function smoothNoise(
  task: RecoveryTask,
  component: number,
  deviation: number,
  { noise, name }: RecoverySettings,
  context: Context,
): boolean {
  if (deviation === 0) return false;
  const { field } = task,
    count = task.points.length / task.dim;
  const widened = sumOf(context.runTasks(refitTask, { task, component, deviation }, rangeCount(count)));
  if (widened < SOME_WIDENED * count) return false;
  if (noise === undefined) {
    const subject = name === undefined ? 'The field' : `Field ${quote(name)}`;
    context.warn(
      'noisy-field',
      `${subject} has noise of about ${deviation.toPrecision(2)}${field.width > 1 ? ` in component ${component}` : ''}, ` +
        `so its derivatives were fitted over wider stencils at ${widened} of ${count} vertices.`,
    );
  }
  return widened >= MOST_WIDENED * count || deviation > FAINT_NOISE * spanOf(field, component);
}

const sumOf = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

export const recoveryTask: Task<RecoveryTask, void> = {
  name: 'recover',
  run: (task, job) => fitVertices(task, ...rangeOf(job, task.points.length / task.dim)),
};

export const refitTask: Task<{ task: RecoveryTask; component: number; deviation: number }, number> = {
  name: 'refit',
  run: ({ task, component, deviation }, job) =>
    refitNoisy(task, component, deviation, ...rangeOf(job, task.points.length / task.dim)),
};

function fitVertices(task: RecoveryTask, from: number, to: number): void {
  const { width, values } = task.field;
  const stencil = new Stencil(task.around, task.crackTips);
  const fit = new QuadraticFit(task.dim, task.points, stencil, false);
  for (let v = from; v < to; v++) {
    stencil.reset(v);
    if (!stencil.widen()) continue;
    if (!factorNarrowest(task, fit, stencil)) {
      task.underdetermined[v] = 1;
      if (!fit.regularise()) continue;
    }
    for (let component = 0; component < width; component++) {
      fit.solve(values, width, component);
      fit.write(values[width * v + component], task.gradients[component], task.hessians[component]);
    }
  }
}

function factorNarrowest({ dim, points }: RecoveryTask, fit: QuadraticFit, stencil: Stencil): boolean {
  // With fewer vertices to spare than this, the fit follows every error in the data.
  const fewest = fit.terms + 2 * dim - 2;
  if (stencil.size >= fewest && fit.factor() >= ENOUGH_CONDITIONING[0]) return true;
  // On a curved wall, cells can be thinner than their sag. A quadratic then follows the layer over three columns of
  // vertices but no further. So first grow across the layer only, and accept the conditioning that thinness brings.
  const across = stencil.acrossLayer(dim, points);
  if (across > 0) {
    if (stencil.size < fewest) stencil.addAround(across);
    const conditioning = stencil.size >= fewest ? fit.factor() : 0;
    if (conditioning > LAYER_CONDITIONING * Math.min(1, fit.squaredDistance(across))) return true;
  }
  for (let ring = 1; ring < ENOUGH_CONDITIONING.length && stencil.widen(); ring++) {
    if (fit.factor() >= ENOUGH_CONDITIONING[ring]) return true;
  }
  return fit.factor() >= ENOUGH_CONDITIONING[ENOUGH_CONDITIONING.length - 1];
}
