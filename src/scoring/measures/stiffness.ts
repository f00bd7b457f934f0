import type { Cell } from '../cell.js';
import type { Measure, MeasureGroup } from '../measure.js';
import { scaledStiffness, sideSquares, singularValuesOf } from '../simplex-geometry.js';
import type { Simplex } from '../simplex.js';

const perVolume = ({ volume }: Simplex, value: number): number => (volume === 0 ? Infinity : value / Math.abs(volume));

/** The largest eigenvalue of the element stiffness matrix: that of the mapped cell, divided by det F. */
export const stiffnessEigenvalue = (cell: Cell): number =>
  cell.pdeScale * perVolume(cell.pdeShape, scaledStiffness(cell.pdeShape));

const stiffnessTrace = (cell: Cell): number =>
  cell.pdeScale * perVolume(cell.pdeShape, sideSquares(cell.pdeShape) / cell.dim ** 2);

/** Finite in the limit of a flat cell only for some shapes, so a flat cell gets 0. */
function leastStiffnessEigenvalue({ dim, pdeShape, pdeScale }: Cell): number {
  if (pdeShape.volume === 0) return 0;
  return pdeScale * perVolume(pdeShape, (singularValuesOf(dim, pdeShape.normals, dim + 1).smallest / dim) ** 2);
}

/** 2 / λmax(M⁻¹K) for the cell alone, with its mass lumped at its vertices. */
const parabolicStep = (cell: Cell): number =>
  (2 * Math.abs(cell.shape.volume)) / ((cell.dim + 1) * stiffnessEigenvalue(cell));

const entry = (name: string, better: Measure['better'], description: string, of: Measure['of']): Measure => ({
  name,
  description,
  better,
  split: 'pde',
  of,
});

export const STIFFNESS: MeasureGroup = {
  title: 'Stiffness and time steps',
  measures: [
    entry(
      'stiffnessEigenvalue',
      'lower',
      'The largest eigenvalue of the element stiffness matrix of -∇·B∇u, with B from `diffusion`.',
      stiffnessEigenvalue,
    ),
    entry('stiffnessEigenvalueUpperBound', 'lower', 'The trace of that matrix.', stiffnessTrace),
    entry(
      'stiffnessEigenvalueLowerBound',
      'lower',
      'The trace divided by the dimension.',
      (cell) => stiffnessTrace(cell) / cell.dim,
    ),
    entry(
      'leastStiffnessEigenvalue',
      'higher',
      'The least eigenvalue apart from the zero of constant fields; 0 on a flat cell.',
      leastStiffnessEigenvalue,
    ),
    {
      name: 'isotropicStiffnessEigenvalue',
      description: 'The largest eigenvalue for -Δu, whatever `diffusion` is.',
      better: 'lower',
      needs: 'diffusion',
      of: ({ shape }) => perVolume(shape, scaledStiffness(shape)),
    },
    entry(
      'parabolicTimeStep',
      'higher',
      'The stability limit of forward Euler on the diffusion equation, for this cell alone with lumped mass. A step below that of every cell is stable.',
      parabolicStep,
    ),
    entry('hyperbolicTimeStep', 'higher', 'The same for centred differences on the wave equation.', (cell) =>
      Math.sqrt(2 * parabolicStep(cell)),
    ),
  ],
};
