import type { Context } from '../runtime/context.js';
import { mapFields } from '../mesh/fields.js';
import type { CheckedMesh, Fields, SimplexMesh } from '../mesh/mesh.js';
import { vertexNeighbours } from '../recovery/derivatives.js';
import { transferConservatively } from './conservative.js';
import { interpolateLinearly, interpolateQuadratically } from './interpolate.js';
import { place } from './placement.js';

export type TransferMethod = 'linear' | 'quadratic' | 'conservative';

/**
 * Where `given[v]` is 1, target vertex v takes the nodal values at point v of `points`, not those at its own place.
 * Conservative transfer leaves these values as they are, and makes up the integrals at the other vertices.
 */
export interface Samples {
  points: Float64Array;
  given: Uint8Array;
}

export interface TransferOptions {
  /** For nodal fields; `linear` by default. Cell fields are always carried conservatively. */
  method?: TransferMethod;
  /** For each target vertex, a source cell that holds it or is next to it on the same side of any slit; or -1. */
  backgroundCell?: Int32Array;
  /** For each target vertex that is no cell's corner, such as a mid-edge node, a target cell that it belongs to; or -1. */
  owners?: Int32Array;
  samples?: Samples;
}

export interface Transferred {
  fields: Fields;
  cellFields: Fields;
  /** How many target vertices lie outside the source, and took the values at its nearest point. */
  projected: number;
  /** The greatest distance of such a vertex from the source. */
  projectedDistance: number;
}

function movedTo({ points, given }: Samples, target: SimplexMesh): SimplexMesh {
  return { ...target, points: target.points.map((x, at) => (given[Math.floor(at / target.dim)] ? points[at] : x)) };
}

/** Carries fields from one mesh to another, whose cells may have either orientation. */
export function transferFields(
  source: { mesh: CheckedMesh; fields: Fields; cellFields: Fields },
  target: SimplexMesh,
  { method = 'linear', backgroundCell, owners, samples }: TransferOptions,
  context: Context,
): Transferred {
  const result: Transferred = { fields: new Map(), cellFields: new Map(), projected: 0, projectedDistance: 0 };
  const { mesh, fields, cellFields } = source;
  if (fields.size + cellFields.size === 0) return result;
  const placement = place(mesh, target, context, backgroundCell, owners);
  const sampled = samples ? place(mesh, movedTo(samples, target), context, backgroundCell, owners) : placement;
  if (method === 'conservative' || cellFields.size > 0) {
    const nodal = { fields: method === 'conservative' ? fields : result.fields, sampled, fixed: samples?.given };
    Object.assign(result, transferConservatively(placement, nodal, cellFields, context));
  }
  if (method === 'linear') result.fields = mapFields(fields, (field) => interpolateLinearly(sampled, field, context));
  if (method === 'quadratic' && fields.size > 0) {
    const around = vertexNeighbours(mesh);
    result.fields = mapFields(fields, (field) => interpolateQuadratically(sampled, field, around, context));
  }
  context.progress('transfer', 1);
  return { ...result, projected: placement.projected, projectedDistance: placement.projectedDistance };
}
