import { ELEMENT_KINDS, KIND, simplexKind } from '../../mesh/elements.js';
import type { Dataset } from '../../mesh/mesh.js';
import { prepare, type Prepared } from '../../mesh/prepare.js';
import type { Context } from '../../runtime/context.js';

export interface LayerPlan {
  mode: 'split' | 'keep';
}

export interface Peeled {
  prepared: Prepared;
  /** Marks the input's cells that must not change. */
  frozenCells?: Uint8Array;
  /** Whether its quadrilaterals and solids are put back whole. */
  keepsLayers: boolean;
}

export const isLayerKind = (kind: number): boolean =>
  KIND[ELEMENT_KINDS[kind].linear] !== simplexKind(ELEMENT_KINDS[kind].dim);

/** Makes simplices of the input, and notes which of its other cells come back. */
export function peelLayers(
  input: Dataset,
  { mode }: LayerPlan,
  frozen: Uint8Array | undefined,
  context: Context,
): Peeled {
  const { kinds } = input.mesh.cells;
  const frozenCells =
    mode === 'keep' ? kinds.map((kind, cell) => (isLayerKind(kind) ? 1 : (frozen?.[cell] ?? 0))) : frozen;
  // A whole cell beside a split one would not conform, so all come back or none.
  const rejoined = frozenCells !== undefined && kinds.every((kind, cell) => frozenCells[cell] || !isLayerKind(kind));
  const prepared = prepare(input, context, { rejoined });
  const onOwnVertices = prepared.parentCell !== undefined && prepared.mesh.points.length === input.mesh.points.length;
  return {
    prepared,
    frozenCells: frozenCells?.includes(1) ? frozenCells : undefined,
    keepsLayers: rejoined && onOwnVertices,
  };
}
