import { InputError } from '../errors.js';
import { nearestName, quote } from '../words.js';
import type { Cell } from './cell.js';
import type { Measure, MeasureGroup } from './measure.js';
import { BOUNDS } from './measures/bounds.js';
import { CLASSIC } from './measures/classic.js';
import { EDGE_SHARES, ERRORS } from './measures/errors.js';
import { METRIC_MEASURES } from './measures/in-metric.js';
import { JACOBIANS } from './measures/jacobians.js';
import { ANISOTROPIC_QUALITY, QUALITY } from './measures/quality.js';
import { SHAPE_MATRICES } from './measures/shape-matrices.js';
import { STIFFNESS } from './measures/stiffness.js';

export const DEFAULT_HARMONIC_MEAN = { first: 'gradientShapeSmooth', second: 'conditioningShapeSmooth', weight: 0.5 };

/** Where either measure is not positive the lesser one stands, so a flat or inverted cell stays one. */
function harmonicMean(cell: Cell): number {
  const { first, second, weight } = cell.problem.harmonicMean ?? DEFAULT_HARMONIC_MEAN;
  const a = MEASURES.get(first)!.of(cell),
    b = MEASURES.get(second)!.of(cell);
  return a > 0 && b > 0 ? 1 / (weight / a + (1 - weight) / b) : Math.min(a, b);
}

const COMBINED: MeasureGroup = {
  title: 'Two measures combined',
  measures: [
    {
      name: 'harmonicMean',
      description:
        'The harmonic mean of the two measures in `harmonicMeanOf`, weighted by `harmonicWeight`. A low score in either dominates.',
      better: 'higher',
      of: harmonicMean,
    },
  ],
};

const GROUPS = [
  BOUNDS,
  ERRORS,
  EDGE_SHARES,
  STIFFNESS,
  QUALITY,
  ANISOTROPIC_QUALITY,
  COMBINED,
  CLASSIC,
  SHAPE_MATRICES,
  JACOBIANS,
  METRIC_MEASURES,
];

export const MEASURES: ReadonlyMap<string, Measure> = new Map(
  GROUPS.flatMap(({ measures }) => measures.map((measure) => [measure.name, measure])),
);

/** The measure that an option names. */
export function namedMeasure(name: string, option: string): Measure {
  const measure = MEASURES.get(name);
  if (measure) return measure;
  const nearest = nearestName(name, MEASURES.keys());
  throw new InputError(
    'unknown-measure',
    `Option \`${option}\` names ${quote(name)}, which is not a measure.${nearest ? ` Did you mean "${nearest}"?` : ''}`,
  );
}

export interface MeasureDescription {
  name: string;
  group: string;
  description: string;
  better: 'lower' | 'higher';
  /** `simplices` are triangles and tetrahedra. */
  cells: 'all' | 'simplices' | 'tetrahedra';
  /** What the input must have for `score` to return it unasked. `field` stands for a field or a Hessian. */
  needs: ('field' | 'diffusion' | 'metric')[];
  /** Unchanged by rotation and scale, 1 on the regular simplex, 0 on a flat one. */
  fair: boolean;
}

/** The catalogue, as plain data. */
export function listMeasures(): MeasureDescription[] {
  return GROUPS.flatMap(({ title, measures }) =>
    measures.map(({ name, description, better, cells, field, needs, fair }) => ({
      name,
      group: title,
      description,
      better,
      cells: cells ?? 'simplices',
      needs: [...(field && field !== 'optional' ? (['field'] as const) : []), ...(needs ? [needs] : [])],
      fair: fair ?? false,
    })),
  );
}
