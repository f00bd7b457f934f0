// The error of quadratic elements: that of interpolating a cubic. In barycentric coordinates it is a sum of
// aᵢⱼ λᵢ λⱼ (λᵢ - λⱼ) over the edges and b λᵢ λⱼ λₖ over the triangles, and is integrated by quadrature.
import { tensorIndex, tensorWidth } from '../../math/symmetric.js';
import type { Dim } from '../../mesh/mesh.js';
import { Barycentric } from '../../mesh/barycentric.js';
import { cellVolume } from '../../mesh/simplex.js';
import type { ErrorField } from '../../metric/error-field.js';
import type { Objective } from '../../metric/error-model.js';
import type { SampledMesh } from './sampled-mesh.js';

/** Gauss's four-point rule on [0, 1], as [point, weight]. */
const GAUSS = [
  [0.0694318442029737, 0.1739274225687269],
  [0.3300094782075719, 0.3260725774312731],
  [0.6699905217924281, 0.3260725774312731],
  [0.9305681557970263, 0.1739274225687269],
];
/** Where an edge's own term is largest. */
const EDGE_PEAK = 0.5 + Math.sqrt(3) / 6;

type Rule = { shares: number[]; weight: number }[];

/** Gauss's rule collapsed onto a simplex (Stroud's conical product). */
function conicalRule(dim: number): Rule {
  if (dim === 0) return [{ shares: [1], weight: 1 }];
  return GAUSS.flatMap(([t, gauss]) =>
    conicalRule(dim - 1).map(({ shares, weight }) => ({
      shares: [t, ...shares.map((share) => share * (1 - t))],
      weight: dim * gauss * (1 - t) ** (dim - 1) * weight,
    })),
  );
}

/** The cubics that vanish at all nodes of a quadratic cell, at the points of a rule. */
class ErrorBasis {
  readonly edges: number[][] = [];
  readonly triangles: number[][] = [];
  /** The corners and the edges' peaks have weight 0: they serve the largest errors. */
  readonly weights: number[];
  /** For each point and term: its value, then its derivative along each edge from corner 0. */
  readonly table: Float64Array;

  constructor(dim: Dim) {
    const corners = Array.from({ length: dim + 1 }, (_, i) => i);
    for (const i of corners) {
      for (const j of corners.slice(i + 1)) {
        this.edges.push([i, j]);
        for (const k of corners.slice(j + 1)) this.triangles.push([i, j, k]);
      }
    }
    const between = (i: number, j: number): number[] =>
      corners.map((k) => EDGE_PEAK * Number(k === i) + (1 - EDGE_PEAK) * Number(k === j));
    const extremes = corners.flatMap((i) => corners.map((j) => ({ shares: between(i, j), weight: 0 })));
    const rule = [...conicalRule(dim), ...extremes];
    const row = (value: number, partial: (corner: number) => number): number[] => [
      value,
      ...corners.slice(1).map((corner) => partial(corner) - partial(0)),
    ];
    const rows = rule.flatMap(({ shares: s }) => [
      ...this.edges.flatMap(([i, j]) =>
        row(s[i] * s[j] * (s[i] - s[j]), (c) =>
          c === i ? s[j] * (2 * s[i] - s[j]) : c === j ? s[i] * (s[i] - 2 * s[j]) : 0,
        ),
      ),
      ...this.triangles.flatMap((triangle) => {
        const productWithout = (omitted: number): number =>
          triangle.reduce((product, c) => (c === omitted ? product : product * s[c]), 1);
        return row(productWithout(-1), (c) => (triangle.includes(c) ? productWithout(c) : 0));
      }),
    ]);
    this.weights = rule.map(({ weight }) => weight);
    this.table = Float64Array.from(rows);
  }
}

/** For each kind, each cell's error: its square, where squares are summed. */
export function quadraticErrors(field: ErrorField, mesh: SampledMesh, kinds: Objective[]): Float64Array[] {
  const { dim, cells } = mesh,
    errors = kinds.map(() => new Float64Array(cells.length / (dim + 1)));
  const measurer = new QuadraticCell(mesh, field.diffusion && mesh.interpolate(field.diffusion));
  const cubics = field.thirdDerivatives!.map((rows) => mesh.interpolate(rows));
  for (let cell = 0; cell < errors[0].length; cell++) {
    const found = measurer.measure(cell, cubics, field.weights);
    kinds.forEach((kind, k) => (errors[k][cell] = found[kind]));
  }
  return errors;
}

class QuadraticCell {
  private readonly mesh: SampledMesh;
  private readonly diffusion?: Float64Array;
  private readonly basis: ErrorBasis;
  private readonly barycentric: Barycentric;
  private readonly coefficients: Float64Array;
  private readonly cubic: Float64Array;
  /** ∇λ of the corners from 1, `dim` numbers each. */
  private readonly slopes = new Float64Array(9);
  private readonly meanDiffusion = new Float64Array(6);
  private readonly sums = new Float64Array(4);
  private readonly vector = new Float64Array(3);

