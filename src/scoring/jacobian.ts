// The Jacobian of the map from a cell's reference element, over the whole cell.
import { dot } from '../math/vectors.js';
import type { Dim } from '../mesh/mesh.js';
import { BernsteinSearch } from './bernstein.js';
import { crossLength } from './cell-tensor.js';
import { FACES, IDENTITY, type ReferenceCell, referenceCell } from './reference-cells.js';
import { singularValuesOf } from './simplex-geometry.js';
import { determinantOrZero, type Simplex } from './simplex.js';

const MAX_SAMPLES = 6 ** 3;
/** An extreme below this share of the determinant's largest size is round-off. */
const ROUND_OFF = 1e-13;

export class Jacobian {
  /** The range of the determinant. */
  min = 0;
  max = 0;

  private readonly dim: Dim;
  private readonly references: (ReferenceCell & { search: BernsteinSearch })[] = [];
  /** The matrix at each sample point, as three columns. */
  private readonly matrices = new Float64Array(9 * MAX_SAMPLES);
  private readonly determinants = new Float64Array(MAX_SAMPLES);
  private readonly columns = new Float64Array(9);
  private samples = 0;

  constructor(dim: Dim) {
    this.dim = dim;
  }

  setAffine({ points, volume }: Simplex): void {
    for (let k = 0; k < 9; k++) this.matrices[k] = points[3 + k];
    this.samples = 1;
    this.min = this.max = volume * (this.dim === 2 ? 2 : 6);
  }

  set(kind: number, points: Float64Array, orientation: number): void {
    const { dim, determinants } = this;
    const { nodes, degree, gradients, toBernstein, search } = (this.references[kind] ??= this.prepare(kind));
    this.samples = (degree + 1) ** dim;
    let min = Infinity,
      max = -Infinity;
    for (let sample = 0; sample < this.samples; sample++) {
      this.setMatrix(sample, nodes, gradients, points);
      const value = (determinants[sample] = orientation * determinantOrZero(dim, this.matrices, 9 * sample));
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
    if (degree > 1) {
      search.transform(toBernstein, determinants);
      min = search.minimum(determinants, 1, min);
      max = -search.minimum(determinants, -1, -max);
    }
    const noise = ROUND_OFF * Math.max(max, -min);
    this.min = Math.abs(min) <= noise ? 0 : min;
    this.max = Math.abs(max) <= noise ? 0 : max;
  }

  /** min / max; -1 where the cell is inverted all over, which the plain quotient would pass as sound. */
  ratio(): number {
    return this.max > 0 ? this.min / this.max : Math.sign(this.min);
  }

  /** The largest σmax^power / σmin of J · `before` at the sample points; Infinity if the determinant has a zero. */
  worstStretch(power: 1 | 2, before = IDENTITY): number {
    if (this.min <= 0 && this.max >= 0) return Infinity;
    const { matrices } = this;
    let worst = 0;
    for (let sample = 0; sample < this.samples; sample++) {
      for (let k = 0; k < 9; k++) {
        const row = 9 * sample + (k % 3),
          column = k - (k % 3);
        this.columns[k] =
          matrices[row] * before[column] +
          matrices[row + 3] * before[column + 1] +
          matrices[row + 6] * before[column + 2];
      }
      const { largest, smallest } = singularValuesOf(this.dim, this.columns, this.dim);
      worst = Math.max(worst, ((power === 2 ? largest : 1) * largest) / smallest);
    }
    return worst;
  }

  private prepare(kind: number): ReferenceCell & { search: BernsteinSearch } {
    const reference = referenceCell(kind);
    return { ...reference, search: new BernsteinSearch(this.dim, reference.degree) };
  }

  private setMatrix(sample: number, nodes: number, gradients: Float64Array, points: Float64Array): void {
    const { matrices } = this;
    for (let column = 0; column < 3; column++) {
      let x = 0,
        y = 0,
        z = 0;
      for (let node = 1; node < nodes; node++) {
        const slope = gradients[3 * (sample * nodes + node) + column];
        x += slope * points[3 * node];
        y += slope * points[3 * node + 1];
        z += slope * points[3 * node + 2];
      }
      const at = 9 * sample + 3 * column;
      matrices[at] = x;
      matrices[at + 1] = y;
      matrices[at + 2] = z;
    }
  }
}

const arms = new Float64Array(6);

/** The largest gap, in degrees, between a corner angle of a face and that of the regular polygon. */
export function skewness(dim: Dim, kind: number, points: Float64Array): number {
  // A corner of a plane quadrilateral that turns against the rest is reflex.
  const turning = points[6] * (points[10] - points[4]) - points[7] * (points[9] - points[3]);
  let worst = 0;
  for (const face of FACES[kind]) {
    const corners = face.length;
    for (let i = 0; i < corners; i++) {
      for (let axis = 0; axis < 3; axis++) {
        arms[axis] = points[3 * face[(i + 1) % corners] + axis] - points[3 * face[i] + axis];
        arms[3 + axis] = points[3 * face[(i + corners - 1) % corners] + axis] - points[3 * face[i] + axis];
      }
      const angle = (Math.atan2(crossLength(arms, 0, arms, 3), dot(arms, 0, arms, 3)) * 180) / Math.PI;
      const reflex = dim === 2 && corners === 4 && (turning < 0 ? -1 : 1) * (arms[0] * arms[4] - arms[1] * arms[3]) < 0;
      worst = Math.max(worst, Math.abs((reflex ? 360 - angle : angle) - (corners === 3 ? 60 : 90)));
    }
  }
  return worst;
}
