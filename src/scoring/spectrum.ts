// Bounds on the largest eigenvalues of the assembled matrices, from the elements' own. No boundary condition is
// assumed: fixing values at vertices can only lower them.
import { vertexCount } from '../mesh/mesh.js';
import { Cell } from './cell.js';
import { finite } from './evaluate.js';
import type { ScoringProblem } from './problem.js';
import { singularValuesOf } from './simplex-geometry.js';
import { largest } from './simplex.js';

export interface Interval {
  lower: number;
  upper: number;
}

export interface Spectrum {
  /** λmax(K). */
  stiffness: Interval;
  /** λmax(M⁻¹K), with the lumped mass matrix M. */
  massScaled: Interval;
  maxCellsAtVertex: number;
}

/**
 * `eigenvalues` holds λmax of each element's matrix. A sum of element matrices is at least each of them, and at most
 * the diagonal matrix that sums their largest eigenvalues at each vertex; this sharpens Fried's m · max λ.
 */
export function spectrumBounds(problem: ScoringProblem, eigenvalues: Float64Array): Spectrum {
  const cell = new Cell(problem);
  const vertices = vertexCount(problem.mesh);
  const [masses, valences, stiffness, scaled] = [0, 1, 2, 3].map(() => new Float64Array(vertices));
  for (let index = 0; index < eigenvalues.length; index++) {
    cell.load(index);
    for (let i = 0; i <= cell.dim; i++) {
      masses[cell.vertex(i)] += Math.abs(cell.shape.volume) / (cell.dim + 1);
      valences[cell.vertex(i)]++;
      stiffness[cell.vertex(i)] += eigenvalues[index];
    }
  }
  let lower = 0;
  for (let index = 0; index < eigenvalues.length; index++) {
    cell.load(index);
    const eigenvalue = massScaledEigenvalue(cell, masses);
    lower = Math.max(lower, eigenvalue);
    for (let i = 0; i <= cell.dim; i++) scaled[cell.vertex(i)] += eigenvalue;
  }
  const perMass = stiffness.map((sum, v) => (sum > 0 ? sum / masses[v] : 0));
  return {
    stiffness: { lower: largest(eigenvalues, eigenvalues.length), upper: finite(largest(stiffness, vertices)) },
    massScaled: { lower, upper: Math.max(lower, Math.min(largest(scaled, vertices), largest(perMass, vertices))) },
    maxCellsAtVertex: largest(valences, vertices),
  };
}

const roots = new Float64Array(4);

/** λmax of Shewchuk's Jt: the element's stiffness matrix scaled by the masses of its vertices. */
function massScaledEigenvalue(cell: Cell, masses: Float64Array): number {
  const { dim, pdeShape, pdeScale } = cell;
  if (pdeShape.volume === 0) return Infinity;
  for (let i = 0; i <= dim; i++) roots[i] = Math.sqrt(masses[cell.vertex(i)]);
  return (
    (pdeScale * (singularValuesOf(dim, pdeShape.normals, dim + 1, roots).largest / dim) ** 2) /
    Math.abs(pdeShape.volume)
  );
}
