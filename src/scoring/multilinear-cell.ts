// The interpolation error on a quadrilateral, prism, pyramid or hexahedron, under the shape functions of its corners.
// Each is taken as the image of the unit square or cube, with corners repeated where an edge collapses to a point.
import { cross, dot } from '../math/vectors.js';
import { ELEMENT_KINDS, type KindName } from '../mesh/elements.js';
import { lattice } from '../mesh/shape-functions.js';
import { nodeLists } from '../mesh/sides.js';
import { BernsteinSearch } from './bernstein.js';
import { bilinear } from './cell-tensor.js';
import { toBernstein } from './reference-cells.js';

/** The cell's corner at each corner of the cube, x fastest. A prism has one form for each edge of its triangle. */
const CUBE_CORNERS: Partial<Record<KindName, number[][]>> = {
  quadrilateral: nodeLists('0132'),
  hexahedron: nodeLists('01324576'),
  prism: nodeLists('01223455 12004533 20115344'),
  pyramid: nodeLists('01324444'),
};

/** The products of two multilinear functions that the bounds need have this degree along each axis. */
const DEGREE = 2;
const TO_BERNSTEIN = toBernstein(DEGREE);

/** Gauss's rule of four points on [0, 1]. It is exact for the squared error of a quadratic times the Jacobian. */
const GAUSS = [-1, 1].flatMap((side) =>
  [-1, 1].map((ring) => ({
    at: (1 + side * Math.sqrt(3 / 7 + (ring * 2 * Math.sqrt(6 / 5)) / 7)) / 2,
    weight: (18 - ring * Math.sqrt(30)) / 72,
  })),
);

/** The multilinear functions of the cube's corners at one point, and their derivatives along each axis. */
interface Sample {
  values: number[];
  slopes: number[][];
}

function sampleAt(dim: number, point: number[]): Sample {
  const corners = lattice(dim, 1);
  const product = (corner: number[], along: number): number =>
    point
      .slice(0, dim)
      .reduce((total, t, axis) => total * (axis === along ? 2 * corner[axis] - 1 : corner[axis] ? t : 1 - t), 1);
  return {
    values: corners.map((corner) => product(corner, -1)),
    slopes: point.slice(0, dim).map((_, axis) => corners.map((corner) => product(corner, axis))),
  };
}

export class MultilinearCell {
  private readonly dim: number;
  private readonly lattice: Sample[];
  private readonly gauss: (Sample & { weight: number })[];
  private readonly search: BernsteinSearch;
  /** The cell's own corner at each corner of the cube, and its three coordinates. */
  private corners: number[] = [];
  private readonly points = new Float64Array(24);
  /** The Jacobian's columns at one point. */
  private readonly columns = new Float64Array(9);
  private readonly vector = new Float64Array(3);

  constructor(dim: number) {
    this.dim = dim;
    this.lattice = lattice(dim, DEGREE).map((point) =>
      sampleAt(
        dim,
        point.map((k) => k / DEGREE),
      ),
    );
    this.gauss = lattice(dim, GAUSS.length - 1).map((point) => ({
      ...sampleAt(
        dim,
        point.map((k) => GAUSS[k].at),
      ),
      weight: point.slice(0, dim).reduce((product, k) => product * GAUSS[k].weight, 1),
    }));
    this.search = new BernsteinSearch(dim, DEGREE);
  }

  set(kind: number, points: Float64Array): void {
    const firstEdge = ([a, b]: number[]): number =>
      Math.hypot(...[0, 1, 2].map((k) => points[3 * a + k] - points[3 * b + k]));
    // Two long edges of a triangle may be nearly parallel, which would loosen the gradient's bound.
    this.corners = CUBE_CORNERS[ELEMENT_KINDS[kind].linear]!.reduce((best, form) =>
      firstEdge(form) < firstEdge(best) ? form : best,
    );
    this.corners.forEach((corner, c) => this.points.set(points.subarray(3 * corner, 3 * corner + 3), 3 * c));
  }

