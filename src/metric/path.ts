import type { PeriodicPair } from '../geometry/periodic.js';
import { congruence } from '../math/congruence.js';
import { tensorWidth } from '../math/symmetric.js';
import { elementHolding, elementsAroundVertices, sideVertices, type VertexLists } from '../mesh/adjacency.js';
import { Barycentric } from '../mesh/barycentric.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import { cellCentre, squaredDistance } from '../mesh/simplex.js';

/** A path starts this share of the way from its vertex to the centre of a cell, so that it is inside one. */
const START_INSET = 1e-3;
/** The most that the flow may turn or stretch in one step, which keeps the step accurate. */
const LARGEST_STRAIN = 0.05;

/** A point and a metric tensor that a nodal velocity carries through a mesh, from cell to cell. */
export class Path {
  cell = 0;
  /** Turned and stretched as the flow has turned and stretched the material round the point. */
  readonly tensor: Float64Array;

  private readonly mesh: CheckedMesh;
  private readonly velocity: Float64Array;
  private readonly periodic: PeriodicPair[];
  private readonly sources: Int32Array[];
  private readonly cellsAround: VertexLists;
  private readonly barycentric: Barycentric;
  private previous = -1;
  private readonly point = new Float64Array(3);
  private readonly probe = new Float64Array(3);
  private readonly weights = new Float64Array(4);
  /** Of weight i along axis k, at `4 * k + i`. */
  private readonly slopes = new Float64Array(12);
  private readonly speed = new Float64Array(3);
  /** The velocity's gradient, row by row. */
  private readonly gradient = new Float64Array(9);
  private readonly backward = new Float64Array(9);
  /** Set by `timeToLeave`: the corner opposite the side that the point leaves by. */
  private exit = -1;

  constructor(mesh: CheckedMesh, velocity: Float64Array, periodic: PeriodicPair[]) {
    this.mesh = mesh;
    this.velocity = velocity;
    this.periodic = periodic;
    this.sources = periodic.map(({ image }) => inverseOf(image));
    this.tensor = new Float64Array(tensorWidth(mesh.dim));
    this.cellsAround = elementsAroundVertices(mesh.cells, mesh.dim + 1, vertexCount(mesh));
    this.barycentric = new Barycentric(mesh);
  }

  /** False for a vertex of no cell. */
  start(v: number, metric: Float64Array): boolean {
    const { mesh, point, tensor, cellsAround } = this;
    if (cellsAround.starts[v] === cellsAround.starts[v + 1]) return false;
    this.cell = cellsAround.items[cellsAround.starts[v]];
    this.previous = -1;
    cellCentre(mesh, this.cell, point);
    for (let k = 0; k < mesh.dim; k++) point[k] += (1 - START_INSET) * (mesh.points[mesh.dim * v + k] - point[k]);
    for (let k = 0; k < tensor.length; k++) tensor[k] = metric[tensor.length * v + k];
    return true;
  }

  /**
   * One step of the midpoint rule, which ends early at the cell's side. Returns its duration, or Infinity if the point
   * has left the domain. A strong shear shortens the step, but to no less than `shortest`.
   */
  advance(longest: number, shortest: number): number {
    const { dim } = this.mesh,
      { point, speed, gradient, backward, probe } = this;
    const accurate = LARGEST_STRAIN / this.sampleVelocity(),
      limit = Math.min(longest, Math.max(shortest, accurate)),
      half = Math.min(accurate, this.timeToLeave(limit)) / 2;
    probe.set(speed);
    for (let i = 0; i < dim; i++) for (let k = 0; k < dim; k++) speed[i] += half * gradient[dim * i + k] * probe[k];
    const duration = this.timeToLeave(limit),
      strained = Math.min(accurate, duration);
    for (let i = 0; i < dim; i++) {
      point[i] += duration * speed[i];
      for (let k = 0; k < dim; k++) backward[dim * i + k] = +(i === k) - strained * gradient[dim * i + k];
    }
    congruence(dim, backward, true, this.tensor, 0, this.tensor, 0);
    return this.exit < 0 || this.crossSide() ? duration : Infinity;
  }

