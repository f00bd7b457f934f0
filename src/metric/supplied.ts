// The metrics that need no solution: the caller's own, one size, or the sizes that the mesh has.
import { tensorWidth } from '../math/symmetric.js';
import type { Field, Fields } from '../mesh/mesh.js';
import { forJobs } from '../runtime/tasks.js';
import { quote } from '../words.js';
import type { Domain } from './domain.js';
import { emptyMetric, uniformFamily } from './family.js';
import { impliedMetric } from './implied.js';
import { intersect, intersectAll } from './intersect.js';
import { NO_LIMITS } from './limits.js';
import { positiveTensors, resolveMetric } from './named-fields.js';
import type { MetricSettings } from './settings.js';

/** The fields of a mesh of simplices. */
export interface MeshFields {
  fields: Fields;
  cellFields?: Fields;
  /** The user's cell of each simplex, where cells were split. */
  parentCell?: Int32Array;
}

/** Nodal. It may be a field's own array. */
export function suppliedMetric(
  domain: Domain,
  { fields, cellFields }: MeshFields,
  { metric, size, keepSizes }: MetricSettings,
): Float64Array | undefined {
  if (keepSizes) return impliedMetric(domain);
  if (size !== undefined) return uniformMetric(domain, size);
  if (metric === undefined) return undefined;
  const [first, ...others] = [metric].flat().map((name) => {
    const cellField = fields.has(name) ? undefined : cellFields?.get(name);
    return cellField ? finestOfCells(domain, cellField, name) : resolveMetric(domain.dim, fields, name);
  });
  const result = others.length > 0 ? first.slice() : first;
  for (const other of others) intersectAll(domain.dim, result, other);
  return forJobs(domain.team, result);
}

function uniformMetric(domain: Domain, size: number): Float64Array {
  const metric = emptyMetric(domain);
  uniformFamily(domain, NO_LIMITS).fill(-2 * Math.log(size), metric);
  return metric;
}

/** Each vertex takes the intersection of its cells' metrics. A mean would lose a small size that one cell asks for. */
function finestOfCells({ dim, vertices, mesh: { cells } }: Domain, field: Field, name: string): Float64Array {
  const subject = `Cell field ${quote(name)} (option \`metric\`)`,
    tensors = positiveTensors(dim, field, subject, (size) => 1 / (size * size), 'cell');
  const width = tensorWidth(dim),
    metric = new Float64Array(width * vertices),
    seen = new Uint8Array(vertices);
  // A vertex of no cell keeps the first cell's tensor, which is at least definite.
  for (let k = 0; k < metric.length; k++) metric[k] = tensors[k % width];
  cells.forEach((v, at) => {
    const from = width * Math.floor(at / (dim + 1));
    if (seen[v]) intersect(dim, metric, width * v, tensors, from);
    else metric.set(tensors.subarray(from, from + width), width * v);
    seen[v] = 1;
  });
  return metric;
}
