// Hessians of a field on the meshes that scoring takes: of any cells, unvalidated, and also on a surface in space.
import { cross, dot, normalise } from '../math/vectors.js';
import type { Context } from '../runtime/context.js';
import { congruence } from '../math/congruence.js';
import { InputError } from '../errors.js';
import { tensorWidth } from '../math/symmetric.js';
import { elementsAroundVertices, type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import type { Elements } from '../mesh/elements.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { firstMissing } from '../mesh/missing-values.js';
import type { Split } from '../mesh/split.js';
import { recoverDerivatives, type RecoverySettings } from '../recovery/derivatives.js';
import { fillGaps } from '../recovery/fill-gaps.js';
import { QuadraticFit } from '../recovery/quadratic-fit.js';
import type { OpenedMesh, RegionField } from '../recovery/regions.js';
import { Stencil } from '../recovery/stencil.js';
import { quote } from '../words.js';
import type { Tensors } from './problem.js';

/** The Hessians of each component of a field, recovered within each region of the mesh that `split` was cut from. */
export function recoverHessians(
  cells: Elements,
  split: Split,
  given: RegionField,
  settings: RecoverySettings,
  context: Context,
): Tensors[] {
  if (split.cellDim < split.dim) {
    if (firstMissing(given) >= 0)
      throw new InputError(
        'not-finite',
        `Field ${quote(settings.name)} has gaps, which cannot be scored on a surface in space.`,
      );
    const around = verticesAroundVertices(split.cells, 3, vertexCount(split));
    return surfaceHessians(split, around, given, context).map((values) => ({ values, per: 'vertex' }));
  }
  const { field, hasData = given.hasData } = fillGaps(split, given, context);
  const { opened, hessians } = recoverDerivatives(split, field, context, settings).byRegion;
  const rows = opened.copied.length > 0 ? rowsOfNodes(cells, split, opened) : undefined,
    width = tensorWidth(split.dim),
    count = vertexCount(split);
  const counts = (row: number): number => hasData![row < count ? row : opened.copied[row - count]];
  return hessians.map((values) => ({
    values: hasData ? values.map((entry, at) => entry * counts(Math.floor(at / width))) : values,
    per: 'vertex',
    rows,
  }));
}

/** For each node of each cell: the copy of it that belongs to the cell's region. */
function rowsOfNodes({ offsets, nodes }: Elements, split: Split, opened: OpenedMesh): Int32Array {
  const rows = nodes.slice();
  opened.cells.forEach((copy, at) => {
    if (copy === split.cells[at]) return;
    const simplex = Math.floor(at / (split.dim + 1)),
      cell = split.parentCell?.[simplex] ?? simplex;
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) if (nodes[k] === split.cells[at]) rows[k] = copy;
  });
  return rows;
}

const MAX_RINGS = 3;
const ENOUGH_CONDITIONING = 1e-3;
const ENOUGH_VERTICES = 7;

/** Fits a quadratic over the tangent plane at each vertex. The Hessians are 3D tensors with no normal part. */
function surfaceHessians(surface: Split, around: VertexLists, field: Field, context: Context): Float64Array[] {
  const count = vertexCount(surface);
  const triangles = elementsAroundVertices(surface.cells, 3, count);
  const stencil = new Stencil(around);
  const [projected, gradients, inPlane] = [2, 2, 3].map((width) => new Float64Array(width * count));
  const fit = new QuadraticFit(2, projected, stencil, false);
  const hessians = Array.from({ length: field.width }, () => new Float64Array(6 * count));
  const axes = new Float64Array(9),
    tensor = new Float64Array(6);
  let underdetermined = 0;
  for (let v = 0; v < count; v++) {
    if (!tangentAxes(surface, triangles, v, axes)) continue;
    stencil.reset(v);
    let conditioning = 0;
    for (let ring = 0; ring < MAX_RINGS && stencil.widen(); ring++) {
      project(surface.points, stencil, axes, projected);
      conditioning = fit.factor();
      if (stencil.size >= ENOUGH_VERTICES && conditioning >= ENOUGH_CONDITIONING) break;
    }
    if (conditioning < 1e-8) {
      underdetermined++;
      if (!fit.regularise()) continue;
    }
    for (let component = 0; component < field.width; component++) {
      fit.solve(field.values, field.width, component);
      fit.write(field.values[field.width * v + component], gradients, inPlane);
      for (let k = 0; k < 3; k++) tensor[k] = inPlane[3 * v + k];
      congruence(3, axes, true, tensor, 0, hessians[component], 6 * v);
    }
  }
  if (underdetermined > 0) {
    context.warn(
      'recovery-underdetermined',
      `At ${underdetermined} of ${count} vertices the surface has too few vertices to fix a quadratic, so the one of least curvature is used.`,
    );
  }
  return hessians;
}

const arms = new Float64Array(9);

/** Two unit tangents and the normal at a vertex, whichever way round its triangles are. False if they have no area. */
function tangentAxes({ points, cells }: Split, triangles: VertexLists, v: number, axes: Float64Array): boolean {
  axes.fill(0);
  for (let k = triangles.starts[v]; k < triangles.starts[v + 1]; k++) {
    const at = 3 * triangles.items[k];
    for (let axis = 0; axis < 3; axis++) {
      arms[axis] = points[3 * cells[at + 1] + axis] - points[3 * cells[at] + axis];
      arms[3 + axis] = points[3 * cells[at + 2] + axis] - points[3 * cells[at] + axis];
    }
    cross(arms, 0, arms, 3, arms, 6);
    const sign = dot(arms, 6, axes, 6) < 0 ? -1 : 1;
    for (let axis = 0; axis < 3; axis++) axes[6 + axis] += sign * arms[6 + axis];
  }
  if (dot(axes, 6, axes, 6) === 0) return false;
  normalise(axes, 6);
  axes[Math.abs(axes[6]) < 0.5 ? 0 : 1 + Number(Math.abs(axes[7]) > Math.abs(axes[8]))] = 1;
  cross(axes, 6, axes, 0, axes, 3);
  normalise(axes, 3);
  cross(axes, 3, axes, 6, axes, 0);
  return true;
}

function project(points: Float64Array, { vertices, size }: Stencil, axes: Float64Array, out: Float64Array): void {
  for (let k = 0; k < size; k++) {
    for (let axis = 0; axis < 3; axis++) arms[axis] = points[3 * vertices[k] + axis] - points[3 * vertices[0] + axis];
    out[2 * vertices[k]] = dot(arms, 0, axes, 0);
    out[2 * vertices[k] + 1] = dot(arms, 0, axes, 3);
  }
}
