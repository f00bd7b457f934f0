import { skewness } from '../jacobian.js';
import type { Measure, MeasureGroup } from '../measure.js';
import { FROM_REGULAR } from '../reference-cells.js';

const entry = (name: string, better: Measure['better'], description: string, of: Measure['of']): Measure => ({
  name,
  description,
  better,
  cells: 'all',
  of,
});

export const JACOBIANS: MeasureGroup = {
  title: 'Jacobian measures',
  measures: [
    entry(
      'jacobianDeterminant',
      'higher',
      'The least determinant of the Jacobian anywhere in the cell.',
      (cell) => cell.jacobian.min,
    ),
    entry(
      'jacobianRatio',
      'higher',
      'The least determinant over the greatest: 1 on a straight simplex, negative if any part is inverted, -1 if all of it is.',
      (cell) => (cell.isAffine ? Math.sign(cell.shape.volume) : cell.jacobian.ratio()),
    ),
    entry(
      'skewness',
      'lower',
      'The largest gap between a corner angle of a face and 60° or 90°, in degrees.',
      ({ dim, kind, points }) => skewness(dim, kind, points),
    ),
    entry(
      'aspectRatio',
      'lower',
      'σmax / σmin of the map from the cell of the same kind whose edges are all equal. It does not depend on the order of the nodes.',
      (cell) => cell.jacobian.worstStretch(1, FROM_REGULAR[cell.kind]),
    ),
    entry('jacobianCondition', 'lower', 'σmax / σmin of the Jacobian.', (cell) => cell.jacobian.worstStretch(1)),
    entry(
      'jacobianErrorFactor',
      'lower',
      'σmax² / σmin of the Jacobian, the factor in the classical bound on the H1 error.',
      (cell) => cell.jacobian.worstStretch(2),
    ),
  ],
};
