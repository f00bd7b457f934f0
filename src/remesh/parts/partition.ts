import { determinant, tensorWidth } from '../../math/symmetric.js';
import type { Dim } from '../../mesh/mesh.js';
import { cellVolume, UNIT_SIMPLEX_VOLUME } from '../../mesh/simplex.js';
import { CELL_FILL } from '../../metric/calibration.js';
import { lengthsOf, sampleCells, type SampledCells } from '../cell-sample.js';
import type { Scaled } from '../problem.js';
import { cellsOf } from '../mesh-arrays.js';

/** Parts hold about this many cells: few enough to stay in cache, enough for their seams to be a small share. */
const PART_CELLS = { 2: 80_000, 3: 200_000 };
/** A smaller mesh stays whole. */
const LEAST_CELLS = { 2: 50_000, 3: 50_000 };
/** A cell costs this many times more for each halving that its edges are off by, up to so many halvings. */
const EFFORT_PER_HALVING = 6;
const MOST_HALVINGS = 3;
/** A part's number must fit an `owner`. */
const MOST_PARTS = 2 ** 14;
/** Enough to make the parts equal to within about a tenth. */
const SAMPLES_PER_PART = 200;
const LEAST_SAMPLES = 3000;
/** Enough to tell that a mesh is small. */
const FIRST_SAMPLES = 300;

/** Axes and diagonals. A diagonal can cross the band round an earlier cut, where an axis would run along it. */
const DIRECTIONS = {
  2: [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ],
  3: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 1],
    [1, -1, 1],
    [1, 1, -1],
    [-1, 1, 1],
  ],
};

/** A part's number, or a plane with what lies on each side of it. */
type Cut = number | { direction: number[]; level: number; below: Cut; above: Cut };

/** Some of the cells as seen along one direction: the least, mean and greatest height of each one's corners. */
interface View {
  direction: number[];
  low: Float64Array;
  middle: Float64Array;
  high: Float64Array;
}

interface Sample {
  views: View[];
  /** The work that each cell stands for, and how much of it a cut through the cell would meet. */
  work: Float64Array;
  section: Float64Array;
}

export interface Partition {
  count: number;
  root: Cut;
}

export const partCount = (dim: Dim, cells: number): number => (cells < LEAST_CELLS[dim] ? 1 : evenCount(dim, cells));

const evenCount = (dim: Dim, cells: number): number =>
  Math.min(MOST_PARTS, 2 * Math.ceil(cells / (2 * PART_CELLS[dim])));

/**
 * Cuts the cells from `first` on into parts of equal work, by recursive coordinate bisection (Berger and Bokhari, 1987)
 * of a sample. The cuts depend on the mesh alone, never on the threads.
 */
export function partition(subject: Scaled, first: number): Partition | undefined {
  const { dim } = subject.arrays,
    cells = cellsOf(subject.arrays).entity.length - first;
  const samples = Math.max(LEAST_SAMPLES, Math.round((SAMPLES_PER_PART * cells) / PART_CELLS[dim]));
  const sizeOf = (sizes: Float64Array): number => (sizes.reduce((sum, one) => sum + one) * cells) / sizes.length;
  if (partCount(dim, sizeOf(sizesOf(dim, sampleCells(subject, FIRST_SAMPLES, first)))) === 1) return undefined;
  const sampled = sampleCells(subject, samples, first),
    sizes = sizesOf(dim, sampled);
  const count = evenCount(dim, sizeOf(sizes));
  const sample = {
    views: DIRECTIONS[dim].map((direction) => viewAlong(direction, sampled.points)),
    work: sizes.map((size, cell) => size * effortAt(lengthsOf(dim, sampled, cell))),
    section: sizes.map((size) => size ** (1 - 1 / dim)),
  };
  const orders = sample.views.map(({ middle }) =>
    Int32Array.from(middle.keys()).sort((one, other) => middle[one] - middle[other]),
  );
  return { count, root: bisect(sample, orders, 0, count) };
}

