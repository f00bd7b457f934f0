// A size that grows faster than cells can follow is lost: edges pass over the fine place without seeing it.
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import type { Domain } from './domain.js';
import { gradate } from './gradation.js';
import { trace } from './intersect.js';

/** A jump is an edge along which the size grows by more than this factor, and by more than this share of its length. */
const JUMP = { factor: 3, slope: 0.7 };
/** Measured with a tiny size at one vertex: at this gradation it always holds, at 2 nearly, and at 3 often not. */
const FOLLOWED_GRADATION = 1.8;

/** Marks the vertices at the fine end of a jump, if there are any. */
export function findJumps(
  { dim, vertices, mesh: { points, cells } }: Domain,
  metric: Float64Array,
): Uint8Array | undefined {
  const width = tensorWidth(dim),
    traces = new Float64Array(vertices).map((_, v) => trace(dim, metric, width * v));
  let marks: Uint8Array | undefined;
  for (let first = 0; first < cells.length; first += dim + 1) {
    let fine = cells[first];
    for (let i = 1; i <= dim; i++) if (traces[cells[first + i]] > traces[fine]) fine = cells[first + i];
    for (let i = 0; i <= dim; i++) {
      const coarse = cells[first + i];
      if (!(traces[fine] > JUMP.factor ** 2 * traces[coarse])) continue;
      // Sizes along the edge, in units of its length.
      const [small, large] = [fine, coarse].map((v) => edgeForm(dim, metric, width * v, points, fine, coarse) ** -0.5);
      if (large > JUMP.factor * small && large - small > JUMP.slope) (marks ??= new Uint8Array(vertices))[fine] = 1;
    }
  }
  return marks;
}

/** Grades a metric in place, from its jumps alone. Returns which vertices changed. */
export function gradeJumps(domain: Domain, metric: Float64Array): Uint8Array | undefined {
  const sources = findJumps(domain, metric);
  return sources && gradate(domain.mesh, metric, FOLLOWED_GRADATION, domain.around, sources);
}
