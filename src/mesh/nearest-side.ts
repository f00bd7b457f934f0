import { NearestPoint } from '../math/nearest.js';
import type { SimplexMesh } from './mesh.js';
import { SIMPLEX_SIDES } from './simplex.js';

const ORIGIN = new Float64Array(3);

/** The nearest point to a given one on the sides of a cell. */
export class NearestOnSides {
  /** The barycentric coordinates of the nearest point found since `start`. */
  readonly weights = new Float64Array(4);
  squaredDistance = Infinity;

  private readonly mesh: Pick<SimplexMesh, 'dim' | 'points' | 'cells'>;
  /** The cell's corners as seen from the point, three numbers each. */
  private readonly corners = new Float64Array(12);
  private readonly nearest = new NearestPoint();

  constructor({ dim, points, cells }: Pick<SimplexMesh, 'dim' | 'points' | 'cells'>) {
    this.mesh = { dim, points, cells };
  }

  start(cell: number, coordinates: Float64Array, at: number): void {
    const { dim, points, cells } = this.mesh;
    for (let i = 0; i <= dim; i++) {
      for (let axis = 0; axis < dim; axis++) {
        this.corners[3 * i + axis] = points[dim * cells[(dim + 1) * cell + i] + axis] - coordinates[at + axis];
      }
    }
    this.squaredDistance = Infinity;
  }

  /** Tries the side opposite the cell's vertex i. */
  trySide(i: number): void {
    const { nearest, weights } = this,
      { dim } = this.mesh;
    const sides = SIMPLEX_SIDES[dim],
      squared = nearest.onElement(this.corners, sides, dim, i, ORIGIN);
    if (squared >= this.squaredDistance) return;
    this.squaredDistance = squared;
    weights[i] = 0;
    for (let k = 0; k < dim; k++) weights[sides[dim * i + k]] = nearest.weights[k];
  }
}
