import type { Cell } from './cell.js';
import { Simplex } from './simplex.js';

/** How the edge to split is chosen for a cell that fails a measure; see split-edge.ts. */
export type SplitRule = 'length' | 'value' | 'gradient' | 'skewedGradient' | 'pde' | 'metric';

/** One entry of the catalogue. */
export interface Measure {
  name: string;
  description: string;
  better: 'lower' | 'higher';
  /** Default: triangles and tetrahedra. */
  cells?: 'all' | 'tetrahedra';
  /**
   * What it does without a field or a Hessian. `required`: it cannot be computed. `expected`: it is left out unless
   * named, and then takes the curvature to be 1. `optional`: it takes the curvature to be 1.
   */
  field?: 'required' | 'expected' | 'optional';
  /** It is left out without this option. If named, it takes the identity for `diffusion`. */
  needs?: 'diffusion' | 'metric';
  /** Unchanged by rotation and scale, 1 on the regular simplex, 0 on a flat one. */
  fair?: boolean;
  /** Default: `length`. */
  split?: SplitRule;
  /** For a measure of `all` cells whose `of` takes only simplices: its value on the others. */
  ofOthers?: (cell: Cell) => number;
  /** May be infinite, but never NaN. */
  of: (cell: Cell) => number;
}

export const valueOf = ({ of, ofOthers = of }: Measure, cell: Cell): number => (cell.isSimplex ? of : ofOthers)(cell);

/** Extends a measure of simplices to the other kinds of cell. */
export const forAllCells = (measure: Measure, ofOthers: Measure['of']): Measure => ({
  ...measure,
  cells: 'all',
  ofOthers,
});

export interface MeasureGroup {
  title: string;
  measures: Measure[];
}

const HEIGHT = Math.sqrt(3) / 2;
const REGULAR_POINTS = Float64Array.of(0, 0, 0, 1, 0, 0, 0.5, HEIGHT, 0, 0.5, HEIGHT / 3, Math.sqrt(2 / 3));
const REGULAR = [new Simplex(2), new Simplex(3)].map((simplex) => simplex.set(REGULAR_POINTS, 1));

/** `raw` on the regular simplex with unit edges, indexed by dimension. */
export const onRegular = (raw: (shape: Simplex) => number): number[] => [NaN, NaN, ...REGULAR.map(raw)];

/** `raw`, scaled to be 1 on the regular simplex. */
export function normalised(raw: (shape: Simplex) => number): (shape: Simplex) => number {
  const regular = onRegular(raw);
  return (shape) => raw(shape) / regular[shape.dim];
}
