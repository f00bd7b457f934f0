// Holds a metric's predicted size against the caller's count and the limit on output.
import { LimitError } from '../errors.js';
import type { Context } from '../runtime/context.js';
import { followsSolution } from './settings.js';
import type { MetricJob } from './job.js';

/** How far the predicted count may be from the target, as a share of it and in vertices, and still meet it. */
export const COUNT_SLACK = { share: 0.03, vertices: 2 };

export const isNear = (vertices: number, target: number): boolean =>
  Math.abs(vertices - target) <= COUNT_SLACK.share * target + COUNT_SLACK.vertices;

/** `cells` is a prediction, or the size of a mesh on its way. */
export function refuseIfTooLarge(cells: number, { limits }: Pick<Context, 'limits'>): void {
  if (cells <= limits.maxOutputCells) return;
  const count = cells < 1e15 ? `about ${Math.round(cells)}` : 'more than 10^15';
  throw new LimitError(
    'output-too-large',
    `The metric asks for ${count} cells, and the limit is ${limits.maxOutputCells}. ` +
      'Ask for fewer vertices or a larger tolerance, set `minSize`, or raise the limit.',
  );
}

export function warnOfMissedTarget(job: MetricJob, vertices: number, target: number, constrained: boolean): void {
  const { minSize, minSizes } = job.limits;
  const reason =
    vertices < target
      ? `\`minSize\`${minSizes ? '' : ` ${short(minSize)}`} allows no more`
      : whyNoFewer(job, constrained);
  job.context.warn(
    'vertex-target-unreachable',
    `The target of ${target} vertices cannot be met: the metric gives about ${Math.round(vertices)}, since ${reason}.`,
  );
}

function whyNoFewer({ settings, limits }: MetricJob, constrained: boolean): string {
  const causes = [
    (limits.maxSizes ?? settings.maxSizeField)
      ? 'the local `maxSize`'
      : settings.maxSize !== undefined && `\`maxSize\` ${short(limits.maxSize)}`,
    settings.metric !== undefined && followsSolution(settings) && 'the supplied metric',
    constrained && 'the boundary and the parts that are kept',
    constrained && limits.gradation < Infinity && `\`gradation\` ${limits.gradation} away from them`,
  ].filter((cause) => cause !== false);
  return `fewer are ruled out by ${causes.join(', or by ') || 'the shape of the domain'}`;
}

const short = (value: number): number => Number(value.toPrecision(4));
