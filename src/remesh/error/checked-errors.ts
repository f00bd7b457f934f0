// The estimate that is reported and held against a tolerance. The error of the recovered derivatives is raised where
// the input shows a jump or a kink, or where its nodal values disagree, and never passes the field's range.
import { tensorWidth } from '../../math/symmetric.js';
import { cellVolume } from '../../mesh/simplex.js';
import { shareVolumes } from '../../metric/domain.js';
import { errorFactors, type ErrorField } from '../../metric/error-field.js';
import { ERROR_MODELS, type Objective } from '../../metric/error-model.js';
import type { Context } from '../../runtime/context.js';
import { cellsOf } from '../mesh-arrays.js';
import { boundAtJump, boundAtKink, boundOfWitnesses, type CellBound } from './cell-bounds.js';
import { smoothErrors, type Subject } from './estimate.js';
import { quadraticErrors } from './quadratic-errors.js';
import { resample } from './resampling.js';
import { SampledMesh } from './sampled-mesh.js';
import { withError } from './source.js';
import { findWitnesses, type Witnesses } from './witness.js';

/** ∫|e| over √(V ∫e²), for the peaked error of a cell that misses a feature. */
const L1_OVER_L2 = 0.8;
/** This many witnesses in a cell are a fair sample of its error. */
const ENOUGH_WITNESSES = 4;

export class CheckedErrors {
  readonly mesh: SampledMesh;

  private readonly field: ErrorField;
  private readonly kinds: Objective[];
  /** For each kind, each cell's error: its square, where squares are summed. */
  private readonly errors: Float64Array[];
  private readonly unchecked: Float64Array[];
  private readonly witnesses?: Witnesses;

  /** With `leastOnly` the input's values are not consulted, which is quicker and gives no higher errors. */
  constructor(field: ErrorField, subject: Subject, wanted: Objective[], context: Context, { leastOnly = false } = {}) {
    const { thirdDerivatives } = field,
      solutions = leastOnly ? [] : (field.solutions ?? []);
    const { problem, arrays } = subject,
      adapted = arrays && { points: arrays.points, cells: cellsOf(arrays).nodes, hosts: arrays.backgroundCell };
    const mesh = (this.mesh = new SampledMesh(field, problem, adapted));
    this.field = field;
    this.kinds = [...new Set<Objective>(['Linf', ...wanted])];
    this.unchecked = thirdDerivatives
      ? quadraticErrors(field, mesh, this.kinds)
      : smoothErrors({ ...subject, problem: withError(problem, field) }, this.kinds, context);
    this.errors = this.unchecked.map((errors) => errors.slice());
    const values = solutions.map((_, k) => mesh.valuesOf(k));
    if (!mesh.isInput && solutions.length > 0) this.witnesses = findWitnesses(field, mesh, values, context);
    if (this.witnesses && !thirdDerivatives) {
      this.hearWitnesses(this.witnesses);
      for (const { cell, largest, meanSquare } of resample(field, problem, mesh, values)) {
        const vertex = mesh.nearestInputVertex(mesh.cells[(mesh.dim + 1) * cell]);
        this.raise(cell, vertex, 1, boundOfWitnesses(mesh, cell, largest, meanSquare));
      }
    }
    values.forEach((nodal, k) => this.countUnresolved(k, nodal));
    this.keepWithinRange();
    this.weigh();
  }

  of(kind: Objective): Float64Array {
    return this.errors[this.kinds.indexOf(kind)];
  }

  /** What the recovered derivatives alone give, which is all that the kernel sees. Not weighted. */
  uncheckedOf(kind: Objective): Float64Array {
    return this.unchecked[this.kinds.indexOf(kind)];
  }

  cellsNear(marks: Uint8Array): Set<number> {
    const cells = new Set<number>();
    this.forCellsNear(
      (vertex) => marks[vertex],
      (cell) => cells.add(cell),
    );
    return cells;
  }

  /** Calls `visit` with each input vertex of some `strength`, and each cell that holds it or has a corner beside it. */
  private forCellsNear(strength: (vertex: number) => number, visit: (cell: number, vertex: number) => void): void {
    const { mesh } = this,
      { dim, cells } = mesh;
    const nearest = new Int32Array(mesh.points.length / dim).map((_, v) => {
      const vertex = mesh.nearestInputVertex(v);
      return strength(vertex) > 0 ? vertex : -1;
    });
    for (let at = 0; at < cells.length; at++)
      if (nearest[cells[at]] >= 0) visit(Math.floor(at / (dim + 1)), nearest[cells[at]]);
    this.witnesses?.holders.forEach((cell, vertex) => cell >= 0 && strength(vertex) > 0 && visit(cell, vertex));
  }

