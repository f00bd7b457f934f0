// The solution surface: the graph of a scalar field times a height scale, over the mesh. Its deformation and
// curvatures are those of Borouchaki and Laug, "Geometric error estimation" (2010).
import { congruence } from '../math/congruence.js';
import { Eigen } from '../math/symmetric.js';
import type { VertexLists } from '../mesh/adjacency.js';
import type { Field } from '../mesh/mesh.js';
import type { RecoveryMesh } from './derivatives.js';
import type { Derivatives } from './task.js';

export interface SolutionSurface {
  dim: number;
  points: Float64Array;
  values: Float64Array;
  gradients: Float64Array;
  hessians: Float64Array;
  /** The length that one unit of the field stands for. */
  heightScale: number;
}

export function solutionSurface(
  { dim, points }: RecoveryMesh,
  { width, values }: Field,
  { gradients, hessians }: Derivatives,
  component: number,
  heightScale: number,
): SolutionSurface {
  const heights = width === 1 ? values : values.filter((_, k) => k % width === component);
  return { dim, points, values: heights, gradients: gradients[component], hessians: hessians[component], heightScale };
}

/** Upward unit normals, `dim + 1` numbers a vertex. */
export function surfaceNormals({ dim, values, gradients, heightScale }: SolutionSurface): Float64Array {
  const normals = new Float64Array((dim + 1) * values.length);
  for (let v = 0; v < values.length; v++) {
    let squares = 1;
    for (let i = 0; i < dim; i++) squares += (heightScale * gradients[dim * v + i]) ** 2;
    const up = (normals[(dim + 1) * v + dim] = 1 / Math.sqrt(squares));
    for (let i = 0; i < dim; i++) normals[(dim + 1) * v + i] = 0 - up * heightScale * gradients[dim * v + i];
  }
  return normals;
}

export interface Deformation {
  /** The largest distance from the tangent plane at a vertex to a neighbour on the surface. */
  gaps: Float64Array;
  /** The length, in the mesh, of the longest edge at the vertex. */
  sizes: Float64Array;
}

export function localDeformation(surface: SolutionSurface, { starts, items }: VertexLists): Deformation {
  const { dim, points, values, heightScale } = surface;
  const normals = surfaceNormals(surface);
  const gaps = new Float64Array(values.length),
    sizes = new Float64Array(values.length);
  for (let v = 0; v < values.length; v++) {
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const other = items[k];
      let gap = normals[(dim + 1) * v + dim] * heightScale * (values[other] - values[v]),
        squares = 0;
      for (let i = 0; i < dim; i++) {
        const offset = points[dim * other + i] - points[dim * v + i];
        gap += normals[(dim + 1) * v + i] * offset;
        squares += offset * offset;
      }
      gaps[v] = Math.max(gaps[v], Math.abs(gap));
      sizes[v] = Math.max(sizes[v], Math.sqrt(squares));
    }
  }
  return { gaps, sizes };
}

export interface PrincipalCurvatures {
  /** Two a vertex, the larger in size first. Positive where the surface bends upward. */
  curvatures: Float64Array;
  /** For each of the two, its unit tangent in space: three numbers a vertex. */
  directions: Float64Array[];
}

/** Of a surface over a 2D mesh: the eigenpairs of its second fundamental form against its first. */
export function principalCurvatures(surface: SolutionSurface): PrincipalCurvatures {
  const { values, gradients, hessians, heightScale } = surface;
  const curvatures = new Float64Array(2 * values.length),
    directions = [0, 1].map(() => new Float64Array(3 * values.length));
  const eigen = new Eigen(2);
  const tangents = new Float64Array(4),
    form = new Float64Array(3);
  for (let v = 0; v < values.length; v++) {
    const p = heightScale * gradients[2 * v],
      q = heightScale * gradients[2 * v + 1];
    const slope = Math.sqrt(p * p + q * q),
      up = 1 / Math.sqrt(1 + slope * slope);
    // The rows are the shadows of two orthonormal tangents: uphill, and along the contour.
    tangents[3] = slope > 0 ? p / slope : 1;
    tangents[2] = slope > 0 ? -q / slope : 0;
    tangents[0] = up * tangents[3];
    tangents[1] = -up * tangents[2];
    congruence(2, tangents, false, hessians, 3 * v, form, 0);
    eigen.decompose(form, 0);
    const first = Math.abs(eigen.values[0]) >= Math.abs(eigen.values[1]) ? 0 : 1;
    for (let rank = 0; rank < 2; rank++) {
      const k = first ^ rank,
        direction = directions[rank];
      curvatures[2 * v + rank] = up * heightScale * eigen.values[k];
      direction[3 * v] = eigen.vectors[2 * k] * tangents[0] + eigen.vectors[2 * k + 1] * tangents[2];
      direction[3 * v + 1] = eigen.vectors[2 * k] * tangents[1] + eigen.vectors[2 * k + 1] * tangents[3];
      direction[3 * v + 2] = eigen.vectors[2 * k] * up * slope;
    }
  }
  return { curvatures, directions };
}
