import { determinant } from '../../math/symmetric.js';
import { metricLength } from '../cell-edges.js';
import { EDGES } from '../reference-cells.js';
import { newTensor } from '../cell-tensor.js';
import type { Cell } from '../cell.js';
import type { MeasureGroup } from '../measure.js';
import { meanRatio } from '../simplex-geometry.js';
import { total } from '../simplex.js';

/** The longest edge for `side` 1, the shortest for -1. */
function extremeLength(cell: Cell, side: 1 | -1): number {
  const ends = EDGES[cell.kind];
  let most = -Infinity;
  for (let k = 0; k < ends.length; k += 2) most = Math.max(most, side * metricLength(cell, ends[k], ends[k + 1]));
  return side * most;
}

const metric = newTensor();
const forms = new Float64Array(6);

function metricMeanRatio(cell: Cell): number {
  const { dim, shape, problem } = cell;
  let finest = 0,
    density = 0;
  for (let node = 0; node <= dim; node++) {
    cell.tensorAt(problem.metric!, node, metric);
    const value = determinant(dim, metric, 0);
    if (value <= density) continue;
    density = value;
    finest = node;
  }
  cell.tensorAt(problem.metric!, finest, metric);
  return meanRatio(dim, shape.volume * Math.sqrt(density), total(shape.edgeForms(metric, forms), shape.edgeCount));
}

const IN_METRIC = { needs: 'metric', split: 'metric' } as const;

export const METRIC_MEASURES: MeasureGroup = {
  title: 'Fit to a metric',
  measures: [
    {
      name: 'metricMaxEdgeLength',
      description: 'The longest edge in the metric, which varies geometrically along each edge. At most √2 is a fit.',
      better: 'lower',
      cells: 'all',
      ...IN_METRIC,
      of: (cell) => extremeLength(cell, 1),
    },
    {
      name: 'metricMinEdgeLength',
      description: 'The shortest edge in the metric. At least 1/√2 is a fit.',
      better: 'higher',
      cells: 'all',
      ...IN_METRIC,
      of: (cell) => extremeLength(cell, -1),
    },
    {
      name: 'metricMeanRatio',
      description: '`meanRatio` in the metric of the vertex where it has the largest determinant.',
      better: 'higher',
      ...IN_METRIC,
      of: metricMeanRatio,
    },
  ],
};
