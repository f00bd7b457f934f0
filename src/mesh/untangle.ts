// Moves inner vertices until no cell is folded over its neighbours. As in Freitag and Plassmann (2000), each vertex goes
// where its smallest cell is largest; here the minimum is smoothed, so that Newton's method finds that place. It looks
// at volumes alone, so stretched cells are no harder than round ones.
import { InputError } from '../errors.js';
import { cholesky, solveLower, solveUpper } from '../math/cholesky.js';
import type { Context } from '../runtime/context.js';
import { elementsAroundVertices } from './adjacency.js';
import { placeOf } from './defects.js';
import { indicesWhere } from './edit.js';
import { mapFields } from './fields.js';
import { type Dataset, type Dim, type Field, type Mesh, vertexCount } from './mesh.js';
import { isMissing } from './missing-values.js';
import { cellNeighbours } from './neighbours.js';
import { foldedSimplices } from './orient.js';
import { cellOrientation, positiveCells } from './orientation.js';
import { cornerNodes, isSimplexKind } from './sides.js';
import { cellVolume } from './simplex.js';
import { type Split, splitIntoSimplices } from './split.js';

/** Each round lets one more ring of vertices move. A wall that has moved further than this needs a mesh solver. */
const MAX_RINGS = 12;
const SWEEPS_A_RING = 30;
const NEWTON_STEPS = 4;
const MAX_HALVINGS = 20;
/** The minimum is smoothed over this share of the mean volume round a vertex. */
const SOFTNESS = 0.25;

/** `frozenCells` marks cells that keep their vertices. Nodal fields follow the vertices that move. */
export function untangle(dataset: Dataset, frozenCells: Uint8Array | undefined, context: Context): Dataset {
  const { mesh } = dataset,
    split = splitIntoSimplices(mesh),
    { dim } = split;
  if (split.cellDim !== dim || split.cells.length === 0) return dataset;
  const cells = alignedSimplices(split),
    points = split.points.slice();
  const isBad = (cell: number): boolean => !(cellOrientation(dim, points, cells, cell) > 0);
  const inverted = indicesWhere(split.cellTags.length, isBad);
  if (inverted.length === 0) return dataset;
  const around = elementsAroundVertices(cells, dim + 1, vertexCount(split)),
    isFixed = fixedVertices(mesh, { ...split, cells }, frozenCells);
  const cellsAt = (v: number): number[] => [...around.items.subarray(around.starts[v], around.starts[v + 1])];
  const verticesOf = (list: number[]): number[] => [
    ...new Set(list.flatMap((cell) => [...cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1))])),
  ];
  let bad = [...inverted];
  for (let rings = 0; rings < MAX_RINGS && bad.length > 0; rings++) {
    let near = verticesOf(bad);
    for (let ring = 0; ring < rings; ring++) near = verticesOf([...new Set(near.flatMap(cellsAt))]);
    const free = near.filter((v) => !isFixed[v]),
      watched = [...new Set([...bad, ...free.flatMap(cellsAt)])];
    for (let sweep = 0; sweep < SWEEPS_A_RING && bad.length > 0; sweep++) {
      // While the vertices of the bad cells alone move, the first that mends a cell spares the others.
      for (const v of free) if (rings > 0 || cellsAt(v).some(isBad)) relax(dim, points, cells, cellsAt(v), v);
      bad = watched.filter(isBad);
    }
  }
  if (bad.length > 0) {
    throw new InputError(
      'tangled-mesh',
      `Option \`untangle\` could not mend ${bad.length} cells by moving inner vertices, such as cell ` +
        `${split.parentCell?.[bad[0]] ?? bad[0]} near ${placeOf(split, verticesOf([bad[0]]))}. Walls may cross there. Indices count from 0.`,
    );
  }
  const moved = indicesWhere(vertexCount(mesh), (v) =>
    points.subarray(dim * v, dim * v + dim).some((x, i) => x !== mesh.points[dim * v + i]),
  );
  context.warn(
    'untangled',
    `Flat or inverted cells (${inverted.length}) were mended by moving ${moved.length} vertices.`,
  );
  const follow = (field: Field): Float64Array => {
    const values = field.values.slice();
    for (const v of field.integer || field.tensor ? [] : moved) {
      const ring = verticesOf(cellsAt(v)).filter((w) => w < vertexCount(mesh));
      for (let k = 0; k < field.width; k++) values[field.width * v + k] += changeAt(mesh, points, field, k, v, ring);
    }
    return values;
  };
  return {
    ...dataset,
    mesh: { ...mesh, points: points.slice(0, mesh.points.length) },
    fields: mapFields(dataset.fields, follow),
  };
}

