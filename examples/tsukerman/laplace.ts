// A small finite element solver for the Laplace equation on the unit cube.
import { inverse, Matrix } from 'ml-matrix';
import { tetrahedronVolume } from '../../src/mesh/simplex.js';
import type { Tetrahedra } from './meshes.js';

export type Potential = (x: number, y: number, z: number) => number;

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
/** A point of the four-point rule of degree 2 has this weight on three corners. */
const QUADRATURE = (5 - Math.sqrt(5)) / 20;
const STEP = 1e-5;

export class LaplaceProblem {
  private readonly mesh: Tetrahedra;
  /** `gradients[axis][i]` belongs to the shape function of node i. */
  private readonly elements: { nodes: number[]; volume: number; gradients: number[][] }[];
  private readonly isFree: boolean[];
  /** The stiffness matrix. Rows of the boundary are empty. */
  private readonly rows: { columns: number[]; entries: number[] }[];

  constructor(mesh: Tetrahedra) {
    const { points, cells } = (this.mesh = mesh);
    const flat = Float64Array.from(points.flat());
    this.isFree = points.map((point) => point.every((x) => x > 0 && x < 1));
    this.elements = cells.map((nodes) => ({
      nodes,
      volume: tetrahedronVolume(flat, nodes[0], nodes[1], nodes[2], nodes[3]),
      gradients: inverse(new Matrix(nodes.map((v) => [...points[v], 1])))
        .to2DArray()
        .slice(0, 3),
    }));
    const rows = points.map(() => new Map<number, number>());
    for (const { nodes, volume, gradients } of this.elements) {
      nodes.forEach((v, i) => {
        if (!this.isFree[v]) return;
        nodes.forEach((w, j) => {
          rows[v].set(w, (rows[v].get(w) ?? 0) + volume * gradients.reduce((sum, g) => sum + g[i] * g[j], 0));
        });
      });
    }
    this.rows = rows.map((row) => ({ columns: [...row.keys()], entries: [...row.values()] }));
  }

  /** The energy norm of the error of the solution that has the potential's boundary values. */
  error(potential: Potential): number {
    const solution = this.solve(potential);
    let sum = 0;
    for (const { nodes, volume, gradients } of this.elements) {
      const corners = nodes.map((v) => this.mesh.points[v]);
      const slope = gradients.map((row) => nodes.reduce((total, v, i) => total + row[i] * solution[v], 0));
      for (const corner of corners) {
        const [x, y, z] = corner.map((own, axis) =>
          corners.reduce((p, other) => p + QUADRATURE * (other[axis] - own), own),
        );
        const exact = [
          potential(x + STEP, y, z) - potential(x - STEP, y, z),
          potential(x, y + STEP, z) - potential(x, y - STEP, z),
          potential(x, y, z + STEP) - potential(x, y, z - STEP),
        ];
        for (let axis = 0; axis < 3; axis++) sum += (volume / 4) * (exact[axis] / (2 * STEP) - slope[axis]) ** 2;
      }
    }
    return Math.sqrt(sum);
  }

  /** Conjugate gradients. */
  private solve(potential: Potential): number[] {
    const apply = (u: number[]): number[] =>
      this.rows.map(({ columns, entries }) => columns.reduce((sum, w, k) => sum + entries[k] * u[w], 0));
    const plus = (a: number[], factor: number, b: number[]): number[] => a.map((x, v) => x + factor * b[v]);
    let u = this.mesh.points.map(([x, y, z], v) => (this.isFree[v] ? 0 : potential(x, y, z)));
    let residual = apply(u).map((force) => -force),
      direction = residual;
    for (let square = dot(residual, residual), goal = 1e-20 * square; square > goal;) {
      const image = apply(direction),
        step = square / dot(direction, image);
      u = plus(u, step, direction);
      residual = plus(residual, -step, image);
      const next = dot(residual, residual);
      direction = plus(residual, next / square, direction);
      square = next;
    }
    return u;
  }
}
