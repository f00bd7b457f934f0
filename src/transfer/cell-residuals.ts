import type { Field } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { type Bounds, widen } from './bounds.js';
import type { Overlap } from './intersector.js';
import type { Placement } from './placement.js';

/** An overlap smaller than this share of both its cells is round-off, and does not widen the bounds. */
const SLIVER = 1e-12;

/** A nodal field of the source, and its linear interpolant on the target. */
export interface Interpolated {
  field: Field;
  start: Float64Array;
}

/** For each of a range of target cells: the range of the source over it, and at each corner what the interpolant lacks. */
export interface CellResiduals extends Bounds {
  residuals: Float64Array;
}

export function noResiduals({ field: { width } }: Interpolated, corners: number, cells: number): CellResiduals {
  return {
    low: new Float64Array(width * cells).fill(Infinity),
    high: new Float64Array(width * cells).fill(-Infinity),
    residuals: new Float64Array(width * corners * cells),
  };
}

const gaps = new Float64Array(4);
/** At `4 * i + a`: the overlap's integral of the target's hat function i times the source's a. */
const products = new Float64Array(16);

/** Adds one overlap of a target cell, which has the given `row`, to the residuals of each field. */
export function addOverlap(
  { source, target }: Placement,
  cell: number,
  overlap: Overlap,
  fields: Interpolated[],
  found: CellResiduals[],
  row: number,
): void {
  const { dim, points, cells } = target,
    { sourceCell, sourceVolume, volume, planes } = overlap;
  const corners = dim + 1,
    from = corners * sourceCell,
    base = corners * cell;
  const counts = volume >= SLIVER * Math.min(sourceVolume, Math.abs(cellVolume(dim, points, cells, cell)) / corners);
  setHatProducts(corners, overlap);
  for (let f = 0; f < fields.length; f++) {
    const { width, values } = fields[f].field,
      { start } = fields[f],
      { residuals } = found[f];
    for (let k = 0; k < width; k++) {
      const first = start[width * cells[base] + k];
      for (let a = 0; a < corners; a++) {
        let gap = values[width * source.cells[from + a] + k] - first;
        for (let i = 1; i < corners; i++) gap -= planes[4 * i + a] * (start[width * cells[base + i] + k] - first);
        gaps[a] = gap;
      }
      for (let i = 0; i < corners; i++) {
        let sum = 0;
        for (let a = 0; a < corners; a++) sum += products[4 * i + a] * gaps[a];
        residuals[width * (corners * row + i) + k] += sum;
      }
    }
    for (let a = 0; counts && a < corners; a++) widen(found[f], row, values, values, source.cells[from + a], width);
  }
}

function setHatProducts(corners: number, { planes, piece, sourceVolume }: Overlap): void {
  for (let i = 0; i < corners; i++) {
    for (let a = 0; a < corners; a++) {
      let sum = 0;
      for (let b = 0; b < corners; b++) sum += planes[4 * i + b] * piece.moments[4 * b + a];
      products[4 * i + a] = sourceVolume * sum;
    }
  }
}
