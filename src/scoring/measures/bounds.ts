import { extremeEigenvalue } from '../cell-tensor.js';
import type { Cell } from '../cell.js';
import {
  gradientBound,
  incentreBound,
  isotropicLowerBound,
  maxGradientError,
  superaccurateBound,
  weakGradientBound,
} from '../error-bounds.js';
import { forAllCells, type Measure, type MeasureGroup, type SplitRule } from '../measure.js';
import { largest } from '../simplex.js';

/** The most that r_mc² / 2 can be for a longest edge of 1. */
const containment = (dim: number): number => (dim === 2 ? 1 / 6 : 3 / 16);

const valueBound = ({ shape, curvature }: Cell): number => shape.peak(curvature.forms) / 2;

/** A bound for curvature 1, times the curvature. A flat cell has no gradient, even where the field is linear. */
const scaled = (bound: number, curvature: number): number => (bound === Infinity ? bound : bound * curvature);

const isotropicValueBound = ({ shape, curvature }: Cell): number => (curvature.largest * shape.peak(shape.squares)) / 2;

function lowerGradientBound({ dim, shape, curvature }: Cell): number {
  const least = Math.max(0, extremeEigenvalue(dim, curvature.bound, -1));
  return Math.max(maxGradientError(shape, curvature.forms) / 2, scaled(isotropicLowerBound(shape), least));
}

const bound = (name: string, split: SplitRule, description: string, of: Measure['of']): Measure => ({
  name,
  description,
  better: 'lower',
  field: 'expected',
  split,
  of,
});

export const BOUNDS: MeasureGroup = {
  title: 'Error bounds',
  measures: [
    forAllCells(
      bound(
        'valueErrorBound',
        'value',
        'Upper bound on the largest error of the interpolated value, under the E map: ct r̂² / 2, with r̂ the radius of the smallest ball round the mapped cell.',
        valueBound,
      ),
      ({ multilinear: { cube, curvature } }) => cube.valueBound(curvature.bound),
    ),
    bound(
      'valueErrorWeakBound',
      'value',
      'The weaker bound from the longest mapped edge: ct ℓ̂² / 6, or 3 ct ℓ̂² / 16 on a tetrahedron.',
      ({ dim, shape, curvature }) => containment(dim) * largest(curvature.forms, shape.edgeCount),
    ),
    bound(
      'valueErrorLowerBound',
      'value',
      'A value error that some field within Ct attains. It equals the upper bound, which is tight.',
      valueBound,
    ),
    forAllCells(
      bound(
        'gradientErrorBound',
        'gradient',
        'Upper bound on the largest error of the interpolated gradient, under the E map.',
        ({ shape, curvature }) => gradientBound(shape, curvature.forms, curvature.largest),
      ),
      ({ multilinear: { cube, curvature } }) => cube.gradientBound(curvature.bound),
    ),
    bound('gradientErrorWeakBound', 'gradient', 'The weaker form of that bound, smooth in the vertices.', (cell) =>
      weakGradientBound(cell.shape, cell.curvature.forms, cell.curvature.largest),
    ),
    bound(
      'gradientErrorLowerBound',
      'gradient',
      'A gradient error that some field within Ct attains: the one with Hessian Ct, or the worst isotropic one for the least eigenvalue of Ct.',
      lowerGradientBound,
    ),
    {
      ...bound(
        'superaccurateGradientErrorBound',
        'gradient',
        'The tighter gradient bound that holds where the Hessian is constant in the cell.',
        ({ shape, curvature }) => superaccurateBound(shape, curvature.meanHessian(shape.dim)),
      ),
      field: 'required',
    },
    forAllCells(
      bound(
        'skewedGradientErrorBound',
        'skewedGradient',
        'Upper bound on the largest error of F⁻¹∇u, which governs the discretization error under `diffusion`.',
        (cell) => gradientBound(cell.pdeShape, cell.curvature.forms, cell.pdeCurvature),
      ),
      ({ multilinear: { cube, curvature }, diffusionFactor }) => cube.gradientBound(curvature.bound, diffusionFactor),
    ),
    {
      ...bound(
        'superaccurateSkewedGradientErrorBound',
        'skewedGradient',
        'The tighter skewed bound that holds where the Hessian is constant in the cell.',
        (cell) => superaccurateBound(cell.pdeShape, cell.inPdeSpace(cell.curvature.meanHessian(cell.dim))),
      ),
      field: 'required',
      needs: 'diffusion',
    },
    bound(
      'isotropicValueErrorBound',
      'length',
      'The value bound if the curvature may be ct in any direction: ct r² / 2.',
      isotropicValueBound,
    ),
    bound(
      'isotropicValueErrorWeakBound',
      'length',
      'Its weaker form, from the longest edge.',
      ({ dim, shape, curvature }) => containment(dim) * curvature.largest * shape.longest ** 2,
    ),
    bound(
      'isotropicValueErrorLowerBound',
      'length',
      'A value error that a paraboloid of curvature ct attains. It equals the upper bound.',
      isotropicValueBound,
    ),
    bound(
      'isotropicGradientErrorBound',
      'length',
      'The gradient bound if the curvature may be ct in any direction.',
      ({ shape, curvature }) => scaled(gradientBound(shape, shape.squares, 1), curvature.largest),
    ),
    bound(
      'isotropicGradientErrorWeakBound',
      'length',
      'Its weaker, smooth form: 3 ct times the circumradius on a triangle.',
      ({ shape, curvature }) => scaled(3 * incentreBound(shape, shape.squares), curvature.largest),
    ),
    bound(
      'isotropicGradientErrorLowerBound',
      'length',
      'A gradient error that a paraboloid, saddle or cylinder of curvature ct attains.',
      ({ shape, curvature }) => scaled(isotropicLowerBound(shape), curvature.largest),
    ),
  ],
};