/** The simplices, each turned like its neighbours. */
function alignedSimplices(split: Split): Int32Array {
  const { dim } = split,
    cells = positiveCells(dim, split.points, split.cells).slice();
  foldedSimplices(split).forEach(
    (isFolded, cell) => isFolded && cells.subarray((dim + 1) * cell, (dim + 1) * cell + 2).reverse(),
  );
  return cells;
}

/** Marks the vertices of walls, borders, lines, marked points, and cells that are frozen or are no simplices. */
function fixedVertices(mesh: Mesh, split: Split, frozenCells: Uint8Array | undefined): Uint8Array {
  const { dim, cells, cellTags } = split,
    isFixed = new Uint8Array(vertexCount(split)).fill(1, vertexCount(mesh));
  const lists = [mesh.facets.nodes, mesh.edges?.nodes, mesh.corners, mesh.required?.vertices];
  for (const list of [...lists, ...(mesh.pointGroups ?? []).map(({ vertices }) => vertices)])
    list?.forEach((v) => (isFixed[v] = 1));
  mesh.cells.kinds.forEach((kind, cell) => {
    if (frozenCells?.[cell] || !isSimplexKind(kind)) for (const v of cornerNodes(mesh.cells, cell)) isFixed[v] = 1;
  });
  cellNeighbours(dim, cells, isFixed.length).forEach((other, side) => {
    const cell = Math.floor(side / (dim + 1));
    if (other >= 0 && cellTags[other] === cellTags[cell]) return;
    for (let at = (dim + 1) * cell; at < (dim + 1) * (cell + 1); at++) if (at !== side) isFixed[cells[at]] = 1;
  });
  return isFixed;
}

/** Lowers the sum of exp(-volume / softness) over the cells round v, which is convex, as each volume is linear in v. */
function relax(dim: Dim, points: Float64Array, cells: Int32Array, ball: number[], v: number): void {
  const place = points.subarray(dim * v, dim * v + dim);
  const volumes = (): number[] => ball.map((cell) => cellVolume(dim, points, cells, cell));
  let now = volumes();
  const softness = (SOFTNESS * now.reduce((sum, volume) => sum + Math.abs(volume), 0)) / ball.length;
  const start = [...place],
    reach = softness ** (1 / dim);
  const slopes = start.map((x, axis) => {
    place[axis] = x + reach;
    const changed = volumes();
    place[axis] = x;
    return changed.map((volume, k) => (volume - now[k]) / reach);
  });
  const cost = (list: number[]): number => list.reduce((sum, volume) => sum + Math.exp(-volume / softness), 0);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const from = [...place];
    const move = leastSquares(
      slopes,
      now.map(() => softness),
      now.map((volume) => Math.exp(-volume / softness)),
    );
    for (let halvings = 0; move && halvings <= MAX_HALVINGS; halvings++) {
      from.forEach((x, axis) => (place[axis] = halvings < MAX_HALVINGS ? x + move[axis] / 2 ** halvings : x));
      if (cost(volumes()) < cost(now)) break;
    }
    now = volumes();
  }
}

/** The combination of the columns that is nearest to the targets, with a weight for each row. */
function leastSquares(columns: number[][], targets: number[], weights: number[]): Float64Array | undefined {
  const product = (a: number[], b: number[]): number =>
    weights.reduce((sum, weight, k) => sum + weight * a[k] * b[k], 0);
  const matrix = Float64Array.from(columns.flatMap((a, i) => columns.slice(0, i + 1).map((b) => product(a, b))));
  const factor = new Float64Array(matrix.length),
    solution = Float64Array.from(columns, (column) => product(column, targets));
  if (!(cholesky(columns.length, matrix, 0, factor) > 0)) return undefined;
  solveLower(columns.length, factor, solution);
  solveUpper(columns.length, factor, solution);
  return solution;
}

/** How much a component changes as v moves, by a plane through the values round it. */
function changeAt(
  { dim, points }: Mesh,
  moved: Float64Array,
  field: Field,
  k: number,
  v: number,
  ring: number[],
): number {
  const valueAt = (w: number): number => field.values[field.width * w + k];
  if (ring.some((w) => isMissing(valueAt(w), field.fillValue))) return 0;
  const offsets = Array.from({ length: dim }, (_, axis) =>
    ring.map((w) => points[dim * w + axis] - points[dim * v + axis]),
  );
  const gradient = leastSquares(
    offsets,
    ring.map((w) => valueAt(w) - valueAt(v)),
    ring.map(() => 1),
  );
  return gradient?.reduce((sum, slope, axis) => sum + slope * (moved[dim * v + axis] - points[dim * v + axis]), 0) ?? 0;
}
