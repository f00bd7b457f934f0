import { tensorWidth } from '../math/symmetric.js';
import { CORNER_COUNTS } from '../mesh/sides.js';
import { CellFrame } from './cell-frame.js';
import { absolute, Cholesky, extremeEigenvalue, inBasis, newTensor } from './cell-tensor.js';
import { CornerCurvature } from './corner-curvature.js';
import { Curvature } from './curvature.js';
import { Jacobian } from './jacobian.js';
import { MultilinearCell } from './multilinear-cell.js';
import { centreRadius, IS_SIMPLEX, type ScoringProblem, type Tensors } from './problem.js';
import { Simplex } from './simplex.js';

const IDENTITY: Tensors = { values: Float64Array.of(1, 0, 1, 0, 0, 1), per: 'mesh' };

const SHAPE = 1,
  CURVATURE = 2,
  EDGE_VALUES = 4,
  F_MAP = 8,
  JACOBIAN = 16,
  HESSIANS = 32,
  MULTILINEAR = 64;

/** A cursor over the cells of a problem. It works out each part of a cell once, when a measure first asks for it. */
export class Cell extends CellFrame {
  readonly problem: ScoringProblem;

  private ready = 0;
  private orientation: number;
  private readonly physical = new Simplex(this.dim);
  private readonly mapped = new Simplex(this.dim);
  private readonly bending = new Curvature();
  private readonly d = new Float64Array(6);
  private readonly map = new Cholesky();
  private readonly gradient = new Jacobian(this.dim);
  private readonly nodal = newTensor();
  private readonly tensor = newTensor();
  private others?: { cube: MultilinearCell; curvature: CornerCurvature };

  constructor(problem: ScoringProblem) {
    super(problem.mesh);
    this.problem = problem;
    // A surface has no inside, so its cells have no wrong way round.
    this.orientation = problem.clockwise && this.dim === problem.mesh.dim ? -1 : 1;
  }

  override load(index: number): void {
    super.load(index);
    this.ready = 0;
    if (this.problem.mirrored) this.orientation = this.problem.mirrored[index] ? -1 : 1;
  }

  get isSimplex(): boolean {
    return IS_SIMPLEX[this.kind];
  }

  get isAffine(): boolean {
    return this.nodeCount === this.dim + 1;
  }

  /** The simplex of the corners. This and the parts up to `jacobian` are for simplices only. */
  get shape(): Simplex {
    if (this.isStale(SHAPE)) this.physical.set(this.points, this.orientation);
    return this.physical;
  }

  get curvature(): Curvature {
    const { bending } = this;
    if (this.isStale(CURVATURE)) {
      this.loadHessians();
      const { absoluteHessian } = this.problem;
      for (let i = 0; i <= this.dim; i++) {
        if (absoluteHessian) this.tensorAt(absoluteHessian, i, bending.magnitudes[i]);
        else absolute(this.dim, bending.hessians[i], bending.magnitudes[i]);
      }
      bending.update(this.shape);
    }
    return bending;
  }

  /** Berzins's d. */
  get edgeValues(): Float64Array {
    if (this.isStale(EDGE_VALUES)) {
      this.loadHessians();
      this.bending.edgeValues(this.shape, this.d);
    }
    return this.d;
  }

  /** The simplex under the F map of the mean diffusion tensor, up to a rotation. */
  get pdeShape(): Simplex {
    const { diffusion } = this.problem;
    if (!diffusion) return this.shape;
    if (this.isStale(F_MAP)) {
      this.factorDiffusion(diffusion);
      this.mapped.setMapped(this.shape, this.map);
    }
    return this.mapped;
  }

  /** 1 / det F: an integral over `pdeShape` times this is the integral over the cell. */
  get pdeScale(): number {
    return this.pdeShape === this.mapped ? this.map.determinant : 1;
  }

  /** F⁻¹ T F⁻¹, in the coordinates of `pdeShape`. The result is reused by the next call. */
  inPdeSpace(tensor: Float64Array): Float64Array {
    if (this.pdeShape !== this.mapped) return tensor;
    inBasis(this.dim, tensor, 0, this.map.columns, this.tensor);
    return this.tensor;
  }

  /** Shewchuk's c̃t, the largest eigenvalue of F⁻¹ Ct F⁻¹. */
  get pdeCurvature(): number {
    return extremeEigenvalue(this.dim, this.inPdeSpace(this.curvature.bound), 1);
  }

  get jacobian(): Jacobian {
    if (this.isStale(JACOBIAN)) {
      if (this.isAffine) this.gradient.setAffine(this.shape);
      else this.gradient.set(this.kind, this.points, this.orientation);
    }
    return this.gradient;
  }

  /** For a cell that is no simplex: its corners' interpolant, and its curvature. */
  get multilinear(): { cube: MultilinearCell; curvature: CornerCurvature } {
    this.others ??= { cube: new MultilinearCell(this.dim), curvature: new CornerCurvature() };
    if (this.isStale(MULTILINEAR)) {
      this.others.cube.set(this.kind, this.points);
      this.others.curvature.update(this, this.problem.hessian ?? IDENTITY);
    }
    return this.others;
  }

  /** The columns of L, where L Lᵀ is the mean diffusion tensor; undefined for the identity. */
  get diffusionFactor(): Float64Array | undefined {
    const { diffusion } = this.problem;
    if (diffusion) this.factorDiffusion(diffusion);
    return diffusion && this.map.columns;
  }

  /** Turns a norm over the cell into one over the ring that it sweeps, if the mesh is axisymmetric. */
  get normScale(): number {
    const { radii } = this.problem;
    return radii ? Math.sqrt(2 * Math.PI * centreRadius(radii, this.mesh.cells, this.index)) : 1;
  }

  private factorDiffusion(diffusion: Tensors): void {
    const { tensor, nodal, dim } = this,
      corners = CORNER_COUNTS[this.kind];
    for (let k = 0; k < 6; k++) tensor[k] = 0;
    for (let i = 0; i < corners; i++) {
      this.tensorAt(diffusion, i, nodal);
      for (let k = 0; k < tensorWidth(dim); k++) tensor[k] += nodal[k] / corners;
    }
    this.map.factor(dim, tensor, 0);
  }

  private loadHessians(): void {
    if (!this.isStale(HESSIANS)) return;
    for (let i = 0; i <= this.dim; i++) this.tensorAt(this.problem.hessian ?? IDENTITY, i, this.bending.hessians[i]);
  }

  private isStale(part: number): boolean {
    const stale = (this.ready & part) === 0;
    this.ready |= part;
    return stale;
  }
}
