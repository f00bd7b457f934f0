import { ERROR_MODELS } from '../metric/error-model.js';
import { ERROR_CODES, type ErrorAim } from './error/aim.js';
import { exportPiece, importPart } from './kernel/exchange.js';
import { type Kernel, withKernel } from './kernel/kernel.js';
import type { MeshPart, Piece } from './parts/part.js';
import type { RemeshProblem } from './problem.js';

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

/** `layers` is the depth of the band that is to be left round the part's seams. */
export function runPass(problem: RemeshProblem, part: MeshPart, pass: Pass, layers: number, shared: boolean): Piece {
  const { goal, scale, growth, deadline, aim } = pass;
  return withKernel({ problem, scale, deadline }, (kernel) => {
    importPart(kernel, part);
    if (Date.now() <= deadline) {
      if (aim) setErrorObjective(kernel, aim);
      GOALS[goal](kernel, growth, aim!);
    }
    return exportPiece(kernel, part, layers, shared);
  });
}

function setErrorObjective({ call }: Kernel, { measures, given, qualityFloor, conditioning }: ErrorAim): void {
  for (const { kind, limit = 1 } of measures) call.addMeasure(ERROR_CODES[kind], limit);
  if (given) call.limitCells(given.minSize ?? 0, given.maxSize ?? Infinity, given.maxAspect ?? Infinity, given.inRows);
  call.useErrorObjective(qualityFloor, conditioning);
}
