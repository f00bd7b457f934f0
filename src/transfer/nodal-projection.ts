import { Sums } from '../mesh/sizes.js';
import { type Bounds, clamp, keepDefinite, widen } from './bounds.js';
import type { CellResiduals } from './cell-residuals.js';
import { type Component, Correction } from './correction.js';
import { StateLimiter } from './coupled.js';
import { CoupledCorrection } from './coupled-correction.js';
import { addMassProduct, type LumpedMesh } from './lumped-mesh.js';
import type { NodalField } from './nodal-field.js';

export interface Projected {
  values: Float64Array;
  /** False if the bounds and the fixed values left too little room for the integral. */
  conserved: boolean;
  /** Whether the values had to be smoothed to stay both positive definite and conservative. */
  smoothed: boolean;
}

/**
 * Carries one nodal field conservatively, as a correction to its interpolant. Only differences are integrated, so an
 * offset costs no digits, and parts of the target that the source does not cover keep their interpolated values.
 */
export class NodalProjection {
  private readonly mesh: LumpedMesh;
  private readonly nodal: NodalField;
  private readonly width: number;
  private readonly bounds: Bounds;
  private readonly residuals: Float64Array;
  private readonly regionDefects: Sums;
  private nextCell = 0;

  constructor(mesh: LumpedMesh, nodal: NodalField) {
    const { interpolant, field } = nodal;
    this.mesh = mesh;
    this.nodal = nodal;
    this.width = field.width;
    this.bounds = { low: interpolant.slice(), high: interpolant.slice() };
    this.residuals = new Float64Array(interpolant.length);
    this.regionDefects = new Sums(field.width * mesh.regions.count);
  }

  /** Takes the next range of target cells. */
  add({ low, high, residuals }: CellResiduals): void {
    const { corners, cells, regions, cornerRadii } = this.mesh,
      { width } = this;
    for (let row = 0, at = 0; at < residuals.length; row++, this.nextCell++) {
      for (let corner = corners * this.nextCell; corner < corners * (this.nextCell + 1); corner++) {
        const v = cells[corner];
        // The radius is linear, so it is the sum of the hat functions times its values at the corners.
        const radius = cornerRadii ? cornerRadii[corner] : 1;
        widen(this.bounds, v, low, high, row, width);
        for (let k = 0; k < width; k++, at++) {
          this.residuals[width * v + k] += residuals[at];
          this.regionDefects.add(width * regions.ofCell[this.nextCell] + k, radius * residuals[at]);
        }
      }
    }
  }

  solve(): Projected {
    const { mesh, bounds } = this,
      { field, interpolant, fixed, kind } = this.nodal;
    fixed.forEach((flag, at) => flag && (bounds.low[at] = bounds.high[at] = interpolant[at]));
    if (kind === 'coupled') {
      const limiter = new StateLimiter(field, bounds);
      const components = Array.from({ length: limiter.components }, (_, k) => this.component(k));
      const { values, conserved } = new CoupledCorrection(mesh, components, limiter, interpolant, fixed);
      return { values, conserved, smoothed: false };
    }
    if (kind === 'definite') keepDefinite(mesh.corners - 1, interpolant, bounds);
    let conserved = true;
    const values = this.assemble((component) => {
      const correction = new Correction(mesh, component);
      conserved &&= correction.conserved;
      const { interpolant, low, high } = component;
      return correction.change.map((change, v) =>
        change === 0 ? interpolant[v] : clamp(interpolant[v] + change, low[v], high[v]),
      );
    });
    if (conserved || kind !== 'definite') return { values, conserved, smoothed: false };
    const means = this.assemble((component) => this.localMeans(component));
    return { values: means, conserved: !mesh.cornerRadii, smoothed: true };
  }

  /** The mean of the source under each hat function: conservative and convex, but diffusive. */
  private localMeans({ interpolant, residuals }: Component): Float64Array {
    const { masses } = this.mesh;
    addMassProduct(this.mesh, 1, interpolant, residuals);
    return residuals.map((total, v) => (masses[v] > 0 ? total / masses[v] : interpolant[v]));
  }

  private component(k: number): Component {
    const { width, mesh } = this;
    const column = (rows: Float64Array): Float64Array => mesh.masses.map((_, v) => rows[width * v + k]);
    return {
      interpolant: column(this.nodal.interpolant),
      low: column(this.bounds.low),
      high: column(this.bounds.high),
      residuals: column(this.residuals),
      regionDefects: new Float64Array(mesh.regions.count).map((_, region) =>
        this.regionDefects.get(width * region + k),
      ),
    };
  }

  private assemble(solve: (component: Component) => Float64Array): Float64Array {
    const { width } = this,
      values = new Float64Array(this.residuals.length);
    for (let k = 0; k < width; k++) solve(this.component(k)).forEach((value, v) => (values[width * v + k] = value));
    return values;
  }
}
