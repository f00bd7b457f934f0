// Sizes from a solver's own error estimate, by equidistribution (Babuška and Rheinboldt, 1978; Li and Bettess, 1995).
import { InputError } from '../errors.js';
import { quote } from '../words.js';
import { nodalDensity, setDensity } from './density.js';
import { errorModel } from './error-model.js';
import { emptyMetric, heldAt, type MetricFamily, scaledFamily, complexityFor } from './family.js';
import type { MetricJob } from './job.js';
import type { MeshFields } from './supplied.js';

/** A cell with no error asks for this share of the cells that the worst one does, and the limits set its size. */
const LEAST_SHARE = 1e-12;

/** The metrics under which every new cell has the same error. Their stretch is that of `shapes`. */
export function indicatorFamily(job: MetricJob, input: MeshFields, shapes: MetricFamily): MetricFamily {
  const { domain, settings, limits, context } = job;
  const { indicator, norm = 'L2', tolerance, elementOrder = 1 } = settings;
  const { power, rate, pointwise } = errorModel(norm, elementOrder);
  const estimates = estimatesOf(input, indicator!),
    largest = estimates.reduce((most, estimate) => Math.max(most, estimate), 0);
  if (largest === 0) {
    context.warn('flat-field', `Indicator ${quote(indicator)} is zero in every cell, so no cell is preferred.`);
  }
  // Cutting a cell into n lowers its error, to the norm's power, by n^decay. Over a norm, the n cells share what is left.
  const decay = (2 * rate) / domain.dim,
    exponent = pointwise ? 1 / decay : 1 / (decay + 1);
  const pieces = pointwise ? undefined : piecesOf(input.parentCell);
  const shares = estimates.map((estimate, cell) =>
    largest === 0 ? 1 : Math.max(LEAST_SHARE, ((estimate / largest) ** power / (pieces?.[cell] ?? 1)) ** exponent),
  );
  const total = pointwise ? 1 : shares.reduce((sum, share) => sum + share),
    factor = tolerance === undefined || largest === 0 ? 1 : (total * (largest / tolerance) ** power) ** (1 / decay);

  const metric = emptyMetric(domain);
  shapes.fill(shapes.levelFor(complexityFor(domain, settings.vertices ?? domain.usedVertices)), metric);
  setDensity(
    domain.dim,
    metric,
    nodalDensity(domain, (cell) => factor * shares[cell]),
  );
  const family = scaledFamily(domain, metric, limits);
  return tolerance === undefined ? family : heldAt(family, 0);
}

/** Their sizes: an estimate of the error in a goal has a sign. */
export function estimatesOf({ fields, cellFields = new Map(), parentCell }: MeshFields, name: string): Float64Array {
  const field = cellFields.get(name);
  if (!field) {
    const known = [...cellFields.keys()].map(quote).join(', ');
    throw new InputError(
      'unknown-field',
      `Option \`indicator\` names ${quote(name)}, which is ${fields.has(name) ? 'a vertex field, ' : ''}not a cell field. ` +
        (known ? `The cell fields are ${known}.` : 'The input has no cell field.'),
    );
  }
  const subject = `Cell field ${quote(name)} (option \`indicator\`)`;
  if (field.width !== 1) throw new InputError('not-a-scalar', `${subject} has ${field.width} components, not one.`);
  const bad = field.values.findIndex((value: number) => !Number.isFinite(value));
  if (bad >= 0) {
    const place = `cell ${parentCell?.[bad] ?? bad} (counting from 0)`;
    throw new InputError('not-finite', `${subject} is ${field.values[bad]} at ${place}.`);
  }
  return field.values.map(Math.abs);
}

/** For each simplex, into how many its cell was split. */
function piecesOf(parentCell?: Int32Array): Int32Array | undefined {
  if (!parentCell) return undefined;
  const counts = new Int32Array(parentCell.reduce((most, parent) => Math.max(most, parent), 0) + 1);
  for (const parent of parentCell) counts[parent]++;
  return parentCell.map((parent) => counts[parent]);
}
