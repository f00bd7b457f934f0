import type { Context } from '../../context.js';
import type { SimplexMesh } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import type { Draft } from '../../remesh/draft.js';
import type { Layout } from '../../remesh/start.js';
import { transferFields, type TransferMethod, type Transferred } from '../../transfer/index.js';
import { feetOnInput } from '../../remesh/constraints/feet.js';

/** Carries all fields to the adapted mesh. */
export function carryFields(
  prepared: Prepared,
  layout: Layout,
  draft: Draft,
  adapted: SimplexMesh,
  method: TransferMethod | undefined,
  context: Context,
): Transferred {
  if (!layout.curved || method === 'conservative')
    return transferFields(prepared, adapted, { method, hosts: draft.host }, context);
  // A curved wall bulges into the old boundary layer, yet its vertices must keep the wall's values.
  const { points, hosts } = feetOnInput(layout, draft);
  const nodal = transferFields(
    { ...prepared, cellFields: new Map() },
    { ...adapted, points },
    { method, hosts },
    context,
  );
  const { cellFields } = transferFields({ ...prepared, fields: new Map() }, adapted, { hosts: draft.host }, context);
  return { ...nodal, cellFields };
}
