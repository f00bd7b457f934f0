// Derivatives by a least-squares quadratic round each vertex: polynomial preserving recovery (Zhang and Naga, "A new
// finite element gradient recovery method: superconvergence property", 2005), with the Hessian from the same fit.
import type { Context } from '../runtime/context.js';
import { tensorWidth } from '../math/symmetric.js';
import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type Field, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import { quote } from '../words.js';
import { estimateNoise, spanOf, refitNoisy } from './noise.js';
import { QuadraticFit } from './quadratic-fit.js';
import { Stencil } from './stencil.js';
import type { Derivatives, RecoveryTask } from './task.js';

/** Cells may have either orientation. */
export type RecoveryMesh = Pick<SimplexMesh, 'dim' | 'points' | 'cells'>;

export interface RecoverySettings {
  around?: VertexLists;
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

/** Nodal gradients and Hessians, exact where the field is quadratic. */
export function recoverDerivatives(
  mesh: RecoveryMesh,
  field: Field,
  context: Context,
  { around = vertexNeighbours(mesh), noise, name }: RecoverySettings = {},
): Derivatives & { noisy: boolean } {
  const { dim, points } = mesh;
  const count = vertexCount(mesh);
  const arrays = (width: number): Float64Array[] =>
    Array.from({ length: field.width }, () => jobArray(context, Float64Array, width * count));
  const task = { dim, points, around, field, gradients: arrays(dim), hessians: arrays(tensorWidth(dim)) };
  const underdetermined = sumOf(context.runTasks(recoveryTask, task, rangeCount(count)));
  if (underdetermined > 0) {
    context.warn(
      'recovery-underdetermined',
      `At ${underdetermined} of ${count} vertices the mesh is too small or too thin to fix a quadratic. ` +
        'There the fit with the least curvature is used, so curvature that the vertices cannot show counts as zero.',
    );
  }
  const deviations = noise === undefined ? estimateNoise(task) : Array<number>(field.width).fill(noise);
  let noisy = false;
  deviations.forEach((deviation, component) => {
    const widened =
      deviation > 0 ? sumOf(context.runTasks(refitTask, { task, component, deviation }, rangeCount(count))) : 0;
    if (widened < SOME_WIDENED * count) return;
    noisy ||= widened >= MOST_WIDENED * count || deviation > FAINT_NOISE * spanOf(field, component);
    if (noise !== undefined) return;
    const subject = name === undefined ? 'The field' : `Field ${quote(name)}`;
    context.warn(
      'noisy-field',
      `${subject} has noise of about ${deviation.toPrecision(2)}${field.width > 1 ? ` in component ${component}` : ''}, ` +
        `so its derivatives were fitted over wider stencils at ${widened} of ${count} vertices.`,
    );
  });
  return { gradients: task.gradients, hessians: task.hessians, noisy };
}

const sumOf = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

export const recoveryTask: Task<RecoveryTask, number> = {
  name: 'recover',
  run: (task, job) => fitVertices(task, ...rangeOf(job, task.points.length / task.dim)),
};

export const refitTask: Task<{ task: RecoveryTask; component: number; deviation: number }, number> = {
  name: 'refit',
  run: ({ task, component, deviation }, job) =>
    refitNoisy(task, component, deviation, ...rangeOf(job, task.points.length / task.dim)),
};

/** Fits a range of vertices. Returns at how many of them no stencil fixed a quadratic. */
function fitVertices(task: RecoveryTask, from: number, to: number): number {
  const { width, values } = task.field;
  const stencil = new Stencil(task.around);
  const fit = new QuadraticFit(task.dim, task.points, stencil, false);
  let underdetermined = 0;
  for (let v = from; v < to; v++) {
    stencil.reset(v);
    if (!stencil.widen()) continue;
    if (!factorNarrowest(task, fit, stencil)) {
      underdetermined++;
      if (!fit.regularise()) continue;
    }
    for (let component = 0; component < width; component++) {
      fit.solve(values, width, component);
      fit.write(values[width * v + component], task.gradients[component], task.hessians[component]);
    }
  }
  return underdetermined;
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
