// Figures for the whole mesh, each made from the per-cell values of some measures.
import { finite, INFINITE } from './evaluate.js';
import { centreRadius, type ScoringProblem } from './problem.js';
import { type Interval, spectrumBounds } from './spectrum.js';

export interface TimeStep {
  stableBelow: number;
  /** With no value fixed on the boundary. */
  unstableAbove: number;
}

const NORMS = ['l2Error', 'h1Error', 'energyError', 'edgeShapeEstimate', 'edgeShapeTraceEstimate'] as const;

export interface Estimates extends Partial<Record<(typeof NORMS)[number], number>> {
  discretizationErrorBound?: number;
  energyErrorBound?: number;
  stiffnessEigenvalue?: Interval & { maxCellsAtVertex: number };
  parabolicTimeStep?: TimeStep;
  hyperbolicTimeStep?: TimeStep;
}

/** The measures that estimates are made from. */
export const ESTIMATE_INPUTS: readonly string[] = [
  ...NORMS,
  'valueErrorBound',
  'gradientErrorBound',
  'skewedGradientErrorBound',
  'stiffnessEigenvalue',
];

/** The root of the sum of squares, each times its cell's weight. One infinite value makes it infinite. */
export function norm(values: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] === INFINITE) return INFINITE;
    sum += values[cell] ** 2 * (weights ? Math.abs(weights[cell]) : 1);
  }
  return finite(Math.sqrt(sum));
}

/** The norms that add up over linear cells of any kinds. */
export function errorNorms(measures: ReadonlyMap<string, Float64Array>): Estimates {
  const names = (['l2Error', 'h1Error', 'energyError'] as const).filter((name) => measures.has(name));
  return Object.fromEntries(names.map((name) => [name, norm(measures.get(name)!)]));
}

/** All that the given measures, which must include `volume`, allow on a mesh of linear simplices. */
export function meshEstimates(problem: ScoringProblem, measures: ReadonlyMap<string, Float64Array>): Estimates {
  const estimates: Estimates = {};
  for (const name of NORMS) if (measures.has(name)) estimates[name] = norm(measures.get(name)!);
  const [value, gradient, skewed, eigenvalues] = ESTIMATE_INPUTS.slice(NORMS.length).map((name) => measures.get(name));
  const { radii, mesh } = problem,
    areas = measures.get('volume')!;
  const volumes = radii ? areas.map((area, cell) => 2 * Math.PI * centreRadius(radii, mesh.cells, cell) * area) : areas;
  if (value && gradient) {
    estimates.discretizationErrorBound = finite(Math.hypot(norm(value, volumes), norm(gradient, volumes)));
  }
  if (skewed) estimates.energyErrorBound = norm(skewed, volumes);
  if (eigenvalues) {
    const { stiffness, massScaled, maxCellsAtVertex } = spectrumBounds(problem, eigenvalues);
    const limits = (power: number): TimeStep => ({
      stableBelow: finite(2 / massScaled.upper ** power),
      unstableAbove: finite(2 / massScaled.lower ** power),
    });
    estimates.stiffnessEigenvalue = { ...stiffness, maxCellsAtVertex };
    estimates.parabolicTimeStep = limits(1);
    estimates.hyperbolicTimeStep = limits(0.5);
  }
  return estimates;
}
