// Third derivatives by a least-squares cubic round each vertex, as polynomial preserving recovery does for quadratic
// elements (Zhang and Naga, 2005). They are stored in full, dim³ numbers a vertex.
import { cholesky, invertLower, solveLower, solveUpper } from '../math/cholesky.js';
import { grown } from '../math/arrays.js';
import { verticesAroundVertices } from '../mesh/adjacency.js';
import { ELEMENT_KINDS, type Elements, KIND } from '../mesh/elements.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import type { RecoveryGraph } from './derivatives.js';
import { fieldByRegion, openRegions, type RecoveryMesh, type RegionField } from './regions.js';
import { MAX_STENCIL, Stencil } from './stencil.js';

/** The user's cells, if some are quadratic, and the one that each simplex is part of. */
export type QuadraticInput = Pick<Prepared, 'quadraticCells' | 'parentCell'>;

/** Nodes for each term of the fit. With fewer, it follows the solver's error at the nodes. */
const NODES_PER_TERM = 1.6;
/** The conditioning at which a stencil is good enough, from its first size on. A wider stencil blurs more. */
const ENOUGH_CONDITIONING = [1e-2, 1e-4, 1e-7, 1e-10];
/** A cubic term below this share of the values, in the stencil's own frame, is rounding. */
const ROUNDING = 1e-12;

/**
 * For each component, on the opened mesh. Exact for a cubic field, and zero where the nodes do not fix one. The values
 * at all nodes of quadratic cells count.
 */
export function recoverThirdDerivatives(
  mesh: RecoveryMesh,
  field: RegionField,
  graph: RecoveryGraph,
  { quadraticCells, parentCell }: QuadraticInput = {},
): Float64Array[] {
  const { dim } = mesh,
    size = dim ** 3,
    count = vertexCount(graph.opened);
  const { points, values, stencil } =
    quadraticCells && !field.byRegion
      ? withMiddles(mesh, field, graph, quadraticCells, parentCell)
      : {
          points: graph.opened.points,
          values: fieldByRegion(graph.opened, field).values,
          stencil: new Stencil(graph.around, graph.crackTips),
        };
  const fit = new CubicFit(dim, points, stencil),
    results = Array.from({ length: field.width }, () => new Float64Array(size * count));
  for (let v = 0; v < count; v++) {
    if (graph.around.starts[v] === graph.around.starts[v + 1]) continue;
    stencil.reset(v);
    while (stencil.size < NODES_PER_TERM * fit.terms && stencil.widen());
    const fixed = ENOUGH_CONDITIONING.some((enough, step) => {
      if (step > 0) stencil.widen();
      return fit.factor() >= enough;
    });
    if (fixed) results.forEach((rows, k) => rows.set(fit.solve(values, field.width, k), size * v));
  }
  return results;
}

/** The nodes of quadratic cells as a graph. Corners keep their numbers on the opened mesh; mid-edge nodes follow. */
function withMiddles(
  mesh: RecoveryMesh,
  field: Field,
  { opened, crackTips }: RecoveryGraph,
  { kinds, offsets, nodes: given }: Elements,
  parentCell?: Int32Array,
): { points: Float64Array; values: Float64Array; stencil: Stencil } {
  const { dim, cellTags } = mesh,
    corners = dim + 1;
  const cornersOf = (kind: number): number => ELEMENT_KINDS[KIND[ELEMENT_KINDS[kind].linear]].nodes;
  const nodes = corners + Math.max(...[...new Set(kinds)].map((kind) => ELEMENT_KINDS[kind].nodes - cornersOf(kind)));
  const cells = new Int32Array((opened.cells.length / corners) * nodes);
  for (let cell = 0, at = 0; at < cells.length; cell++, at += nodes) {
    const parent = parentCell ? parentCell[cell] : cell;
    // A cell with fewer nodes than others repeats its first corner.
    cells.fill(opened.cells[corners * cell], at, at + nodes);
    cells.set(opened.cells.subarray(corners * cell, corners * (cell + 1)), at);
    cells.set(given.subarray(offsets[parent] + cornersOf(kinds[parent]), offsets[parent + 1]), at + corners);
  }
  const all = openRegions({ dim, points: opened.points, cells, cellTags }, nodes),
    count = vertexCount(all);
  const { values } = fieldByRegion(all, fieldByRegion(opened, field));
  const stencil = new Stencil(verticesAroundVertices(all.cells, nodes, count), grown(crackTips, count));
  return { points: all.points, values, stencil };
}

const transformed = new Float64Array(27);

