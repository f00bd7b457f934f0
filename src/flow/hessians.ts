// Tensors whose interpolation error stands for the error in a flow's forces.
import { Eigen, tensorWidth } from '../math/symmetric.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { recoverDerivatives, type RecoveryMesh, vertexNeighbours } from '../recovery/derivatives.js';
import type { Context } from '../runtime/context.js';
import { type FlowState, scalarField } from './state.js';
import { FLOW_TUNING } from './tuning.js';

/** A sum of nodal |H|, each with a weight at every vertex. */
class HessianSum {
  readonly values: Float64Array;
  private readonly dim: number;
  private readonly eigen: Eigen;
  private readonly recover: (field: Field) => { gradients: Float64Array[]; hessians: Float64Array[] };

  constructor(mesh: RecoveryMesh, context: Context) {
    // What looks like noise in a converged flow is the scheme's own error, which is to be refined away.
    const settings = { around: vertexNeighbours(mesh), noise: 0 };
    this.dim = mesh.dim;
    this.values = new Float64Array(tensorWidth(mesh.dim) * vertexCount(mesh));
    this.eigen = new Eigen(mesh.dim);
    this.recover = (field) => recoverDerivatives(mesh, field, context, settings);
  }

  gradientsOf(values: Float64Array): Float64Array {
    return this.recover(scalarField(values)).gradients[0];
  }

  /** A Hessian with an eigenvalue beyond `most` is scaled down to that, and keeps its shape. */
  add(field: Field, most: number, weight: (v: number, component: number) => number): void {
    const { eigen, dim, values } = this,
      width = tensorWidth(dim),
      one = new Float64Array(width);
    this.recover(field).hessians.forEach((hessians, component) => {
      for (let v = 0; width * v < values.length; v++) {
        eigen.decompose(hessians, width * v);
        const factor =
          Math.abs(weight(v, component)) * Math.min(1, most / Math.max(...eigen.values.map(Math.abs)) || 0);
        for (let k = 0; k < dim; k++) eigen.values[k] = factor * Math.abs(eigen.values[k]);
        eigen.compose(one, 0);
        for (let k = 0; k < width; k++) values[width * v + k] += one[k];
      }
    });
  }
}

const rangeOf = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, value)) - values.reduce((least, value) => Math.min(least, value));

/** `width` is the mean length of the wall's edges, or 0 with no wall. */
const mostCurvature = (values: Float64Array, width: number): number =>
  rangeOf(values) / (FLOW_TUNING.volume.shockThickness * width) ** 2 || 0;

/**
 * The pressure's Hessian, and near the body the speed's, in units of pressure. `distances` are from the walls, in
 * lengths of the body.
 */
export function featureHessian(
  mesh: RecoveryMesh,
  { pressure, speed }: FlowState,
  distances: Float64Array,
  width: number,
  context: Context,
): Float64Array {
  const sum = new HessianSum(mesh, context),
    { speedWeight, wakeReach } = FLOW_TUNING.volume;
  const scale = pressure && rangeOf(pressure) > 0 ? (speedWeight * rangeOf(pressure)) / (rangeOf(speed) || 1) : 1;
  if (pressure) sum.add(scalarField(pressure), mostCurvature(pressure, width), () => 1);
  sum.add(scalarField(speed), mostCurvature(speed, width), (v) => scale / (1 + distances[v] / wakeReach) ** 2);
  return sum.values;
}

/**
 * The Hessians of the Euler fluxes, weighted by the adjoint's gradient. Their L1 error bounds that in the adjoint's goal
 * (Loseille, Dervieux and Alauzet, "Fully anisotropic goal-oriented mesh adaptation for 3D steady Euler equations", 2010).
 */
export function goalHessian(
  mesh: RecoveryMesh,
  state: FlowState,
  adjoint: Float64Array[],
  width: number,
  context: Context,
): Float64Array {
  const sum = new HessianSum(mesh, context),
    { dim } = mesh;
  adjoint.forEach((values, equation) => {
    const gradients = sum.gradientsOf(values);
    const flux = fluxOf(state, dim, equation);
    sum.add(flux, mostCurvature(flux.values, width), (v, axis) => gradients[dim * v + axis]);
  });
  return sum.values;
}

/** The flux of mass, of one component of momentum, or of energy, along each axis. */
function fluxOf({ velocity, pressure, density, energy }: FlowState, dim: number, equation: number): Field {
  const values = velocity.map((along, at) => {
    const v = Math.floor(at / dim),
      rho = density?.[v] ?? 1,
      p = pressure?.[v] ?? 0;
    if (equation === 0) return rho * along;
    if (equation > dim) return along * ((energy?.[v] ?? 0) + p);
    return rho * along * velocity[dim * v + equation - 1] + (at % dim === equation - 1 ? p : 0);
  });
  return { width: dim, values, tensor: false };
}
