// Clips a simplex by the sides of another, one half-space at a time (Sutherland and Hodgman, 1974). The work is done in
// the first simplex's barycentric coordinates: there a thin cell is as well conditioned as any other, and a point on a
// side has a coordinate of exactly 0.
import type { Dim } from '../mesh/mesh.js';

/** Far more than four cuts can make, even where round-off makes the cuts ragged. */
export const MAX_VERTICES = 128;

export abstract class ClippedSimplex {
  /** The fraction of the simplex that is left, after `integrate`. */
  volumeFraction = 0;
  /** At `4 * a + b`: the integral over the piece of coordinate a times coordinate b, for a simplex of unit size. */
  readonly moments = new Float64Array(16);

  protected readonly width: number;
  /** Four coordinates for each vertex created so far; the first are the simplex's corners. */
  protected readonly coordinates = new Float64Array(4 * MAX_VERTICES);
  /** Each vertex's signed distance from the current plane, up to a factor. */
  protected readonly distances = new Float64Array(MAX_VERTICES);
  /** The vertices of the piece. */
  protected vertices = new Int32Array(MAX_VERTICES);
  protected nextVertices = new Int32Array(MAX_VERTICES);
  protected count = 0;
  protected vertexCount = 0;
  protected withMoments = false;
  /** For each vertex, the total size of the simplices that it is a corner of. */
  private readonly vertexWeights = new Float64Array(MAX_VERTICES);

  private visitPoint?: (point: Float64Array, weight: number) => void;
  private readonly point = new Float64Array(4);

  constructor(dim: Dim) {
    this.width = dim + 1;
    for (let i = 0; i <= dim; i++) this.coordinates[5 * i] = 1;
  }

  /** Keeps what has `planes[4 * i + a] * coordinate a`, summed over a, positive for each i. False if nothing is left. */
  clip(planes: Float64Array): boolean {
    const { width, coordinates, distances } = this;
    this.reset();
    for (let at = 0; at < 4 * width; at += 4) {
      const a = planes[at],
        b = planes[at + 1],
        c = planes[at + 2],
        d = planes[at + 3];
      if (a >= 0 && b >= 0 && c >= 0 && d >= 0) continue;
      const { vertices, count } = this;
      let above = 0,
        below = 0;
      for (let k = 0; k < count; k++) {
        const v = vertices[k];
        const distance =
          a * coordinates[4 * v] + b * coordinates[4 * v + 1] + c * coordinates[4 * v + 2] + d * coordinates[4 * v + 3];
        distances[v] = distance;
        above |= +(distance > 0);
        below |= +(distance < 0);
      }
      if (!above) return false;
      if (!below) continue;
      this.count = this.cut();
      this.vertices = this.nextVertices;
      this.nextVertices = vertices;
    }
    return true;
  }

  /** Whether the piece reaches the side opposite the simplex's vertex i. */
  touches(i: number): boolean {
    for (let k = 0; k < this.count; k++) if (this.coordinates[4 * this.vertices[k] + i] === 0) return true;
    return false;
  }

  integrate(withMoments: boolean): void {
    const { width, moments, coordinates, vertexWeights } = this;
    this.volumeFraction = 0;
    this.withMoments = withMoments;
    if (!withMoments) return this.addSimplices();
    for (let k = 0; k < 16; k++) moments[k] = 0;
    for (let k = 0; k < this.count; k++) vertexWeights[this.vertices[k]] = 0;
    this.addSimplices();
    for (let k = 0; k < this.count; k++) {
      const v = this.vertices[k];
      this.addOuterProduct(
        vertexWeights[v],
        coordinates[4 * v],
        coordinates[4 * v + 1],
        coordinates[4 * v + 2],
        coordinates[4 * v + 3],
      );
    }
    const scale = 1 / (width * (width + 1));
    for (let a = 0; a < width; a++) for (let b = 0; b <= a; b++) moments[4 * b + a] = moments[4 * a + b] *= scale;
  }

  /** Visits the points of a rule that integrates cubics over the piece exactly, for a simplex of unit size. */
  forQuadraturePoints(visit: (point: Float64Array, weight: number) => void): void {
    this.visitPoint = visit;
    this.addSimplices();
    this.visitPoint = undefined;
  }