  /** The largest error of any field with |aᵀHa| ≤ aᵀ C a. The quadratic with Hessian C attains it. */
  valueBound(curvature: Float64Array): number {
    const heights = this.heightsUnder(curvature);
    const errors = Float64Array.from(this.lattice, (sample) => this.errorAt(sample, heights, curvature));
    const known = Math.max(...errors);
    this.search.transform(TO_BERNSTEIN, errors);
    return Math.max(0, -this.search.minimum(errors, -1, -known));
  }

  /**
   * Bounds |Lᵀ ∇e| for such fields, where `weighting` has the columns of L. The error's derivative along each axis of the
   * cube is bounded first. The inverse Jacobian is a quotient of polynomials, bounded by those of their coefficients.
   */
  gradientBound(curvature: Float64Array, weighting?: Float64Array): number {
    const { dim, search, columns, vector } = this,
      size = this.lattice.length;
    const edges = Array.from({ length: dim }, (_, axis) => this.edgesAlong(axis));
    const determinants = new Float64Array(size),
      cofactors = Array.from({ length: 3 * dim }, () => new Float64Array(size));
    this.lattice.forEach(({ slopes }, s) => {
      this.setColumns(slopes, edges);
      for (let axis = 0; axis < dim; axis++) {
        cross(columns, 3 * ((axis + 1) % 3), columns, 3 * ((axis + 2) % 3), vector, 0);
        determinants[s] = dot(vector, 0, columns, 3 * axis);
        for (let k = 0; k < dim; k++)
          cofactors[3 * axis + k][s] = weighting ? dot(weighting, 3 * k, vector, 0) : vector[k];
      }
    });
    const sign = Math.sign(determinants[0]),
      known = Math.min(...determinants.map((value) => sign * value));
    for (const values of [determinants, ...cofactors]) search.transform(TO_BERNSTEIN, values);
    const definite = determinants.every((value) => sign * value > 0),
      least = definite ? 0 : search.minimum(determinants, sign, known);
    if (!definite && !(least > 0)) return Infinity;
    const slopes = edges.map((ends, axis) => this.slopeBound(axis, ends, curvature));
    let most = 0;
    for (let signs = 0; signs < 1 << (dim - 1); signs++) {
      for (let s = 0; s < size; s++) {
        vector.fill(0);
        for (let axis = 0; axis < dim; axis++)
          for (let k = 0; k < dim; k++)
            vector[k] += ((signs >> axis) & 1 ? -1 : 1) * slopes[axis] * cofactors[3 * axis + k][s];
        most = Math.max(most, Math.sqrt(dot(vector, 0, vector, 0)) / (definite ? sign * determinants[s] : least));
      }
    }
    return most;
  }

  /** The L2 norm of the error of the quadratic with this Hessian. */
  valueNorm(hessian: Float64Array): number {
    const heights = this.heightsUnder(hessian);
    let sum = 0;
    for (const sample of this.gauss) {
      const error = this.errorAt(sample, heights, hessian);
      sum += sample.weight * Math.abs(this.setColumns(sample.slopes)) * error * error;
    }
    return Math.sqrt(sum);
  }

  /** The L2 norm of Lᵀ ∇e for the same quadratic. */
  gradientNorm(hessian: Float64Array, weighting?: Float64Array): number {
    const { dim, columns, vector } = this,
      heights = this.heightsUnder(hessian);
    const [gradient, pair] = [new Float64Array(3), new Float64Array(6)];
    const sign = Math.sign(this.setColumns(this.gauss[0].slopes));
    let sum = 0;
    for (const { values, slopes, weight } of this.gauss) {
      const determinant = this.setColumns(slopes);
      if (sign * determinant <= 0) return Infinity;
      this.blend(values, pair);
      gradient.fill(0);
      for (let axis = 0; axis < dim; axis++) {
        for (let k = 0; k < 3; k++) pair[3 + k] = columns[3 * axis + k];
        let slope = -bilinear(hessian, 0, pair, 0, 3);
        for (let c = 0; c < heights.length; c++) slope += slopes[axis][c] * heights[c];
        cross(columns, 3 * ((axis + 1) % 3), columns, 3 * ((axis + 2) % 3), vector, 0);
        for (let k = 0; k < dim; k++) gradient[k] += slope * (weighting ? dot(weighting, 3 * k, vector, 0) : vector[k]);
      }
      sum += (weight * dot(gradient, 0, gradient, 0)) / Math.abs(determinant);
    }
    return Math.sqrt(sum);
  }