/** The part that holds a cell's centre. */
export function partOfCell(
  root: Cut,
  dim: number,
  cellDim: number,
  points: Float64Array,
  nodes: Int32Array,
  cell: number,
): number {
  let x = 0,
    y = 0,
    z = 0;
  for (let at = (cellDim + 1) * cell, end = at + cellDim; at <= end; at++) {
    x += points[dim * nodes[at]];
    y += points[dim * nodes[at] + 1];
    if (dim === 3) z += points[3 * nodes[at] + 2];
  }
  let cut = root;
  while (typeof cut !== 'number') {
    const { direction } = cut;
    const height = x * direction[0] + y * direction[1] + (dim === 3 ? z * direction[2] : 0);
    cut = height < (cellDim + 1) * cut.level ? cut.below : cut.above;
  }
  return cut;
}

/** How many cells each will become, but at least 1. */
function sizesOf(dim: Dim, { points, metric }: SampledCells): Float64Array {
  const width = dim + 1,
    cells = new Int32Array(points.length / dim).map((_, at) => at);
  return new Float64Array(cells.length / width).map((_, k) => {
    let density = 1;
    for (let i = 0; i < width; i++)
      density *= Math.abs(determinant(dim, metric, tensorWidth(dim) * (width * k + i))) ** (0.5 / width);
    return Math.max(
      1,
      (cellVolume(dim, points, cells, k) * density) / (CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim]) || 0,
    );
  });
}

/** A cell whose edges are far from unit length takes several times the work of one that fits. */
function effortAt(lengths: number[]): number {
  const misfit = Math.log2(Math.max(Math.max(...lengths), 1 / Math.min(...lengths)));
  return 1 + EFFORT_PER_HALVING * Math.min(MOST_HALVINGS, Math.max(0, misfit - 0.5));
}

function viewAlong(direction: number[], corners: Float64Array): View {
  const dim = direction.length,
    count = corners.length / (dim * (dim + 1));
  const low = new Float64Array(count).fill(Infinity),
    middle = new Float64Array(count),
    high = new Float64Array(count).fill(-Infinity);
  for (let k = 0, at = 0; k < count; k++) {
    for (let i = 0; i <= dim; i++) {
      let height = 0;
      for (let axis = 0; axis < dim; axis++) height += direction[axis] * corners[at++];
      low[k] = Math.min(low[k], height);
      high[k] = Math.max(high[k], height);
      middle[k] += height / (dim + 1);
    }
  }
  return { direction, low, middle, high };
}

/**
 * Of the planes that share the work out fairly, takes the one that passes through the fewest cells. `orders` lists the
 * same cells of the sample for each view, by height.
 */
function bisect(sample: Sample, orders: Int32Array[], firstPart: number, parts: number): Cut {
  if (parts === 1 || orders[0].length < 2) return firstPart;
  const { views, work, section } = sample;
  const partsBelow = parts >> 1;
  const wanted = (orders[0].reduce((sum, k) => sum + work[k], 0) * partsBelow) / parts;
  const planes = views.map(({ direction, low, middle, high }, view) => {
    const order = orders[view];
    let split = 0,
      crossed = 0;
    for (let sum = 0; sum < wanted && split < order.length - 1; split++) sum += work[order[split]];
    const level = middle[order[split]];
    for (let n = 0; n < order.length; n++)
      if (low[order[n]] <= level && level <= high[order[n]]) crossed += section[order[n]];
    return { direction, middle, level, crossed };
  });
  const { direction, middle, level } = planes.reduce((best, plane) => (plane.crossed < best.crossed ? plane : best));
  const side = (isBelow: boolean): Int32Array[] =>
    orders.map((order) => order.filter((k) => middle[k] < level === isBelow));
  const below = bisect(sample, side(true), firstPart, partsBelow);
  return { direction, level, below, above: bisect(sample, side(false), firstPart + partsBelow, parts - partsBelow) };
}