  /** Sets the weights, the velocity and the gradients of both. Returns the size of the velocity's gradient. */
  private sampleVelocity(): number {
    const { mesh, barycentric, cell, point, probe, weights, slopes, speed, gradient, velocity } = this,
      { dim, cells } = mesh;
    const first = (dim + 1) * cell,
      offset = Math.sqrt(squaredDistance(mesh, cells[first], cells[first + 1]));
    barycentric.weigh(cell, point, 0);
    weights.set(barycentric.weights);
    for (let k = 0; k < dim; k++) {
      probe.set(point);
      probe[k] += offset;
      barycentric.weigh(cell, probe, 0);
      for (let i = 0; i <= dim; i++) slopes[4 * k + i] = (barycentric.weights[i] - weights[i]) / offset;
    }
    speed.fill(0);
    gradient.fill(0);
    for (let corner = 0; corner <= dim; corner++) {
      for (let i = 0; i < dim; i++) {
        const value = velocity[dim * cells[first + corner] + i];
        speed[i] += weights[corner] * value;
        for (let k = 0; k < dim; k++) gradient[dim * i + k] += slopes[4 * k + corner] * value;
      }
    }
    let squares = 0;
    for (let k = 0; k < dim * dim; k++) squares += gradient[k] ** 2;
    return Math.sqrt(squares);
  }

  /** At most `limit`. The side that the point came by is no exit, or a flow along it would never get on. */
  private timeToLeave(limit: number): number {
    const { mesh, weights, slopes, speed } = this,
      { dim, neighbours } = mesh;
    this.exit = -1;
    for (let i = 0; i <= dim; i++) {
      let rate = 0;
      for (let k = 0; k < dim; k++) rate += slopes[4 * k + i] * speed[k];
      const across = neighbours[(dim + 1) * this.cell + i],
        time = Math.max(0, weights[i]) / -rate;
      if (!(rate < 0 && time < limit) || (across >= 0 && across === this.previous)) continue;
      limit = time;
      this.exit = i;
    }
    return limit;
  }

  private crossSide(): boolean {
    const { dim, cells, neighbours } = this.mesh,
      side = (dim + 1) * this.cell + this.exit;
    this.previous = this.cell;
    this.cell = neighbours[side];
    if (this.cell >= 0) return true;
    const vertices = Int32Array.from(sideVertices(dim, cells, side));
    return this.periodic.some(
      (pair, k) =>
        this.comeBackIn(vertices, pair, pair.image, false) || this.comeBackIn(vertices, pair, this.sources[k], true),
    );
  }

  /** Moves the point to the partner of a periodic side. False if the side has none under this map. */
  private comeBackIn(side: Int32Array, { rotation, shift }: PeriodicPair, map: Int32Array, inverse: boolean): boolean {
    const { dim, cells } = this.mesh,
      { point, probe } = this;
    const partner = side.map((v) => map[v]);
    this.cell = partner.includes(-1) ? -1 : elementHolding(this.cellsAround, cells, dim + 1, partner);
    if (this.cell < 0) return false;
    for (let k = 0; k < dim; k++) probe[k] = point[k] - (inverse ? shift[k] : 0);
    for (let i = 0; i < dim; i++) {
      point[i] = inverse ? 0 : shift[i];
      for (let k = 0; k < dim; k++) point[i] += rotation[inverse ? dim * k + i : dim * i + k] * probe[k];
    }
    congruence(dim, rotation, inverse, this.tensor, 0, this.tensor, 0);
    this.previous = -1;
    return true;
  }
}

function inverseOf(image: Int32Array): Int32Array {
  const sources = new Int32Array(image.length).fill(-1);
  image.forEach((to, from) => to >= 0 && (sources[to] = from));
  return sources;
}
