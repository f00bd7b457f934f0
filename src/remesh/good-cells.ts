import { ON_FROZEN } from '../kernel/shared.js';
import { copyOf } from '../math/arrays.js';
import { determinant, edgeForm, tensorWidth } from '../math/symmetric.js';
import { cellVolume, SIMPLEX_EDGES, UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { cellsOf } from './mesh-arrays.js';
import type { Remesher } from './remesher.js';

/** Metric lengths and mean ratio. Nearly all cells that the remesher makes pass, so a second run leaves them alone. */
const GOOD = {
  2: { shortest: 0.6, longest: 1.6, quality: 0.55 },
  3: { shortest: 0.5, longest: 1.7, quality: 0.4 },
};
/** The remesher needs this many layers of cells round a bad one to mend it. */
const FREE_LAYERS = 2;

/** Freezes the cells of the input mesh that fit the metric, except those near one that does not. */
export function freezeGoodCells(remesher: Remesher): void {
  const { arrays, context } = remesher,
    cells = cellsOf(arrays),
    width = arrays.cellDim + 1;
  const verticesOf = (cell: number): Int32Array => cells.nodes.subarray(width * cell, width * (cell + 1));
  let free = cells.frozen.map((frozen, cell) => Number(!frozen && !isGood(remesher, cell)));
  for (let layer = 0; layer < FREE_LAYERS; layer++) {
    const reached = new Uint8Array(arrays.flags.length);
    free.forEach((isFree, cell) => isFree && verticesOf(cell).forEach((v) => (reached[v] = 1)));
    free = free.map((_, cell) => Number(verticesOf(cell).some((v) => reached[v])));
  }
  const frozen = copyOf(cells.frozen, context.threads > 1),
    flags = copyOf(arrays.flags, context.threads > 1);
  free.forEach((isFree, cell) => {
    if (isFree) return;
    frozen[cell] = 1;
    for (const v of verticesOf(cell)) flags[v] |= ON_FROZEN;
  });
  remesher.arrays = { ...arrays, flags, simplices: arrays.simplices.with(arrays.cellDim - 1, { ...cells, frozen }) };
}

const mean = new Float64Array(6);

function isGood({ arrays, problem: { metric } }: Remesher, cell: number): boolean {
  const { dim, points, origin } = arrays,
    { nodes } = cellsOf(arrays);
  const { shortest, longest, quality } = GOOD[dim],
    width = tensorWidth(dim),
    ends = SIMPLEX_EDGES[dim],
    first = (dim + 1) * cell;
  mean.fill(0);
  for (let i = 0; i <= dim; i++)
    for (let k = 0; k < width; k++) mean[k] += metric[width * origin[nodes[first + i]] + k] / (dim + 1);
  let squares = 0;
  for (let k = 0; k < ends.length; k += 2) {
    const a = nodes[first + ends[k]],
      b = nodes[first + ends[k + 1]];
    const length4 =
      edgeForm(dim, metric, width * origin[a], points, a, b) * edgeForm(dim, metric, width * origin[b], points, a, b);
    if (!(length4 > shortest ** 4 && length4 < longest ** 4)) return false;
    squares += edgeForm(dim, mean, 0, points, a, b) / (ends.length / 2);
  }
  const volume = cellVolume(dim, points, nodes, cell) * Math.sqrt(determinant(dim, mean, 0));
  return (volume / UNIT_SIMPLEX_VOLUME[dim]) ** (2 / dim) > quality * squares;
}
