// One mesh for a span of time: the intersection of the metrics of all its instants (Alauzet, Frey, George and Mohammadi,
// 2007). Those of later instants are the present one, carried by the velocity.
import { InputError } from '../errors.js';
import { Eigen, tensorWidth } from '../math/symmetric.js';
import type { Field } from '../mesh/mesh.js';
import { quote } from '../words.js';
import { complexity } from './count.js';
import type { Domain } from './domain.js';
import { complexityFor, emptyMetric, heldAt, type MetricFamily } from './family.js';
import { exceeds, intersect, trace } from './intersect.js';
import { applyLimits } from './limits.js';
import { Path } from './path.js';
import type { MetricJob } from './job.js';

/**
 * A path refines whole input cells, so coarse ones would waste the count. For the next cycle's sake, the way beyond
 * `lookAhead` gets this many cells for each such span.
 */
const CELLS_PER_SPAN = 8;
/** A path takes at most about so many steps for the sake of accuracy, besides one for each cell that it crosses. */
const MAX_STEPS = 500;
/** Ends a path that circles a vertex without getting on. */
const MAX_IDLE_STEPS = 100;
/** Diffusion stops a real front from sharpening without end. The trace of its metric may grow by this factor. */
const MOST_SHARPENING = 4;
/** Cells that miss a pointwise tolerance later cannot be found now, so it must hold for edges of the longest length, √2. */
const POINTWISE_MARGIN = 2;
/** A metric that passes another by less than these factors does not change it, and does not count as finer. */
const SLACK = { tighten: 1.1, outdone: 1.001 };

/** The family whose metrics also resolve, until `lookAhead`, what those of `family` resolve now. */
export function lookingAhead(job: MetricJob, family: MetricFamily, field: Field, target?: number): MetricFamily {
  const { domain, settings, limits } = job,
    { dim } = domain;
  const velocity = velocityOf(job, field),
    span = settings.lookAhead!;
  const now = emptyMetric(domain);
  family.fill(target === undefined ? 0 : family.levelFor(complexityFor(domain, target)), now);
  const { until, beyond } = sweep(domain, new Path(domain.mesh, velocity, settings.periodicPairs ?? []), now, span);

  const eigen = new Eigen(dim),
    width = tensorWidth(dim),
    coarse = new Float64Array(width);
  const swept: MetricFamily = {
    levelFor: (wanted) => (2 / dim) * Math.log(wanted / complexity(domain, until)),
    fill(level, metric) {
      const scale = Math.exp(level);
      for (let k = 0; k < metric.length; k++) metric[k] = scale * until[k];
      for (let v = 0; v < domain.vertices; v++) {
        if (!exceeds(dim, beyond, width * v, 1 / SLACK.tighten, until, width * v)) continue;
        const finest = (CELLS_PER_SPAN / (span * Math.hypot(...velocity.subarray(dim * v, dim * (v + 1))))) ** 2;
        eigen.decompose(beyond, width * v);
        for (let k = 0; k < dim; k++) eigen.values[k] = Math.min(scale * eigen.values[k], finest);
        eigen.compose(coarse, 0);
        intersect(dim, metric, width * v, coarse, 0);
      }
      applyLimits(dim, metric, limits);
    },
  };
  if (target !== undefined) return swept;
  const isPointwise = settings.gradientTolerance ?? (settings.norm === 'Linf' && settings.tolerance);
  return heldAt(swept, isPointwise ? Math.log(POINTWISE_MARGIN) : 0);
}

function velocityOf({ domain: { dim, vertices }, settings }: MetricJob, { width, values }: Field): Float64Array {
  const subject = `Field ${quote(settings.velocity)} (option \`velocity\`)`;
  // VTK gives a vector three components in a plane too.
  if (width !== dim && width !== 3) {
    throw new InputError('not-a-vector', `${subject} has ${width} components, but a vector in ${dim}D has ${dim}.`);
  }
  const velocity = Float64Array.from(
    { length: dim * vertices },
    (_, k) => values[width * Math.floor(k / dim) + (k % dim)],
  );
  const bad = velocity.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return velocity;
  throw new InputError(
    'not-finite',
    `${subject} is ${velocity[bad]} at vertex ${Math.floor(bad / dim)} (counting from 0).`,
  );
}

/** Carries each vertex's metric along its path, and tightens the cells that it crosses: in this span, and in the next. */
function sweep(
  { dim, vertices, mesh: { cells } }: Domain,
  path: Path,
  now: Float64Array,
  span: number,
): { until: Float64Array; beyond: Float64Array } {
  const width = tensorWidth(dim),
    { tensor } = path;
  const [until, beyond] = [now.slice(), now.slice()];
  for (let v = 0; v < vertices; v++) {
    if (!path.start(v, now)) continue;
    const sharpest = MOST_SHARPENING * trace(dim, tensor, 0);
    for (let time = 0, idle = 0; time < 2 * span && idle < MAX_IDLE_STEPS;) {
      const metric = time < span ? until : beyond,
        factor = Math.min(1, sharpest / trace(dim, tensor, 0));
      let goesOn = false;
      for (let i = 0; i <= dim; i++) {
        const corner = cells[(dim + 1) * path.cell + i],
          at = width * corner;
        goesOn ||= corner === v;
        if (!exceeds(dim, tensor, 0, factor / SLACK.outdone, now, at)) continue;
        goesOn = true;
        if (exceeds(dim, tensor, 0, factor / SLACK.tighten, metric, at)) intersect(dim, metric, at, tensor, 0, factor);
      }
      // The paths from this cell's own vertices go further, and ask for no less.
      if (!goesOn) break;
      const duration = path.advance(2 * span, span / MAX_STEPS);
      idle = time + duration > time * (1 + 1e-9) ? 0 : idle + 1;
      time += duration;
    }
  }
  return { until, beyond };
}