  /** The rule of Hammer and Stroud (1956): the centroid, and one point toward each corner. */
  private visitSimplex(size: number, corners: number[]): void {
    const { width, coordinates, point } = this;
    const sum = (k: number): number => corners.reduce((total, v) => total + coordinates[4 * v + k], 0);
    const sums = [sum(0), sum(1), sum(2), sum(3)];
    for (let k = 0; k < 4; k++) point[k] = sums[k] / width;
    this.visitPoint!(point, (-size * width ** 2) / (4 * (width + 1)));
    for (let i = 0; i < width; i++) {
      for (let k = 0; k < 4; k++) point[k] = (sums[k] + 2 * coordinates[4 * corners[i] + k]) / (width + 2);
      this.visitPoint!(point, (size * (width + 2) ** 2) / (4 * width * (width + 1)));
    }
  }

  protected reset(): void {
    this.count = this.vertexCount = this.width;
    for (let v = 0; v < this.width; v++) this.vertices[v] = v;
  }

  /** Cuts off the vertices of negative distance. Lists those that remain in `nextVertices`, and returns their number. */
  protected abstract cut(): number;

  /** Calls `addSimplex` for each of some simplices that make up the piece. */
  protected abstract addSimplices(): void;

  /** Makes the vertex of distance 0 between one that is kept and one that is not. */
  protected crossing(inner: number, outer: number): number {
    const { coordinates, distances } = this;
    const t = distances[inner] / (distances[inner] - distances[outer]);
    for (let a = 0; a < 4; a++)
      coordinates[4 * this.vertexCount + a] =
        coordinates[4 * inner + a] + t * (coordinates[4 * outer + a] - coordinates[4 * inner + a]);
    return this.vertexCount++;
  }

  /** Over a simplex, ∫fg is in proportion to ΣfΣg + Σfg over its corners. In 2D, `d` is the unused last vertex. */
  protected addSimplex(size: number, a: number, b: number, c: number, d = MAX_VERTICES - 1): void {
    if (this.visitPoint) return this.visitSimplex(size, [a, b, c, d]);
    this.volumeFraction += size;
    if (!this.withMoments) return;
    const { coordinates: p, vertexWeights } = this;
    vertexWeights[a] += size;
    vertexWeights[b] += size;
    vertexWeights[c] += size;
    vertexWeights[d] += size;
    this.addOuterProduct(
      size,
      p[4 * a] + p[4 * b] + p[4 * c] + p[4 * d],
      p[4 * a + 1] + p[4 * b + 1] + p[4 * c + 1] + p[4 * d + 1],
      p[4 * a + 2] + p[4 * b + 2] + p[4 * c + 2] + p[4 * d + 2],
      p[4 * a + 3] + p[4 * b + 3] + p[4 * c + 3] + p[4 * d + 3],
    );
  }

  private addOuterProduct(weight: number, s: number, t: number, u: number, v: number): void {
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

/** A clipped triangle. Its vertices are listed in order round it. */
export class Polygon extends ClippedSimplex {
  protected cut(): number {
    const { vertices, nextVertices, distances, count } = this;
    let size = 0;
    for (let k = 0, last = vertices[count - 1]; k < count; last = vertices[k++]) {
      const v = vertices[k],
        inside = distances[v] >= 0;
      if (inside !== distances[last] >= 0)
        nextVertices[size++] = inside ? this.crossing(v, last) : this.crossing(last, v);
      if (inside) nextVertices[size++] = v;
    }
    return size;
  }

  protected addSimplices(): void {
    const { vertices, coordinates: p } = this,
      a = vertices[0];
    for (let k = 2; k < this.count; k++) {
      const b = vertices[k - 1],
        c = vertices[k];
      const size =
        (p[4 * b] - p[4 * a]) * (p[4 * c + 1] - p[4 * a + 1]) - (p[4 * b + 1] - p[4 * a + 1]) * (p[4 * c] - p[4 * a]);
      this.addSimplex(size, a, b, c);
    }
  }
}