  constructor(mesh: SampledMesh, diffusion?: Float64Array) {
    this.mesh = mesh;
    this.diffusion = diffusion;
    this.basis = new ErrorBasis(mesh.dim);
    this.barycentric = new Barycentric(mesh);
    this.coefficients = new Float64Array(this.basis.edges.length + this.basis.triangles.length);
    this.cubic = new Float64Array(mesh.dim ** 3);
  }

  measure(cell: number, cubics: Float64Array[], weights: readonly number[]): Record<Objective, number> {
    const { dim, points, cells } = this.mesh;
    const volume = Math.abs(cellVolume(dim, points, cells, cell)),
      found = { L1: 0, L2: 0, Linf: 0, H1: 0, energy: 0, gradient: 0 };
    this.findSlopes(cell, volume ** (1 / dim));
    if (this.diffusion) this.average(cell, this.diffusion, tensorWidth(dim), 1, this.meanDiffusion);
    cubics.forEach((rows, k) => {
      this.average(cell, rows, dim ** 3, weights[k], this.cubic);
      this.findCoefficients(cell);
      this.integrate(volume, found);
    });
    return found;
  }

  private average(cell: number, rows: Float64Array, width: number, weight: number, mean: Float64Array): void {
    const { dim, cells } = this.mesh;
    mean.fill(0);
    for (let at = (dim + 1) * cell; at < (dim + 1) * (cell + 1); at++)
      for (let k = 0; k < width; k++) mean[k] += (weight * rows[width * cells[at] + k]) / (dim + 1);
  }

  /** Barycentric coordinates are linear, so a step of any length from corner 0 gives their slopes. */
  private findSlopes(cell: number, step: number): void {
    const { dim, points, cells } = this.mesh,
      { vector, barycentric } = this;
    for (let axis = 0; axis < dim; axis++) {
      for (let k = 0; k < dim; k++) vector[k] = points[dim * cells[(dim + 1) * cell] + k] + (k === axis ? step : 0);
      barycentric.weigh(cell, vector, 0);
      for (let i = 0; i < dim; i++) this.slopes[dim * i + axis] = barycentric.weights[i + 1] / step;
    }
  }

  private findCoefficients(cell: number): void {
    const { dim, points, cells } = this.mesh,
      { cubic, coefficients } = this,
      { edges, triangles } = this.basis;
    /** The third derivative twice along the edge from corner i to j, and once along that to k. */
    const derivative = (i: number, j: number, k: number): number => {
      const from = dim * cells[(dim + 1) * cell + i],
        twice = dim * cells[(dim + 1) * cell + j],
        once = dim * cells[(dim + 1) * cell + k];
      let sum = 0;
      for (let p = 0, at = 0; p < dim; p++) {
        for (let q = 0; q < dim; q++) {
          const product = (points[twice + p] - points[from + p]) * (points[twice + q] - points[from + q]);
          for (let r = 0; r < dim; r++) sum += cubic[at++] * product * (points[once + r] - points[from + r]);
        }
      }
      return sum;
    };
    const ofEdge = (i: number, j: number): number => derivative(i, j, j) / 12;
    edges.forEach(([i, j], term) => (coefficients[term] = ofEdge(i, j)));
    triangles.forEach(([i, j, k], term) => {
      coefficients[edges.length + term] = 3 * ofEdge(i, j) + ofEdge(i, k) + ofEdge(j, k) - derivative(i, j, k) / 2;
    });
  }

  private integrate(volume: number, found: Record<Objective, number>): void {
    const { dim } = this.mesh,
      { coefficients, sums, slopes, vector, meanDiffusion } = this,
      { weights, table } = this.basis;
    for (let point = 0, at = 0; point < weights.length; point++) {
      sums.fill(0);
      for (let term = 0; term < coefficients.length; term++)
        for (let k = 0; k <= dim; k++) sums[k] += coefficients[term] * table[at++];
      let squares = 0,
        energy = 0;
      for (let axis = 0; axis < dim; axis++) {
        vector[axis] = 0;
        for (let i = 0; i < dim; i++) vector[axis] += sums[i + 1] * slopes[dim * i + axis];
        squares += vector[axis] ** 2;
        for (let j = 0; j <= axis; j++)
          energy += (j === axis ? 1 : 2) * meanDiffusion[tensorIndex(axis, j)] * vector[axis] * vector[j];
      }
      const share = volume * weights[point];
      found.L1 += share * Math.abs(sums[0]);
      found.L2 += share * sums[0] ** 2;
      found.H1 += share * squares;
      found.energy += share * energy;
      found.Linf = Math.max(found.Linf, Math.abs(sums[0]));
      found.gradient = Math.max(found.gradient, Math.sqrt(squares));
    }
  }
}
