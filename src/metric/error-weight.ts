// Option `errorWeight`, on the opened mesh.
import { InputError } from '../errors.js';
import type { VertexLists } from '../mesh/adjacency.js';
import { vertexCount } from '../mesh/mesh.js';
import type { RecoveryGraph } from '../recovery/derivatives.js';
import { withCopies } from '../recovery/regions.js';
import { quote } from '../words.js';
import { type MetricFamily, setSize } from './family.js';
import type { MetricJob } from './job.js';
import { namedField } from './named-fields.js';

/** Weights that differ by this factor lie on the two sides of a window's rim. */
const STEP = 4;
/** So many cells across a window, with its rim, leave a few vertices inside it in every direction. */
const CELLS_ACROSS_WINDOW = 5;
/** A weight that is high in more than this share of the domain cannot be lost between the vertices. */
const LARGEST_WINDOW = 0.5;

/** Of a cell field, a vertex takes the greatest weight round it, so that the weight holds up to each cell's rim. */
export function nodalWeights(
  { fields, input }: MetricJob,
  { opened, around }: RecoveryGraph,
  name: string,
): Float64Array {
  const onCells = !fields.has(name) && input.cellFields?.get(name);
  const { width, values } = onCells || namedField(fields, name, 'errorWeight');
  const refuse = (fault: string): never => {
    throw new InputError('invalid-weight', `Field ${quote(name)} (option \`errorWeight\`) ${fault}.`);
  };
  if (width !== 1) refuse(`has ${width} components, but a weight is one number`);
  const bad = values.findIndex((weight) => !(weight >= 0 && weight < Infinity));
  if (bad >= 0)
    refuse(`is ${values[bad]} at ${onCells ? 'cell' : 'vertex'} ${bad} (counting from 0), but must be 0 or more`);
  if (!values.some((weight) => weight > 0)) refuse('is 0 everywhere, so no error would count');
  if (!onCells) return overSteps(withCopies(opened, values, 1), around);
  const weights = new Float64Array(vertexCount(opened));
  opened.cells.forEach((v, at) => (weights[v] = Math.max(weights[v], values[Math.floor(at / (opened.dim + 1))])));
  return weights;
}

/** The rim may lie anywhere along the edge, so the greater weight holds up to its far end. */
function overSteps(weights: Float64Array, { starts, items }: VertexLists): Float64Array {
  return weights.map((own, v) => {
    let greatest = own;
    for (let at = starts[v]; at < starts[v + 1]; at++) greatest = Math.max(greatest, weights[items[at]]);
    return greatest > STEP * own ? greatest : own;
  });
}

/**
 * Keeps the cells smaller than the window in which the weight is high. Else long cells could span it, and the next
 * cycle's weight, which is known at the vertices only, would not show it. Empty if there is no such window.
 */
export function windowFamilies({ domain, limits }: MetricJob, weights: Float64Array): MetricFamily[] {
  const { dim, vertices, vertexVolumes } = domain,
    high = weights.reduce((most, weight) => Math.max(most, weight)) / STEP;
  const volume = vertexVolumes.reduce((sum, share, v) => (weights[v] > high ? sum + share : sum), 0);
  if (volume === 0 || volume > LARGEST_WINDOW * domain.volume) return [];
  const size = volume ** (1 / dim) / CELLS_ACROSS_WINDOW;
  const fill = (_level: number, metric: Float64Array): void => {
    for (let v = 0; v < vertices; v++) setSize(dim, metric, v, weights[v] > high ? size : Infinity, limits);
  };
  return [{ levelFor: () => Infinity, fill }];
}