  /** ½ xᵀ H x at each corner of the cube. */
  private heightsUnder(hessian: Float64Array): number[] {
    return this.corners.map((_, c) => bilinear(hessian, 0, this.points, 3 * c, 3 * c) / 2);
  }

  private errorAt({ values }: Sample, heights: number[], hessian: Float64Array): number {
    let interpolated = 0;
    for (let c = 0; c < values.length; c++) interpolated += values[c] * heights[c];
    this.blend(values, this.vector);
    return interpolated - bilinear(hessian, 0, this.vector, 0, 0) / 2;
  }

  private blend(weights: number[], out: Float64Array): void {
    out[0] = out[1] = out[2] = 0;
    for (let c = 0; c < weights.length; c++) for (let k = 0; k < 3; k++) out[k] += weights[c] * this.points[3 * c + k];
  }

  /**
   * For each corner of the cube, the one that stands for it along an axis. A collapsed edge is replaced by the edge that
   * it shrinks from, which scales the Jacobian's column and the error's derivative alike.
   */
  private edgesAlong(axis: number): number[] {
    const { corners } = this,
      step = 1 << axis;
    const isWhole = (c: number): boolean => corners[c] !== corners[c ^ step];
    return corners.map(
      (_, c) => [c, c & ~4, c & ~2].find((other) => (other & step) === (c & step) && isWhole(other)) ?? c,
    );
  }

  /** Returns the Jacobian's determinant. */
  private setColumns(slopes: number[][], edges?: number[][]): number {
    const { columns, points, vector, dim } = this;
    columns.fill(0);
    if (dim === 2) columns[8] = 1;
    for (let axis = 0; axis < dim; axis++) {
      for (let c = 0; c < this.corners.length; c++)
        for (let k = 0; k < dim; k++)
          columns[3 * axis + k] += slopes[axis][c] * points[3 * (edges ? edges[axis][c] : c) + k];
    }
    cross(columns, 3, columns, 6, vector, 0);
    return dot(vector, 0, columns, 0);
  }

  /**
   * Along an axis the error's derivative is a blend, over the edges a along it, of a · (mean gradient on a - gradient
   * at x). Each term is at most |a| times the mean distance of x from a's ends, both under C, which is convex in x.
   */
  private slopeBound(axis: number, ends: number[], curvature: Float64Array): number {
    const { points, vector, corners } = this,
      step = 1 << axis;
    const distance = (a: number, b: number): number => {
      for (let k = 0; k < 3; k++) vector[k] = points[3 * a + k] - points[3 * b + k];
      return Math.sqrt(Math.max(0, bilinear(curvature, 0, vector, 0, 0)));
    };
    const tops = corners.map((_, c) => c).filter((c) => c & step);
    const terms = tops.map((c) => {
      const [a, b] = [ends[c], ends[c ^ step]],
        length = distance(a, b);
      return corners.map((_, x) => (length * (distance(a, x) + distance(b, x))) / 2);
    });
    const bounds = Float64Array.from(this.lattice, ({ values, slopes }) => {
      let sum = 0;
      tops.forEach((c, e) => values.forEach((value, x) => (sum += slopes[axis][c] * value * terms[e][x])));
      return sum;
    });
    this.search.transform(TO_BERNSTEIN, bounds);
    return Math.max(...bounds);
  }
}
