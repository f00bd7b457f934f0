import { PullBack } from '../../geometry/pull-back.js';
import { Locator } from '../../mesh/locate.js';
import { type Dim, vertexCount } from '../../mesh/mesh.js';
import type { ErrorField } from '../../metric/error-field.js';
import type { RemeshProblem } from '../problem.js';

/** `hosts` has an input cell at or near each vertex. */
interface NewMesh {
  points: Float64Array;
  cells: Int32Array;
  hosts: Int32Array;
  /** The points pulled back from curved walls, if that is known already. */
  pulledBack?: Float64Array;
}

/** A mesh whose vertices are placed in the opened input mesh, so that the error field can be read at them. */
export class SampledMesh {
  readonly dim: Dim;
  readonly points: Float64Array;
  /** Where each vertex is looked up in the input. Beside a curved wall that differs from `points`. */
  readonly pulledBack: Float64Array;
  readonly cells: Int32Array;
  /** The input cell of each vertex. Empty for the input mesh itself. */
  readonly hosts: Int32Array;
  /** 1 for a vertex outside the input mesh, where no curved wall explains that. */
  readonly strays: Uint8Array;
  readonly isInput: boolean;

  private readonly field: ErrorField;
  /** Each vertex's barycentric coordinates in its host. */
  private readonly shares: Float64Array;

  /** With no `mesh`, it is the input mesh. */
  constructor(field: ErrorField, { background, curved }: RemeshProblem, mesh?: NewMesh) {
    const { dim } = background;
    this.field = field;
    this.dim = dim;
    this.points = mesh?.points ?? field.opened.points;
    const pullBack = mesh && !mesh.pulledBack && curved ? new PullBack(background, curved) : undefined;
    this.pulledBack = pullBack ? this.points.slice() : (mesh?.pulledBack ?? this.points);
    this.cells = mesh?.cells ?? field.opened.cells;
    this.hosts = mesh?.hosts.slice() ?? new Int32Array(0);
    this.shares = new Float64Array((dim + 1) * this.hosts.length);
    this.strays = new Uint8Array(this.hosts.length);
    this.isInput = !mesh;
    if (!mesh) return;
    const locator = new Locator(background);
    for (let v = 0; v < this.hosts.length; v++) {
      const host = this.hosts[v],
        wall = curved ? curved.walls.wallOf[host] : -1;
      if (pullBack && wall >= 0) {
        pullBack.find(this.points, dim * v, wall);
        for (let k = 0; k < dim; k++) this.pulledBack[dim * v + k] = pullBack.point[k];
      }
      this.hosts[v] = locator.near(this.pulledBack, dim * v, host);
      this.strays[v] = Number(wall < 0 && locator.distance > 0);
      for (let i = 0; i <= dim; i++) this.shares[(dim + 1) * v + i] = locator.weights[i];
    }
  }

  /** Whether a cell's corners were all read in the region of this input cell. Values may jump between regions. */
  readsOneRegion(cell: number, inputCell: number): boolean {
    const { dim, cells, hosts } = this,
      { cellTags } = this.field.opened;
    for (let at = (dim + 1) * cell; cellTags && at < (dim + 1) * (cell + 1); at++)
      if (cellTags[hosts[cells[at]]] !== cellTags[inputCell]) return false;
    return true;
  }

  /** Nodal rows of the input, interpolated linearly. */
  interpolate(rows: Float64Array): Float64Array {
    if (this.isInput) return rows;
    const { dim, hosts, shares } = this,
      { cells } = this.field.opened;
    const width = rows.length / vertexCount(this.field.opened),
      result = new Float64Array(width * hosts.length);
    for (let v = 0; v < hosts.length; v++) {
      for (let i = 0; i <= dim; i++) {
        const from = width * cells[(dim + 1) * hosts[v] + i];
        for (let k = 0; k < width; k++) result[width * v + k] += shares[(dim + 1) * v + i] * rows[from + k];
      }
    }
    return result;
  }

  /** The corner of a vertex's host that it is nearest to. */
  nearestInputVertex(v: number): number {
    if (this.isInput) return v;
    const { dim, shares } = this;
    let nearest = 0;
    for (let i = 1; i <= dim; i++) if (shares[(dim + 1) * v + i] > shares[(dim + 1) * v + nearest]) nearest = i;
    return this.field.opened.cells[(dim + 1) * this.hosts[v] + nearest];
  }

  /**
   * One component at each vertex. Along an input edge it is the cubic with the values and gradients of the ends, and
   * beside a jump it is linear. A vertex off its host, beside a curved wall, is reached by the gradient.
   */
  valuesOf(component: number): Float64Array {
    const { values, jumps } = this.field.solutions![component];
    const result = this.interpolate(values);
    const { dim, hosts, shares, points } = this,
      { cells, points: inputPoints } = this.field.opened,
      gradients = this.field.gradients![component];
    for (let v = 0; v < hosts.length; v++) {
      const first = (dim + 1) * hosts[v];
      let change = 0,
        atJump = false;
      for (let i = 0; i <= dim; i++) {
        const a = cells[first + i],
          share = shares[(dim + 1) * v + i];
        atJump ||= jumps !== undefined && jumps[a] > 0;
        for (let k = 0; k < dim; k++)
          change += share * gradients[dim * a + k] * (points[dim * v + k] - inputPoints[dim * a + k]);
        for (let j = 0; j < i; j++) {
          const b = cells[first + j],
            other = shares[(dim + 1) * v + j];
          let fromA = 0,
            fromB = 0;
          for (let k = 0; k < dim; k++) {
            const step = inputPoints[dim * b + k] - inputPoints[dim * a + k];
            fromA += gradients[dim * a + k] * step;
            fromB += gradients[dim * b + k] * step;
          }
          // The whole Taylor steps above hold twice the edge's quadratic term.
          const cubic = (values[b] - values[a] - (fromA + fromB) / 2) * (other - share);
          change += share * other * (cubic - (fromA - fromB) / 2);
        }
      }
      if (!atJump) result[v] += change;
    }
    return result;
  }
}
