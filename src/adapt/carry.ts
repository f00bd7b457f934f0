import type { Context } from '../runtime/context.js';
import { Locator } from '../mesh/locate.js';
import type { Fields, SimplexMesh } from '../mesh/mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import { PullBack } from '../geometry/pull-back.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { transferFields, type TransferMethod, type Transferred } from '../transfer/index.js';

export interface CarryPlan {
  method: TransferMethod;
  /** Fields that only steer the adaptation, and are not carried. */
  omitted: string[];
}

function without(prepared: Prepared, omitted: string[]): Prepared {
  const kept = (fields: Fields): Fields => new Map([...fields].filter(([name]) => !omitted.includes(name)));
  return { ...prepared, fields: kept(prepared.fields), cellFields: kept(prepared.cellFields) };
}

/** Carries all fields to the adapted mesh. Near a rebuilt wall, nodal values bend with it, as the metric did. */
export function carryFields(
  source: Prepared,
  { mesh, curved }: ClassifiedMesh,
  { backgroundCell }: MeshArrays,
  adapted: SimplexMesh,
  { method, omitted }: CarryPlan,
  context: Context,
): Omit<Transferred, 'projectedDistance'> {
  const prepared = without(source, omitted);
  if (!curved || method === 'conservative')
    return transferFields(prepared, adapted, { method, backgroundCell }, context);
  const { dim } = mesh,
    points = adapted.points.slice();
  const pullBack = new PullBack(mesh, curved),
    locator = new Locator(mesh);
  let projected = 0;
  backgroundCell.forEach((cell, v) => {
    if (curved.walls.wallOf[cell] < 0) return;
    locator.near(points, dim * v, cell);
    if (locator.distance > 0) projected++;
    pullBack.find(points, dim * v, curved.walls.wallOf[cell]);
    points.set(pullBack.point.subarray(0, dim), dim * v);
  });
  const { fields } = transferFields(
    { ...prepared, cellFields: new Map() },
    { ...adapted, points },
    { method, backgroundCell },
    context,
  );
  const { cellFields } = transferFields({ ...prepared, fields: new Map() }, adapted, { backgroundCell }, context);
  return { fields, cellFields, projected };
}
