import type { Field } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { type Bounds, noBounds, widen } from './bounds.js';
import type { Overlap } from './intersector.js';
import type { Placement } from './placement.js';

/** An overlap smaller than this share of both its cells is round-off, and does not widen the bounds. */
const SLIVER = 1e-12;

/** A nodal field of the source, and its linear interpolant on the target. */
export interface Interpolated {
  field: Field;
  interpolant: Float64Array;
  /** Where a mesh has quadratic cells: see `midEdgeExcess`. */
  sourceExcess?: Float64Array;
  targetExcess?: Float64Array;
}

/**
 * For each target cell of a job: the source's least and greatest value over it, and for each corner the integral of its
 * hat function times the source less the interpolant.
 */
export interface CellResiduals extends Bounds {
  residuals: Float64Array;
}

export function noResiduals({ field: { width } }: Interpolated, corners: number, cells: number): CellResiduals {
  return { ...noBounds(width * cells), residuals: new Float64Array(width * corners * cells) };
}

const differences = new Float64Array(4);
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
  const widensBounds =
    volume >= SLIVER * Math.min(sourceVolume, Math.abs(cellVolume(dim, points, cells, cell)) / corners);
  integrateShapeProducts(corners, overlap);
  for (let f = 0; f < fields.length; f++) {
    const { width, values } = fields[f].field,
      { interpolant } = fields[f],
      { residuals } = found[f];
    for (let k = 0; k < width; k++) {
      const first = interpolant[width * cells[base] + k];
      for (let a = 0; a < corners; a++) {
        let difference = values[width * source.cells[from + a] + k] - first;
        for (let i = 1; i < corners; i++)
          difference -= planes[4 * i + a] * (interpolant[width * cells[base + i] + k] - first);
        differences[a] = difference;
      }
      for (let i = 0; i < corners; i++) {
        let sum = 0;
        for (let a = 0; a < corners; a++) sum += products[4 * i + a] * differences[a];
        residuals[width * (corners * row + i) + k] += sum;
      }
    }
    for (let a = 0; widensBounds && a < corners; a++)
      widen(found[f], row, values, values, source.cells[from + a], width);
  }
}

function integrateShapeProducts(corners: number, { planes, clipped, sourceVolume }: Overlap): void {
  for (let i = 0; i < corners; i++) {
    for (let a = 0; a < corners; a++) {
      let sum = 0;
      for (let b = 0; b < corners; b++) sum += planes[4 * i + b] * clipped.moments[4 * b + a];
      products[4 * i + a] = sourceVolume * sum;
    }
  }
}
