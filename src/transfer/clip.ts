// Cuts a simplex down to its part inside another. All is done in the barycentric coordinates of the first, where every
// cell has the same shape however thin it is, and where a point on one of its sides has a coordinate of exactly 0.
import type { Dim } from '../mesh/mesh.js';

/** Far more than four cuts can make, even where round-off makes the cuts ragged. */
export const MAX_VERTICES = 128;

export abstract class Piece {
  /** The share of the simplex that is left, after `integrate`. */
  share = 0;
  /** At `4 * a + b`: the integral over the piece of coordinate a times coordinate b, for a simplex of unit size. */
  readonly moments = new Float64Array(16);

  protected readonly width: number;
  /** Four coordinates for each vertex ever made; the first are the simplex's corners. */
  protected readonly places = new Float64Array(4 * MAX_VERTICES);
  protected readonly heights = new Float64Array(MAX_VERTICES);
  /** The vertices of the piece. */
  protected kept = new Int32Array(MAX_VERTICES);
  protected spare = new Int32Array(MAX_VERTICES);
  protected count = 0;
  protected made = 0;
  protected withMoments = false;
  /** For each vertex, the size of the parts that it is a corner of. */
  private readonly loads = new Float64Array(MAX_VERTICES);

  constructor(dim: Dim) {
    this.width = dim + 1;
    for (let i = 0; i <= dim; i++) this.places[5 * i] = 1;
  }

  /** Keeps what has `planes[4 * i + a] * coordinate a`, summed over a, positive for each i. False if nothing is left. */
  clip(planes: Float64Array): boolean {
    const { width, places, heights } = this;
    this.reset();
    for (let at = 0; at < 4 * width; at += 4) {
      const a = planes[at],
        b = planes[at + 1],
        c = planes[at + 2],
        d = planes[at + 3];
      if (a >= 0 && b >= 0 && c >= 0 && d >= 0) continue;
      const { kept, count } = this;
      let above = 0,
        below = 0;
      for (let k = 0; k < count; k++) {
        const v = kept[k];
        const height = a * places[4 * v] + b * places[4 * v + 1] + c * places[4 * v + 2] + d * places[4 * v + 3];
        heights[v] = height;
        above |= +(height > 0);
        below |= +(height < 0);
      }
      if (!above) return false;
      if (!below) continue;
      this.count = this.cut();
      this.kept = this.spare;
      this.spare = kept;
    }
    return true;
  }

  /** Whether the piece reaches the side opposite the simplex's vertex i. */
  touches(i: number): boolean {
    for (let k = 0; k < this.count; k++) if (this.places[4 * this.kept[k] + i] === 0) return true;
    return false;
  }

  integrate(withMoments: boolean): void {
    const { width, moments, places, loads } = this;
    this.share = 0;
    this.withMoments = withMoments;
    if (!withMoments) return this.addParts();
    for (let k = 0; k < 16; k++) moments[k] = 0;
    for (let k = 0; k < this.count; k++) loads[this.kept[k]] = 0;
    this.addParts();
    for (let k = 0; k < this.count; k++) {
      const v = this.kept[k];
      this.addSquare(loads[v], places[4 * v], places[4 * v + 1], places[4 * v + 2], places[4 * v + 3]);
    }
    const scale = 1 / (width * (width + 1));
    for (let a = 0; a < width; a++) for (let b = 0; b <= a; b++) moments[4 * b + a] = moments[4 * a + b] *= scale;
  }

  protected reset(): void {
    this.count = this.made = this.width;
    for (let v = 0; v < this.width; v++) this.kept[v] = v;
  }

  /** Lists in `spare` the vertices that remain once those of negative height are cut off, and returns their number. */
  protected abstract cut(): number;

  /** Calls `addPart` for each of some simplices that make up the piece. */
  protected abstract addParts(): void;

  /** Makes the vertex of height 0 between one that is kept and one that is not. */
  protected crossing(inner: number, outer: number): number {
    const { places, heights } = this;
    const t = heights[inner] / (heights[inner] - heights[outer]);
    for (let a = 0; a < 4; a++)
      places[4 * this.made + a] = places[4 * inner + a] + t * (places[4 * outer + a] - places[4 * inner + a]);
    return this.made++;
  }

  /** Over a simplex, ∫fg is in proportion to ΣfΣg + Σfg over its corners. In 2D, `d` is the unused last vertex. */
  protected addPart(size: number, a: number, b: number, c: number, d = MAX_VERTICES - 1): void {
    this.share += size;
    if (!this.withMoments) return;
    const { places: p, loads } = this;
    loads[a] += size;
    loads[b] += size;
    loads[c] += size;
    loads[d] += size;
    this.addSquare(
      size,
      p[4 * a] + p[4 * b] + p[4 * c] + p[4 * d],
      p[4 * a + 1] + p[4 * b + 1] + p[4 * c + 1] + p[4 * d + 1],
      p[4 * a + 2] + p[4 * b + 2] + p[4 * c + 2] + p[4 * d + 2],
      p[4 * a + 3] + p[4 * b + 3] + p[4 * c + 3] + p[4 * d + 3],
    );
  }

  private addSquare(weight: number, s: number, t: number, u: number, v: number): void {
    const { moments } = this;
    moments[0] += weight * s * s;
    moments[4] += weight * t * s;
    moments[5] += weight * t * t;
    moments[8] += weight * u * s;
    moments[9] += weight * u * t;
    moments[10] += weight * u * u;
    moments[12] += weight * v * s;
    moments[13] += weight * v * t;
    moments[14] += weight * v * u;
    moments[15] += weight * v * v;
  }
}

/** Its vertices are kept in order round it. */
export class Polygon extends Piece {
  protected cut(): number {
    const { kept, spare, heights, count } = this;
    let size = 0;
    for (let k = 0, last = kept[count - 1]; k < count; last = kept[k++]) {
      const v = kept[k],
        inside = heights[v] >= 0;
      if (inside !== heights[last] >= 0) spare[size++] = inside ? this.crossing(v, last) : this.crossing(last, v);
      if (inside) spare[size++] = v;
    }
    return size;
  }

  protected addParts(): void {
    const { kept, places: p } = this,
      a = kept[0];
    for (let k = 2; k < this.count; k++) {
      const b = kept[k - 1],
        c = kept[k];
      const size =
        (p[4 * b] - p[4 * a]) * (p[4 * c + 1] - p[4 * a + 1]) - (p[4 * b + 1] - p[4 * a + 1]) * (p[4 * c] - p[4 * a]);
      this.addPart(size, a, b, c);
    }
  }
}
