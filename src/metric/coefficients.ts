// What the error is measured with, beside the fields: the diffusion tensor and the weights, on the opened mesh.
import { tensorWidth } from '../math/symmetric.js';
import { type Axis, radiiAbout } from '../mesh/axisymmetric.js';
import type { RecoveryGraph } from '../recovery/derivatives.js';
import { acrossBorders, fieldByRegion, type RegionField, withCopies } from '../recovery/regions.js';
import type { CurvedField } from './curved-field.js';
import type { ErrorWeighting } from './error-field.js';
import { nodalWeights } from './error-weight.js';
import type { MetricJob } from './job.js';
import { resolveDiffusion } from './named-fields.js';

/** On a border between regions each side has its own tensor, since a mean of two materials describes neither. */
export function diffusionByRegion({ domain, fields, settings }: MetricJob, graph: RecoveryGraph): Float64Array {
  const { diffusion = 1 } = settings,
    { dim } = domain,
    { opened } = graph;
  const nodal = resolveDiffusion(dim, fields, diffusion, domain.vertices);
  if (opened.copied.length === 0) return nodal;
  if (typeof diffusion !== 'string') return withCopies(opened, nodal, tensorWidth(dim));
  const field: RegionField = fields.get(diffusion)!;
  const tensors = resolveDiffusion(dim, new Map([[diffusion, fieldByRegion(opened, field)]]), diffusion, 0);
  return field.byRegion ? tensors : takenFromInside(tensors, graph);
}

/** A nodal field has one value on a border, which may be either side's. So each side takes the mean just inside it. */
function takenFromInside(tensors: Float64Array, { opened, around: { starts, items } }: RecoveryGraph): Float64Array {
  const width = tensorWidth(opened.dim),
    across = acrossBorders(opened);
  across.forEach((other, v) => {
    if (other === v) return;
    const inner = items.subarray(starts[v], starts[v + 1]).filter((w) => across[w] === w);
    for (let k = 0; k < width && inner.length > 0; k++)
      tensors[width * v + k] = inner.reduce((sum, w) => sum + tensors[width * w + k], 0) / inner.length;
  });
  return tensors;
}

/** The error does not count where none of the fields has data. */
export function errorWeighting(job: MetricJob, graph: RecoveryGraph, fields: CurvedField[]): ErrorWeighting {
  const { errorWeight: name, axisymmetric } = job.settings;
  const given = name === undefined ? undefined : nodalWeights(job, graph, name);
  const withData = fields.every(({ hasData }) => hasData)
    ? fields[0].hasData!.map((_, v) => Math.max(...fields.map(({ hasData }) => hasData![v])) * (given?.[v] ?? 1))
    : undefined;
  return { errorWeight: withData ?? given, circumference: axisymmetric && circumferences(axisymmetric, graph) };
}

/** Of the radii round a vertex. On the axis the radius is 0, but the cells there do have a volume. */
const LEAST_RADIUS = 0.1;

function circumferences(axis: Axis, { opened, around: { starts, items } }: RecoveryGraph): Float64Array {
  const radii = radiiAbout(axis, opened);
  return radii.map((radius, v) => {
    for (let at = starts[v]; at < starts[v + 1]; at++) radius = Math.max(radius, LEAST_RADIUS * radii[items[at]]);
    return 2 * Math.PI * radius;
  });
}