/** Applies a matrix, stored row by row, or its transpose, to each of the three indices in place. */
export function transformCubic(dim: number, matrix: Float64Array, transposed: boolean, cubic: Float64Array): void {
  const plane = dim * dim;
  for (let turn = 0; turn < 3; turn++) {
    // The first index is transformed and becomes the last.
    for (let rest = 0; rest < plane; rest++) {
      for (let i = 0; i < dim; i++) {
        let sum = 0;
        for (let j = 0; j < dim; j++) sum += matrix[transposed ? dim * j + i : dim * i + j] * cubic[plane * j + rest];
        transformed[dim * rest + i] = sum;
      }
    }
    for (let k = 0; k < dim * plane; k++) cubic[k] = transformed[k];
  }
}

/** A least-squares cubic over a stencil, in the frame in which the stencil is round. */
class CubicFit {
  readonly terms: number;

  private readonly dim: number;
  private readonly points: Float64Array;
  private readonly stencil: Stencil;
  /** Three factors for each term, each an axis or `dim` for the constant 1. */
  private readonly factors: number[][] = [];
  /** Term t at node k is at `terms * k + t`. */
  private readonly basis: Float64Array;
  private readonly normal: Float64Array;
  private readonly lower: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly cubic: Float64Array;
  private readonly toRound = new Float64Array(9);
  private readonly offset = new Float64Array(4);
  private conditioning = 1;

  constructor(dim: number, points: Float64Array, stencil: Stencil) {
    this.dim = dim;
    this.points = points;
    this.stencil = stencil;
    for (let i = dim; i >= 0; i--)
      for (let j = dim; j >= i; j--) for (let k = dim; k >= j; k--) this.factors.push([i, j, k]);
    this.terms = this.factors.length;
    this.basis = new Float64Array(MAX_STENCIL * this.terms);
    this.normal = new Float64Array((this.terms * (this.terms + 1)) / 2);
    this.lower = new Float64Array(this.normal.length);
    this.coefficients = new Float64Array(this.terms);
    this.cubic = new Float64Array(dim ** 3);
  }

  /** Prepares for the stencil as it stands. Returns how well that fixes a cubic, from 0 (not at all) to 1. */
  factor(): number {
    const { dim, terms, points, basis, offset, toRound, factors } = this,
      { vertices, size } = this.stencil;
    for (let k = 0; k < size; k++)
      for (let i = 0; i < dim; i++)
        basis[terms * k + i] = points[dim * vertices[k] + i] - points[dim * vertices[0] + i];
    if (size < terms || this.factorColumns(dim) === 0) return 0;
    invertLower(dim, this.lower, toRound);
    offset[dim] = 1;
    for (let k = 0; k < size; k++) {
      for (let i = 0; i < dim; i++) {
        offset[i] = 0;
        for (let j = 0; j <= i; j++) offset[i] += toRound[dim * i + j] * basis[terms * k + j];
      }
      for (let t = 0; t < terms; t++)
        basis[terms * k + t] = offset[factors[t][0]] * offset[factors[t][1]] * offset[factors[t][2]];
    }
    return (this.conditioning = this.factorColumns(terms));
  }

  /** The third derivatives of one component. Valid until the next call. */
  solve(values: Float64Array, width: number, component: number): Float64Array {
    const { dim, terms, basis, coefficients, cubic } = this,
      { vertices, size } = this.stencil;
    const centre = values[width * vertices[0] + component];
    let largest = 0;
    coefficients.fill(0);
    for (let k = 0; k < size; k++) {
      const value = values[width * vertices[k] + component];
      largest = Math.max(largest, Math.abs(value));
      for (let t = 0; t < terms; t++) coefficients[t] += (basis[terms * k + t] * (value - centre)) / size;
    }
    solveLower(terms, this.lower, coefficients);
    solveUpper(terms, this.lower, coefficients);
    const rounding = (ROUNDING * largest) / this.conditioning;
    cubic.fill(0);
    this.factors.forEach(([i, j, k], t) => {
      if (k === dim || Math.abs(coefficients[t]) <= rounding) return;
      // Each order of the three axes gets the coefficient, so that repeated axes add up to the derivative.
      for (const [p, q, r] of [
        [i, j, k],
        [j, k, i],
        [k, i, j],
      ]) {
        cubic[dim * (dim * p + q) + r] += coefficients[t];
        cubic[dim * (dim * q + p) + r] += coefficients[t];
      }
    });
    transformCubic(dim, this.toRound, true, cubic);
    return cubic;
  }

  /** Factors the mean products of the first columns of `basis`, and returns their conditioning. */
  private factorColumns(columns: number): number {
    const { terms, basis, normal } = this,
      { size } = this.stencil;
    for (let i = 0, at = 0; i < columns; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let row = 0; row < terms * size; row += terms) sum += basis[row + i] * basis[row + j];
        normal[at++] = sum / size;
      }
    }
    return cholesky(columns, normal, 0, this.lower);
  }
}