  /** A few witnesses may happen to lie where the error is largest, so they count only if one passes the cell's bound. */
  private hearWitnesses({ holders, largest, squares }: Witnesses): void {
    const bounds = this.uncheckedOf('Linf'),
      shares = shareVolumes(this.field.opened);
    const [sums, volumes, counts] = [0, 1, 2].map(() => new Float64Array(bounds.length)),
      worst = new Int32Array(bounds.length);
    holders.forEach((cell, vertex) => {
      if (cell < 0) return;
      if (counts[cell]++ === 0 || largest[vertex] > largest[worst[cell]]) worst[cell] = vertex;
      sums[cell] += shares[vertex] * squares[vertex];
      volumes[cell] += shares[vertex];
    });
    counts.forEach((count, cell) => {
      const value = largest[worst[cell]];
      if (count === 0 || (count < ENOUGH_WITNESSES && value <= bounds[cell])) return;
      this.raise(cell, worst[cell], 1, boundOfWitnesses(this.mesh, cell, value, sums[cell] / volumes[cell]));
    });
  }

  private countUnresolved(component: number, values: Float64Array): void {
    const { mesh, field } = this,
      { jumps, kinks } = field.solutions![component],
      weight = field.weights[component];
    if (jumps) {
      this.forCellsNear(
        (vertex) => jumps[vertex],
        (cell, vertex) => this.raise(cell, vertex, weight, boundAtJump(mesh, cell, jumps[vertex], values)),
      );
    }
    if (kinks) {
      this.forCellsNear(
        (vertex) => kinks[(mesh.dim + 1) * vertex + mesh.dim],
        (cell, vertex) => this.raise(cell, vertex, weight, boundAtKink(mesh, cell, kinks, vertex)),
      );
    }
  }

  /** `vertex` is one of the input's, at which to take the diffusion. */
  private raise(cell: number, vertex: number, weight: number, bound: CellBound): void {
    const { dim, points, cells } = this.mesh,
      { diffusion } = this.field;
    const volume = Math.abs(cellVolume(dim, points, cells, cell)),
      at = tensorWidth(dim) * vertex;
    const conductance = diffusion ? (diffusion[at] + diffusion[at + 2] + (dim === 3 ? diffusion[at + 5] : 0)) / dim : 1;
    const least: Record<Objective, number> = {
      L1: L1_OVER_L2 * volume * weight * Math.sqrt(bound.valueSquare),
      L2: volume * weight ** 2 * bound.valueSquare,
      Linf: weight * bound.value,
      H1: volume * weight ** 2 * bound.gradientSquare,
      energy: conductance * volume * weight ** 2 * bound.gradientSquare,
      gradient: weight * bound.gradient,
    };
    this.kinds.forEach((kind, k) => (this.errors[k][cell] = Math.max(this.errors[k][cell], least[kind])));
  }

  /** Where a cell's largest error passes the range, its derivatives are too large by as much, in every norm. */
  private keepWithinRange(): void {
    const { solutions, weights } = this.field;
    if (!solutions) return;
    const range = Math.max(...solutions.map((solution, k) => weights[k] * solution.range)),
      largest = this.of('Linf');
    for (let cell = 0; cell < largest.length; cell++) {
      if (!(largest[cell] > range)) continue;
      const share = range / largest[cell];
      this.kinds.forEach((kind, k) => {
        const { pointwise, power } = ERROR_MODELS[kind];
        this.errors[k][cell] *= pointwise ? share : share ** power;
      });
      largest[cell] = range;
    }
  }

  private weigh(): void {
    const { dim, cells } = this.mesh;
    this.kinds.forEach((kind, k) => {
      const atInput = errorFactors(this.field, kind),
        factors = atInput && this.mesh.interpolate(atInput);
      for (let cell = 0, at = 0; factors && at < cells.length; cell++) {
        let sum = 0;
        for (let i = 0; i <= dim; i++) sum += factors[cells[at++]];
        this.errors[k][cell] *= sum / (dim + 1);
      }
    });
  }
}
