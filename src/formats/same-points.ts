import type { Context } from '../runtime/context.js';
import type { Mesh } from '../mesh/mesh.js';

/** Values are matched to vertices by order. Where a solution has coordinates of its own, they should agree. */
export function warnIfMoved(points: Float64Array, width: number, mesh: Mesh, context: Context): void {
  const { dim, points: own } = mesh;
  const tolerance = 1e-5 * own.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  for (let k = 0; k < own.length; k++) {
    const vertex = Math.floor(k / dim);
    if (k % dim >= width || Math.abs(points[vertex * width + (k % dim)] - own[k]) <= tolerance) continue;
    const message = `The solution places vertex ${vertex} elsewhere than the mesh does; values are matched by their order.`;
    return context.warn('points-differ', message);
  }
}
