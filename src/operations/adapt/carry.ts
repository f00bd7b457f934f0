import type { Context } from '../../context.js';
import { Locator } from '../../mesh/locate.js';
import type { Fields, SimplexMesh } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { PullBack } from '../../remesh/constraints/pull-back.js';
import type { Draft } from '../../remesh/draft.js';
import type { Layout } from '../../remesh/start.js';
import { transferFields, type TransferMethod, type Transferred } from '../../transfer/index.js';
import type { Input } from '../operation.js';

export function withoutOptionFields(prepared: Prepared, { optionFields = [] }: Input): Prepared {
  const kept = (fields: Fields): Fields => new Map([...fields].filter(([name]) => !optionFields.includes(name)));
  return { ...prepared, fields: kept(prepared.fields), cellFields: kept(prepared.cellFields) };
}

/** Carries all fields to the adapted mesh. Near a rebuilt wall, nodal values bend with it, as the metric did. */
export function carryFields(
  prepared: Prepared,
  { mesh, curved }: Layout,
  { host: hosts }: Draft,
  adapted: SimplexMesh,
  method: TransferMethod | undefined,
  context: Context,
): Omit<Transferred, 'projectedDistance'> {
  if (!curved || method === 'conservative') return transferFields(prepared, adapted, { method, hosts }, context);
  const { dim } = mesh,
    points = adapted.points.slice();
  const pullBack = new PullBack(mesh, curved),
    locator = new Locator(mesh);
  let projected = 0;
  hosts.forEach((host, v) => {
    if (curved.walls.wallOf[host] < 0) return;
    locator.near(points, dim * v, host);
    if (locator.distance > 0) projected++;
    pullBack.find(points, dim * v, curved.walls.wallOf[host]);
    points.set(pullBack.point.subarray(0, dim), dim * v);
  });
  const { fields } = transferFields(
    { ...prepared, cellFields: new Map() },
    { ...adapted, points },
    { method, hosts },
    context,
  );
  const { cellFields } = transferFields({ ...prepared, fields: new Map() }, adapted, { hosts }, context);
  return { fields, cellFields, projected };
}
