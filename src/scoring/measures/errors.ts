import { SIMPLEX_EDGES } from '../../mesh/simplex.js';
import { h1Error, h1Indicator, h1Shares, l2Indicator, l2Shares, meanSquareError } from '../berzins.js';
import { maxGradientError } from '../error-bounds.js';
import { forAllCells, type Measure, type MeasureGroup, normalised, type SplitRule } from '../measure.js';

const error = (name: string, split: SplitRule, description: string, of: Measure['of']): Measure => ({
  name,
  description,
  better: 'lower',
  field: 'required',
  split,
  of,
});

const geometricIndicator = normalised(({ dim, lengths, volume }) =>
  volume === 0 ? Infinity : meanSquareError(dim, lengths) ** (dim / 2) / Math.abs(volume),
);

export const ERRORS: MeasureGroup = {
  title: 'Exact errors of a quadratic',
  measures: [
    forAllCells(
      error(
        'l2Error',
        'value',
        'The L2 norm of the interpolation error over the cell.',
        (cell) => cell.normScale * Math.sqrt(Math.abs(cell.shape.volume) * meanSquareError(cell.dim, cell.edgeValues)),
      ),
      ({ multilinear: { cube, curvature }, normScale }) => normScale * cube.valueNorm(curvature.meanHessian),
    ),
    forAllCells(
      error(
        'h1Error',
        'gradient',
        'Its H1 seminorm over the cell.',
        (cell) => cell.normScale * h1Error(cell.shape, cell.edgeValues),
      ),
      ({ multilinear: { cube, curvature }, normScale }) => normScale * cube.gradientNorm(curvature.meanHessian),
    ),
    {
      ...forAllCells(
        error(
          'energyError',
          'skewedGradient',
          'Its energy norm over the cell: the root of ∫ ∇eᵀ B ∇e.',
          (cell) => cell.normScale * Math.sqrt(cell.pdeScale) * h1Error(cell.pdeShape, cell.edgeValues),
        ),
        ({ multilinear: { cube, curvature }, normScale, diffusionFactor }) =>
          normScale * cube.gradientNorm(curvature.meanHessian, diffusionFactor),
      ),
      needs: 'diffusion',
    },
    error('maxValueError', 'value', 'Its largest absolute value in the cell.', (cell) =>
      cell.shape.peak(cell.edgeValues),
    ),
    error('maxGradientError', 'gradient', 'The largest length of its gradient in the cell.', (cell) =>
      maxGradientError(cell.shape, cell.edgeValues),
    ),
    {
      ...error(
        'berzinsL2',
        'value',
        "Berzins's q_aniso: 1 where all edges add equally to the L2 error, down to 1/6 (2/39 on a tetrahedron) where one edge makes it all.",
        (cell) => l2Indicator(cell.shape, cell.edgeValues),
      ),
      better: 'higher',
    },
    {
      ...error(
        'berzinsH1',
        'gradient',
        "Berzins's Q_H, the same for the full H1 norm: 1 where all edges add equally.",
        (cell) => h1Indicator(cell.shape, cell.edgeValues),
      ),
      better: 'higher',
    },
    {
      name: 'berzinsGeometric',
      description: "Berzins's q_m, from edge lengths alone: 1 on the regular simplex, infinite on a flat one.",
      better: 'lower',
      of: (cell) => geometricIndicator(cell.shape),
    },
  ],
};

const shares = new Float64Array(6);

function edgeName(edge: number): string {
  const [triangle, tetrahedron] = [SIMPLEX_EDGES[2], SIMPLEX_EDGES[3]].map((ends) =>
    ends.subarray(2 * edge, 2 * edge + 2).join('–'),
  );
  return triangle ? `${triangle} of a triangle, ${tetrahedron} of a tetrahedron` : tetrahedron;
}

const sharesOf = (norm: 'l2' | 'h1', split: SplitRule, compute: typeof l2Shares): Measure[] =>
  [0, 1, 2, 3, 4, 5].map((edge) => ({
    ...error(
      `${norm}EdgeShare${edge}`,
      split,
      `The share of edge ${edgeName(edge)} in the squared ${norm.toUpperCase()} error.`,
      (cell) => {
        compute(cell.shape, cell.edgeValues, shares);
        return shares[edge];
      },
    ),
    ...(edge >= 3 && { cells: 'tetrahedra' }),
  }));

export const EDGE_SHARES: MeasureGroup = {
  title: "Each edge's share of the error",
  measures: [...sharesOf('l2', 'value', l2Shares), ...sharesOf('h1', 'gradient', h1Shares)],
};
