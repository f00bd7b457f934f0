import type { Context } from '../runtime/context.js';
import { mapFields } from '../mesh/fields.js';
import type { CheckedMesh, Fields, SimplexMesh } from '../mesh/mesh.js';
import { vertexNeighbours } from '../recovery/derivatives.js';
import { transferConservatively } from './conservative.js';
import { interpolateLinearly, interpolateQuadratically } from './interpolate.js';
import { place } from './placement.js';

export type TransferMethod = 'linear' | 'quadratic' | 'conservative';

export interface TransferOptions {
  /** For nodal fields; `linear` by default. Cell fields are always carried conservatively. */
  method?: TransferMethod;
  /** For each target vertex, a source cell that holds it or is next to it on the same side of any slit; or -1. */
  backgroundCell?: Int32Array;
  /** For each target vertex that is no cell's corner, such as a mid-edge node, a target cell that it belongs to; or -1. */
  owners?: Int32Array;
}

export interface Transferred {
  fields: Fields;
  cellFields: Fields;
  /** How many target vertices lie outside the source, and took the values at its nearest point. */
  projected: number;
  /** The greatest distance of such a vertex from the source. */
  projectedDistance: number;
}

/** Carries fields from one mesh to another, whose cells may have either orientation. */
export function transferFields(
  source: { mesh: CheckedMesh; fields: Fields; cellFields: Fields },
  target: SimplexMesh,
  { method = 'linear', backgroundCell, owners }: TransferOptions,
  context: Context,
): Transferred {
  const result: Transferred = { fields: new Map(), cellFields: new Map(), projected: 0, projectedDistance: 0 };
  const { mesh, fields, cellFields } = source;
  if (fields.size + cellFields.size === 0) return result;
  const placement = place(mesh, target, context, backgroundCell, owners);
  if (method === 'conservative' || cellFields.size > 0) {
    Object.assign(
      result,
      transferConservatively(placement, method === 'conservative' ? fields : result.fields, cellFields, context),
    );
  }
  if (method === 'linear') result.fields = mapFields(fields, (field) => interpolateLinearly(placement, field, context));
  if (method === 'quadratic' && fields.size > 0) {
    const around = vertexNeighbours(mesh);
    result.fields = mapFields(fields, (field) => interpolateQuadratically(placement, field, around, context));
  }
  context.progress('transfer', 1);
  return { ...result, projected: placement.projected, projectedDistance: placement.projectedDistance };
}
