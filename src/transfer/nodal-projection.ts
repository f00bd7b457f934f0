import type { Field } from '../mesh/mesh.js';
import { Sums } from '../mesh/sizes.js';
import { type Bounds, clamp, isDefinite, keepDefinite, widen } from './bounds.js';
import { type Component, Correction } from './correction.js';
import { interpolateLinearly } from './interpolate.js';
import type { Overlap } from './intersector.js';
import { addMassProduct, type LumpedMesh } from './lumped-mesh.js';
import type { Placement } from './placement.js';

/** An overlap smaller than this share of both its cells is round-off, and does not widen the bounds. */
const SLIVER = 1e-12;

/**
 * Carries one nodal field conservatively, as a correction to its linear interpolant. Only differences are integrated, so
 * an offset costs no digits, and parts of the target that the source does not cover keep their interpolated values.
 */
export class NodalProjection {
  private readonly placement: Placement;
  private readonly mesh: LumpedMesh;
  private readonly field: Field;
  private readonly sourceValues: Bounds;
  private readonly start: Float64Array;
  private readonly bounds: Bounds;
  private readonly residuals: Float64Array;
  private readonly regionDefects: Sums;
  /** The range of the source over the target cell in hand. */
  private readonly seen: Bounds;
  private readonly gaps = new Float64Array(4);

  constructor(placement: Placement, mesh: LumpedMesh, field: Field) {
    this.placement = placement;
    this.mesh = mesh;
    this.field = field;
    this.sourceValues = { low: field.values, high: field.values };
    this.start = interpolateLinearly(placement, field);
    this.bounds = { low: this.start.slice(), high: this.start.slice() };
    this.residuals = new Float64Array(this.start.length);
    this.regionDefects = new Sums(field.width * mesh.regions.count);
    this.seen = {
      low: new Float64Array(field.width).fill(Infinity),
      high: new Float64Array(field.width).fill(-Infinity),
    };
  }

  /** `products[4 * i + a]` is the overlap's integral of the target's hat function i times the source's a. */
  add(cell: number, { sourceCell, sourceVolume, volume, planes }: Overlap, products: Float64Array): void {
    const { start, residuals, gaps } = this,
      { corners, cells, shares, regions } = this.mesh,
      { width, values } = this.field;
    const sourceCells = this.placement.source.cells,
      from = corners * sourceCell,
      base = corners * cell;
    for (let k = 0; k < width; k++) {
      const first = start[width * cells[base] + k];
      for (let a = 0; a < corners; a++) {
        let gap = values[width * sourceCells[from + a] + k] - first;
        for (let i = 1; i < corners; i++) gap -= planes[4 * i + a] * (start[width * cells[base + i] + k] - first);
        gaps[a] = gap;
      }
      let defect = 0;
      for (let i = 0; i < corners; i++) {
        let sum = 0;
        for (let a = 0; a < corners; a++) sum += products[4 * i + a] * gaps[a];
        residuals[width * cells[base + i] + k] += sum;
        defect += sum;
      }
      this.regionDefects.add(width * regions.ofCell[cell] + k, defect);
    }
    if (volume < SLIVER * Math.min(sourceVolume, shares[cell])) return;
    for (let a = 0; a < corners; a++) widen(this.seen, 0, this.sourceValues, sourceCells[from + a], width);
  }

  /** Follows the last overlap of a target cell. */
  finishCell(cell: number): void {
    const { seen } = this,
      { corners, cells } = this.mesh,
      { width } = this.field;
    for (let i = 0; i < corners; i++) widen(this.bounds, cells[corners * cell + i], seen, 0, width);
    for (let k = 0; k < width; k++) seen.high[k] = -(seen.low[k] = Infinity);
  }

  /** The values, and whether they had to be smoothed to stay both positive definite and conservative. */
  solve(): { values: Float64Array; smoothed: boolean } {
    const { dim, cells } = this.placement.source;
    const definite = isDefinite(dim, this.field, cells);
    if (definite) keepDefinite(dim, this.start, this.bounds);
    let conserved = true;
    const values = this.assemble((component) => {
      const correction = new Correction(this.mesh, component);
      conserved &&= correction.conserved;
      const { start, low, high } = component;
      return correction.change.map((change, v) =>
        change === 0 ? start[v] : clamp(start[v] + change, low[v], high[v]),
      );
    });
    if (conserved || !definite) return { values, smoothed: false };
    return { values: this.assemble((component) => this.localMeans(component)), smoothed: true };
  }

  /** The mean of the source under each hat function: conservative and convex, but diffusive. */
  private localMeans({ start, residuals }: Component): Float64Array {
    const { masses } = this.mesh;
    addMassProduct(this.mesh, 1, start, residuals);
    return residuals.map((total, v) => (masses[v] > 0 ? total / masses[v] : start[v]));
  }

  private assemble(solve: (component: Component) => Float64Array): Float64Array {
    const { width } = this.field,
      count = this.mesh.masses.length;
    const values = new Float64Array(width * count);
    for (let k = 0; k < width; k++) {
      const column = (rows: Float64Array): Float64Array => new Float64Array(count).map((_, v) => rows[width * v + k]);
      const solved = solve({
        start: column(this.start),
        low: column(this.bounds.low),
        high: column(this.bounds.high),
        residuals: column(this.residuals),
        regionDefects: new Float64Array(this.mesh.regions.count).map((_, region) =>
          this.regionDefects.get(width * region + k),
        ),
      });
      for (let v = 0; v < count; v++) values[width * v + k] = solved[v];
    }
    return values;
  }
}

/** Sets the `products` that `NodalProjection.add` takes. */
export function setHatProducts(
  corners: number,
  { planes, piece, sourceVolume }: Overlap,
  products: Float64Array,
): void {
  for (let i = 0; i < corners; i++) {
    for (let a = 0; a < corners; a++) {
      let sum = 0;
      for (let b = 0; b < corners; b++) sum += planes[4 * i + b] * piece.moments[4 * b + a];
      products[4 * i + a] = sourceVolume * sum;
    }
  }
}
