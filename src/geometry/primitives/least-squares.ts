import { cholesky, solveLower, solveUpper } from '../../math/cholesky.js';

/** A small linear least-squares problem, solved by its normal equations. */
export class LeastSquares {
  /** Filled by the caller before each `add`. */
  readonly row: Float64Array;
  private readonly matrix: Float64Array;
  private readonly rightSide: Float64Array;

  constructor(unknowns: number) {
    this.row = new Float64Array(unknowns);
    this.rightSide = new Float64Array(unknowns);
    this.matrix = new Float64Array((unknowns * (unknowns + 1)) / 2);
  }

  /** Asks that `row` times the unknowns be `value`. */
  add(value: number): void {
    const { row, matrix, rightSide } = this;
    for (let i = 0, at = 0; i < row.length; i++) {
      rightSide[i] += row[i] * value;
      for (let j = 0; j <= i; j++) matrix[at++] += row[i] * row[j];
    }
  }

  /** `damping` is added to the diagonal, as a share of its largest entry. Undefined if the rows fix no solution. */
  solve(damping = 0): Float64Array | undefined {
    const size = this.row.length;
    const factor = this.matrix.slice(),
      solution = this.rightSide.slice();
    const largest = factor.reduce((most, entry) => Math.max(most, entry));
    for (let i = 0; i < size; i++) factor[(i * (i + 3)) / 2] += damping * largest;
    if (cholesky(size, factor, 0, factor) === 0) return undefined;
    solveLower(size, factor, solution);
    solveUpper(size, factor, solution);
    return solution;
  }
}
