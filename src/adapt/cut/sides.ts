// Which side of the level each cell of a cut mesh lies on.
import { connectedPieces } from '../../mesh/adjacency.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cornerNodes } from '../../mesh/sides.js';
import { cellVolume } from '../../mesh/simplex.js';
import { splitIntoSimplices } from '../../mesh/split.js';
import type { Context } from '../../runtime/context.js';

/**
 * Marks the cells below the level. `values` is 0 on it. A cell that lies wholly on it goes by the values that its
 * vertices had before, and is above if those are 0 too.
 */
export function cellsBelow({ cells }: Mesh, values: Float64Array, before: Float64Array): Uint8Array {
  const { offsets, nodes } = cells;
  return cells.kinds.map((_, cell) => {
    let [sum, earlier] = [0, 0];
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      sum += values[nodes[at]];
      earlier += before[nodes[at]];
    }
    return Number((sum || earlier) < 0);
  });
}

/** Gives each piece that has less than a share of the mesh's volume to the side that surrounds it. */
export function dropSmallPieces(
  mesh: Mesh,
  isBelow: Uint8Array,
  values: Float64Array,
  share: number,
  context: Context,
): void {
  const { dim, points, cells, cellTags, parentCell } = splitIntoSimplices(mesh);
  const volumes = new Float64Array(isBelow.length);
  cellTags.forEach((_, s) => (volumes[parentCell?.[s] ?? s] += Math.abs(cellVolume(dim, points, cells, s))));
  const least = share * volumes.reduce((sum, volume) => sum + volume, 0);
  const wasBelow = isBelow.slice();
  let dropped = 0;
  for (const side of [1, 0]) {
    // The cells count as further vertices, each joined to its own corners. The level joins those that changed sides.
    const changed = new Uint8Array(values.length),
      links: number[] = [];
    isBelow.forEach(
      (own, cell) => own !== wasBelow[cell] && cornerNodes(mesh.cells, cell).forEach((v) => (changed[v] = 1)),
    );
    isBelow.forEach((own, cell) => {
      if (own !== side) return;
      const node = values.length + cell;
      links.push(node, node);
      for (const v of cornerNodes(mesh.cells, cell)) if (values[v] !== 0 || changed[v]) links.push(node, v);
    });
    const { count, ofVertex } = connectedPieces(Int32Array.from(links), 2, values.length + isBelow.length);
    const pieceOf = ofVertex.subarray(values.length),
      totals = new Float64Array(count);
    pieceOf.forEach((piece, cell) => piece >= 0 && (totals[piece] += volumes[cell]));
    pieceOf.forEach((piece, cell) => totals[piece] < least && (isBelow[cell] = 1 - side));
    dropped += totals.filter((total) => total < least).length;
  }
  if (dropped > 0)
    context.warn(
      'pieces-dropped',
      `Pieces smaller than \`levelSetMinPiece\` (${dropped}) were given to the other side.`,
    );
}
