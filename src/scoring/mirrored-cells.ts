import type { Mesh } from '../mesh/mesh.js';
import { alignCells, orientationOf } from '../mesh/orient.js';
import { isSimplexKind } from '../mesh/sides.js';
import { cellDimension } from '../mesh/split.js';

/**
 * Some solvers list each simplex's vertices in rising order, whichever way that turns it. Such a simplex is inverted only
 * if it folds over its neighbours. Marks the cells that are sound when clockwise, if simplices come in both orientations.
 */
export function mirroredCells(mesh: Mesh, clockwise = false): Uint8Array | undefined {
  const { kinds, offsets, nodes } = mesh.cells;
  const hasSign = (sign: number): boolean =>
    kinds.some((kind, cell) => isSimplexKind(kind) && sign * orientationOf(mesh, cell) > 0);
  const expected = clockwise ? -1 : 1;
  if (cellDimension(mesh) < mesh.dim || !hasSign(-expected) || !hasSign(expected)) return undefined;
  const aligned = alignCells(mesh).cells.nodes;
  return kinds.map((kind, cell) => {
    if (!isSimplexKind(kind)) return +clockwise;
    return +nodes.subarray(offsets[cell], offsets[cell + 1]).some((node, i) => node !== aligned[offsets[cell] + i]);
  });
}
