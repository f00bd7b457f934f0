import { pickRows } from '../../math/arrays.js';
import { CELL_FILL } from '../../metric/calibration.js';
import { cellVolume, UNIT_SIMPLEX_VOLUME } from '../../mesh/simplex.js';
import { cellsOf, type Draft } from '../draft.js';
import type { Problem } from '../problem.js';
import { SampledPoints } from '../sampled-points.js';
import { T } from '../tune.js';

/** Parts hold about this many cells: few enough to stay in cache, enough for their seams to be a small share. */
const PART_CELLS = { 2: T('part', 80_000), 3: T('part', 200_000) };
/** A smaller mesh stays whole. */
const LEAST_CELLS = { 2: T('least', 100_000), 3: T('least', 150_000) };
const SAMPLES_PER_PART = 400;
const LEAST_SAMPLES = 8000;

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

/** Some of the cells, each with its own copy of its corners, and the work that each stands for. */
interface Sample {
  dim: number;
  corners: Float64Array;
  work: Float64Array;
}

export interface Partition {
  count: number;
  partOf: Uint16Array;
}

/** Cuts a large draft into parts of equal work. It depends on the mesh alone, never on the number of threads. */
export function partition(problem: Problem, draft: Draft, scale: number): Partition | undefined {
  const { dim, points } = draft;
  const { nodes, entity } = cellsOf(draft);
  const samples = Math.min(
    entity.length,
    Math.max(LEAST_SAMPLES, Math.round((SAMPLES_PER_PART * entity.length) / PART_CELLS[dim])),
  );
  const sample = takeSample(problem, draft, scale, samples);
  const work = (sample.work.reduce((sum, one) => sum + one) * entity.length) / samples;
  if (work < LEAST_CELLS[dim]) return undefined;
  const count = 2 * Math.ceil(work / (2 * PART_CELLS[dim]));
  const root = bisect(sample, Array.from(sample.work.keys()), 0, count);
  const partOf = new Uint16Array(entity.length);
  for (let cell = 0, at = 0; cell < entity.length; cell++) {
    let x = 0,
      y = 0,
      z = 0;
    for (let i = 0; i <= dim; i++, at++) {
      x += points[dim * nodes[at]];
      y += points[dim * nodes[at] + 1];
      if (dim === 3) z += points[3 * nodes[at] + 2];
    }
    let cut = root;
    while (typeof cut !== 'number') {
      const { direction } = cut;
      const height = x * direction[0] + y * direction[1] + (dim === 3 ? z * direction[2] : 0);
      cut = height < (dim + 1) * cut.level ? cut.below : cut.above;
    }
    partOf[cell] = cut;
  }
  return { count, partOf };
}

function takeSample(problem: Problem, draft: Draft, scale: number, count: number): Sample {
  const { dim } = draft,
    width = dim + 1;
  const { nodes, entity } = cellsOf(draft);
  const picked = Int32Array.from({ length: count }, (_, k) => Math.floor((k * entity.length) / count));
  const vertices = pickRows(nodes, width, picked);
  const corners = pickRows(draft.points, dim, vertices);
  const { density } = new SampledPoints(
    { ...problem, error: undefined },
    { points: corners, host: pickRows(draft.host, 1, vertices) },
    scale,
  );
  const cells = vertices.map((_, k) => k);
  const work = Float64Array.from(picked, (_, k) => {
    let product = 1;
    for (let i = 0; i < width; i++) product *= density[width * k + i] ** (1 / width);
    return Math.max(1, (cellVolume(dim, corners, cells, k) * product) / (CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim]));
  });
  return { dim, corners, work };
}

/** Of the planes that share the work out fairly, takes the one that passes through the fewest cells. */
function bisect(sample: Sample, members: number[], firstPart: number, parts: number): Cut {
  if (parts === 1 || members.length < 2) return firstPart;
  const { dim, corners, work } = sample;
  const partsBelow = parts >> 1;
  const wanted = (members.reduce((sum, k) => sum + work[k], 0) * partsBelow) / parts;
  const planes = DIRECTIONS[dim as 2 | 3].map((direction) => {
    const spans = members.map((k) => {
      let low = Infinity,
        high = -Infinity,
        middle = 0;
      for (let at = dim * (dim + 1) * k, i = 0; i <= dim; i++) {
        let height = 0;
        for (let axis = 0; axis < dim; axis++) height += direction[axis] * corners[at++];
        low = Math.min(low, height);
        high = Math.max(high, height);
        middle += height / (dim + 1);
      }
      return { k, low, high, middle };
    });
    spans.sort((one, other) => one.middle - other.middle);
    let split = 0;
    for (let sum = 0; sum < wanted && split < spans.length - 1; split++) sum += work[spans[split].k];
    const level = spans[split].middle;
    const crossed = spans.reduce(
      (sum, { k, low, high }) => (low <= level && level <= high ? sum + work[k] ** (1 - 1 / dim) : sum),
      0,
    );
    return { direction, level, crossed, split, order: spans.map(({ k }) => k) };
  });
  const { direction, level, split, order } = planes.reduce((best, plane) =>
    plane.crossed < best.crossed ? plane : best,
  );
  const below = bisect(sample, order.slice(0, split), firstPart, partsBelow);
  return {
    direction,
    level,
    below,
    above: bisect(sample, order.slice(split), firstPart + partsBelow, parts - partsBelow),
  };
}
