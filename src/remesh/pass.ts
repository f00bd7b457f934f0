import { ERROR_MODELS } from '../metric/error-model.js';
import type { Draft } from './draft.js';
import { ERROR_CODES, type ErrorAim } from './error/aim.js';
import { exportDraft, importDraft } from './kernel/drafts.js';
import { type Kernel, withKernel } from './kernel/kernel.js';
import type { Problem } from './problem.js';

/** One visit to the whole mesh, or to a part of it. */
export interface Pass {
  goal: keyof typeof GOALS;
  /** The problem's metric is multiplied by this. */
  scale: number;
  /** Where the pass trades vertices: how many it should leave for each that it finds. */
  growth: number;
  /** The `Date.now()` at which to stop. */
  deadline: number;
  /** For the goals that work on the error. */
  aim?: ErrorAim;
}

const GOALS = {
  remesh: ({ call }: Kernel): void => call.fitMetric(),
  minimise({ call, dim }: Kernel, growth: number, aim: ErrorAim): void {
    const { rate, pointwise, ofGradient } = ERROR_MODELS[aim.measures[0].kind];
    call.minimiseError(growth, pointwise ? dim / (ofGradient ? 1 : 2) : 1 / (1 + (2 * rate) / dim));
  },
  tolerance: ({ call }: Kernel, _growth: number, aim: ErrorAim): void => call.enforceTolerance(aim.minSize),
};

export function runPass(problem: Problem, draft: Draft, { goal, scale, growth, deadline, aim }: Pass): Draft {
  if (Date.now() > deadline) return draft;
  return withKernel({ problem, scale, deadline }, (kernel) => {
    importDraft(kernel, draft);
    if (aim) takeAim(kernel, aim);
    GOALS[goal](kernel, growth, aim!);
    return exportDraft(kernel, draft.matches?.length);
  });
}

function takeAim({ call }: Kernel, { measures, given, qualityFloor, conditioning }: ErrorAim): void {
  for (const { kind, limit = 1 } of measures) call.addMeasure(ERROR_CODES[kind], limit);
  if (given) call.limitCells(given.minSize ?? 0, given.maxSize ?? Infinity, given.maxAspect ?? Infinity);
  call.aimAtError(qualityFloor, conditioning);
}
