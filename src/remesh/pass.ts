import type { Draft } from './draft.js';
import { enforceTolerance } from './error/enforce.js';
import type { ErrorAim } from './error/error-objective.js';
import { minimiseError } from './error/minimise.js';
import { fitMetric } from './fit-metric.js';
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

const GOALS = { remesh: fitMetric, minimise: minimiseError, tolerance: enforceTolerance };

export const runPass = (problem: Problem, draft: Draft, pass: Pass): Draft =>
  Date.now() > pass.deadline ? draft : GOALS[pass.goal](problem, draft, pass);
