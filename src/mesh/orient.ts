// Turns cells of any kind the right way round.
import { ELEMENT_KINDS } from './elements.js';
import { type Mesh, vertexCount } from './mesh.js';
import { cellNeighbours } from './neighbours.js';
import { positiveCells, simplexOrientation, turn } from './orientation.js';
import { NODE_CORNERS } from './shape-functions.js';
import { CELL_SIDES, CORNER_COUNTS, isSimplexKind, keyOf, nodeLists } from './sides.js';
import { cellVolume, tetrahedronVolume } from './simplex.js';
import { cellDimension, type Split, splitIntoSimplices } from './split.js';

/** For each linear kind, the corners of its mirror image. */
const MIRRORED_CORNERS: Record<string, string> = {
  line: '10',
  triangle: '021',
  quadrilateral: '0321',
  tetrahedron: '0132',
  pyramid: '03214',
  prism: '021354',
  hexahedron: '03214765',
};

/** For each kind, the order of nodes that turns a cell inside out. */
const MIRRORED = ELEMENT_KINDS.map(({ linear }, kind) => {
  const [corners] = nodeLists(MIRRORED_CORNERS[linear]),
    keys = NODE_CORNERS[kind].map(keyOf);
  return NODE_CORNERS[kind].map((amid) => keys.indexOf(keyOf(amid.map((i) => corners[i]))));
});

/** A number with the sign of a cell's area or volume, by its corners. It is exact for a simplex. */
export function orientationOf({ dim, points, cells }: Pick<Mesh, 'dim' | 'points' | 'cells'>, cell: number): number {
  const { nodes } = cells,
    kind = cells.kinds[cell],
    at = cells.offsets[cell],
    first = nodes[at];
  if (CORNER_COUNTS[kind] === dim + 1) return simplexOrientation(dim, points, nodes, at);
  if (dim === 2)
    return turn(points, first, nodes[at + 1], nodes[at + 2]) + turn(points, first, nodes[at + 2], nodes[at + 3]);
  let sum = 0;
  for (const side of CELL_SIDES[kind]) {
    // A warped quadrilateral counts as the mean of its two splits.
    for (let i = 0, count = side.length; i < (count === 3 ? 1 : 4); i++) {
      const [a, b, c] = [side[i], side[(i + 1) % count], side[(i + 2) % count]];
      sum += tetrahedronVolume(points, first, nodes[at + a], nodes[at + b], nodes[at + c]) / (count - 2);
    }
  }
  return sum;
}

/** The mesh with the chosen cells inside out: itself if there are none. */
export function mirrorCells(mesh: Mesh, chosen: (cell: number) => boolean): Mesh {
  const { kinds, offsets, nodes } = mesh.cells;
  let turned: Int32Array | undefined;
  for (let cell = 0; cell < kinds.length; cell++) {
    if (!chosen(cell)) continue;
    turned ??= nodes.slice();
    const order = MIRRORED[kinds[cell]];
    for (let i = 0; i < order.length; i++) turned[offsets[cell] + i] = nodes[offsets[cell] + order[i]];
  }
  return turned ? { ...mesh, cells: { ...mesh.cells, nodes: turned } } : mesh;
}

/** Gives each cell, or each of some kinds, a positive area or volume. A surface in space is left as it is. */
export function orientCells(mesh: Mesh, only: (kind: number) => boolean = () => true): Mesh {
  if (cellDimension(mesh) !== mesh.dim) return mesh;
  return mirrorCells(mesh, (cell) => only(mesh.cells.kinds[cell]) && orientationOf(mesh, cell) < 0);
}

/**
 * Turns each simplex like its neighbours, so that it is negative only where it is folded over them. Some solvers, such
 * as FEniCSx, list a simplex's vertices in rising order, whichever way that turns it.
 */
export function alignCells(mesh: Mesh): Mesh {
  const oriented = orientCells(mesh, isSimplexKind);
  if (oriented === mesh) return mesh;
  const split = splitIntoSimplices(oriented),
    folded = new Uint8Array(mesh.cells.kinds.length);
  foldedSimplices(split).forEach((mark, simplex) => (folded[split.parentCell?.[simplex] ?? simplex] |= mark));
  return mirrorCells(oriented, (cell) => folded[cell] === 1 && isSimplexKind(mesh.cells.kinds[cell]));
}

/** Marks the simplices that face the other way than most of their piece, by volume. */
export function foldedSimplices(split: Split): Uint8Array {
  const { dim, points } = split,
    width = dim + 1;
  const cells = positiveCells(dim, points, split.cells);
  const isFold = new Uint8Array(cells.length);
  const neighbours = cellNeighbours(dim, cells, vertexCount(split), {
    crowded: () => undefined,
    sameDirection: (side, twin) => (isFold[side] = isFold[twin] = 1),
  });
  const folded = new Uint8Array(cells.length / width),
    seen = new Uint8Array(folded.length).fill(isFold.includes(1) ? 0 : 1);
  for (let first = seen.indexOf(0); first >= 0; first = seen.indexOf(0, first)) {
    const piece = [first];
    let balance = 0;
    seen[first] = 1;
    for (const cell of piece) {
      balance += (folded[cell] ? -1 : 1) * cellVolume(dim, points, cells, cell);
      for (let side = width * cell; side < width * (cell + 1); side++) {
        const next = neighbours[side];
        if (next < 0 || seen[next]) continue;
        seen[next] = 1;
        folded[next] = folded[cell] ^ isFold[side];
        piece.push(next);
      }
    }
    if (balance < 0) for (const cell of piece) folded[cell] ^= 1;
  }
  return folded;
}
