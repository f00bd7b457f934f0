import type { Task } from '../tasks.js';
import type { Draft } from './draft.js';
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
}

const GOALS = { remesh: fitMetric, minimise: minimiseError };

export const passTask: Task<Problem, { draft: Draft; pass: Pass }, Draft> = {
  name: 'pass',
  run: (problem, { draft, pass }) => (Date.now() > pass.deadline ? draft : GOALS[pass.goal](problem, draft, pass)),
};
