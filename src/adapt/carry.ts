import type { Context } from '../runtime/context.js';
import type { Fields, SimplexMesh } from '../mesh/mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import { PullBack } from '../geometry/pull-back.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { transferFields, type Samples, type TransferMethod, type Transferred } from '../transfer/index.js';

export interface CarryPlan {
  method: TransferMethod;
  /** Fields that only steer the adaptation, and are not carried. */
  omitted: string[];
}

function without(prepared: Prepared, omitted: string[]): Prepared {
  const kept = (fields: Fields): Fields => new Map([...fields].filter(([name]) => !omitted.includes(name)));
  return { ...prepared, fields: kept(prepared.fields), cellFields: kept(prepared.cellFields) };
}

/**
 * Carries all fields to the adapted mesh. Near a rebuilt wall, nodal values are read at the same offset from the input
 * facets, as the metric was, so that a boundary layer follows the wall. `samples` overrides that where it is given.
 */
export function carryFields(
  source: Prepared,
  classified: ClassifiedMesh,
  { backgroundCell }: Pick<MeshArrays, 'backgroundCell'>,
  adapted: SimplexMesh,
  { method, omitted }: CarryPlan,
  context: Context,
  samples?: Samples,
): Omit<Transferred, 'projectedDistance'> {
  if (method !== 'conservative') samples = pullBackSamples(classified, adapted, backgroundCell, samples);
  return transferFields(without(source, omitted), adapted, { method, backgroundCell, samples }, context);
}

function pullBackSamples(
  { mesh, curved }: ClassifiedMesh,
  adapted: SimplexMesh,
  backgroundCell: Int32Array,
  samples?: Samples,
): Samples | undefined {
  if (!curved) return samples;
  const { dim } = mesh,
    pullBack = new PullBack(mesh, curved);
  const points = (samples ?? adapted).points.slice(),
    given = samples?.given.slice() ?? new Uint8Array(backgroundCell.length);
  backgroundCell.forEach((cell, v) => {
    if (given[v] || curved.walls.wallOf[cell] < 0) return;
    pullBack.find(adapted.points, dim * v, curved.walls.wallOf[cell]);
    points.set(pullBack.point.subarray(0, dim), dim * v);
    given[v] = 1;
  });
  return { points, given };
}
