import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { PullBack } from '../geometry/pull-back.js';
import type { Fields, SimplexMesh } from '../mesh/mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';
import { type Context, createContext } from '../runtime/context.js';
import {
  movedPoints,
  type Samples,
  transferFields,
  type TransferOptions,
  type Transferred,
} from '../transfer/index.js';
import { periodicSides } from '../transfer/periodic-values.js';
import { hasCurvedEdges } from '../transfer/quadratic-nodes.js';

export interface CarryPlan extends Pick<TransferOptions, 'method' | 'coupled' | 'axis'> {
  /** Fields that only steer the adaptation, and are not carried. */
  omitted: string[];
  /** 2 for quadratic cells in the result. */
  order?: number;
  /** Set where only a level-set cut is smooth. The fields do not follow it, so they are read where each vertex lies. */
  inPlace?: boolean;
}

export function withoutOmitted(prepared: Prepared, { omitted }: CarryPlan): Prepared {
  const kept = (fields: Fields): Fields => new Map([...fields].filter(([name]) => !omitted.includes(name)));
  return { ...prepared, fields: kept(prepared.fields), cellFields: kept(prepared.cellFields) };
}

/**
 * Carries all fields to the adapted mesh. Near a rebuilt wall, nodal values are read at the same offset from the input
 * facets, as the metric was, so that a boundary layer follows the wall. `samples` overrides that where it is given.
 */
export function carryFields(
  prepared: Prepared,
  classified: ClassifiedMesh,
  { backgroundCell, matches = [] }: Pick<MeshArrays, 'backgroundCell' | 'matches'>,
  adapted: SimplexMesh,
  plan: CarryPlan,
  context: Context,
  samples?: Samples,
): Omit<Transferred, 'projectedDistance'> {
  const source = withoutOmitted(prepared, plan);
  const options = {
    ...plan,
    backgroundCell,
    periodic: matches.map((pairs, k) => periodicSides(classified.periodic![k], pairs)),
    samples: needsPullBack(source, plan) ? pullBackSamples(classified, adapted, backgroundCell, samples) : samples,
  };
  const carried = transferFields(source, adapted, options, context);
  if (samples && source.cellFields.size > 0) {
    const displaced = { ...adapted, points: movedPoints(adapted, samples) },
      quiet = createContext({ limits: context.limits, team: context });
    const { cellFields } = transferFields(
      { ...source, fields: new Map() },
      displaced,
      { backgroundCell, axis: plan.axis },
      quiet,
    );
    copySampledCells(cellFields, carried.cellFields, adapted, samples);
  }
  return carried;
}

/** Conservative transfer integrates over the cells as they lie, and curved quadratic cells follow the wall themselves. */
export const needsPullBack = ({ mesh, fields, quadraticCells }: Prepared, { method, inPlace }: CarryPlan): boolean =>
  !inPlace && fields.size > 0 && method !== 'conservative' && !(quadraticCells && hasCurvedEdges(mesh, quadraticCells));

export function pullBackSamples(
  { mesh, curved }: ClassifiedMesh,
  adapted: Pick<SimplexMesh, 'points'>,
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

/** A cell whose vertices are all sampled takes the values that it would have there, so that a wall profile survives. */
function copySampledCells(from: Fields, to: Fields, { dim, cells }: SimplexMesh, { given }: Samples): void {
  for (let cell = 0; (dim + 1) * cell < cells.length; cell++) {
    if (cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1)).some((v) => !given[v])) continue;
    for (const [name, { width, values }] of from)
      to.get(name)!.values.set(values.subarray(width * cell, width * (cell + 1)), width * cell);
  }
}
