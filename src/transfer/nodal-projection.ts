import type { Field } from '../mesh/mesh.js';
import { Sums } from '../mesh/sizes.js';
import { type Bounds, clamp, isDefinite, keepDefinite, widen } from './bounds.js';
import type { CellResiduals, Interpolated } from './cell-residuals.js';
import { type Component, Correction } from './correction.js';
import { addMassProduct, type LumpedMesh } from './lumped-mesh.js';
import type { Placement } from './placement.js';

/**
 * Carries one nodal field conservatively, as a correction to its linear interpolant. Only differences are integrated, so
 * an offset costs no digits, and parts of the target that the source does not cover keep their interpolated values.
 */
export class NodalProjection {
  private readonly placement: Placement;
  private readonly mesh: LumpedMesh;
  private readonly field: Field;
  private readonly interpolant: Float64Array;
  private readonly bounds: Bounds;
  private readonly residuals: Float64Array;
  private readonly regionDefects: Sums;
  /** 1 for a vertex that keeps its interpolated values. */
  private readonly fixed?: Uint8Array;
  private nextCell = 0;

  constructor(placement: Placement, mesh: LumpedMesh, { field, interpolant }: Interpolated, fixed?: Uint8Array) {
    this.fixed = fixed;
    this.placement = placement;
    this.mesh = mesh;
    this.field = field;
    this.interpolant = interpolant;
    this.bounds = { low: interpolant.slice(), high: interpolant.slice() };
    this.residuals = new Float64Array(interpolant.length);
    this.regionDefects = new Sums(field.width * mesh.regions.count);
  }

  /** Takes the next range of target cells. */
  add({ low, high, residuals }: CellResiduals): void {
    const { corners, cells, regions } = this.mesh,
      { width } = this.field;
    for (let row = 0, at = 0; at < residuals.length; row++, this.nextCell++) {
      for (let i = 0; i < corners; i++) {
        const v = cells[corners * this.nextCell + i];
        if (!this.fixed?.[v]) widen(this.bounds, v, low, high, row, width);
        for (let k = 0; k < width; k++, at++) {
          this.residuals[width * v + k] += residuals[at];
          this.regionDefects.add(width * regions.ofCell[this.nextCell] + k, residuals[at]);
        }
      }
    }
  }

  /** The values, and whether they had to be smoothed to stay both positive definite and conservative. */
  solve(): { values: Float64Array; smoothed: boolean } {
    const { dim, cells } = this.placement.source;
    const definite = isDefinite(dim, this.field, cells);
    if (definite) keepDefinite(dim, this.interpolant, this.bounds);
    let conserved = true;
    const values = this.assemble((component) => {
      const correction = new Correction(this.mesh, component);
      conserved &&= correction.conserved;
      const { interpolant, low, high } = component;
      return correction.change.map((change, v) =>
        change === 0 ? interpolant[v] : clamp(interpolant[v] + change, low[v], high[v]),
      );
    });
    if (conserved || !definite) return { values, smoothed: false };
    return { values: this.assemble((component) => this.localMeans(component)), smoothed: true };
  }

  /** The mean of the source under each hat function: conservative and convex, but diffusive. */
  private localMeans({ interpolant, residuals }: Component): Float64Array {
    const { masses } = this.mesh;
    addMassProduct(this.mesh, 1, interpolant, residuals);
    return residuals.map((total, v) => (masses[v] > 0 ? total / masses[v] : interpolant[v]));
  }

  private assemble(solve: (component: Component) => Float64Array): Float64Array {
    const { width } = this.field,
      count = this.mesh.masses.length;
    const values = new Float64Array(width * count);
    for (let k = 0; k < width; k++) {
      const column = (rows: Float64Array): Float64Array => new Float64Array(count).map((_, v) => rows[width * v + k]);
      const solved = solve({
        interpolant: column(this.interpolant),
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
