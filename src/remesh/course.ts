import type { Context } from '../context.js';
import type { Draft } from './draft.js';
import { runInParts } from './parts/in-parts.js';
import type { Pass } from './pass.js';
import type { Problem } from './problem.js';

/** A draft, and the metric that it is held against. */
export type Scaled = Pick<Course, 'problem' | 'draft' | 'scale'>;

/** A mesh on its way through the passes. */
export class Course {
  draft: Draft;
  /** What the problem's metric is multiplied by. */
  scale = 1;
  readonly problem: Problem;
  readonly context: Context;

  constructor(problem: Problem, draft: Draft, context: Context) {
    this.problem = problem;
    this.draft = draft;
    this.context = context;
  }

  get vertices(): number {
    return this.draft.rank.length;
  }

  get outOfTime(): boolean {
    return Date.now() > this.context.deadline;
  }

  fitMetric(scale: number): void {
    this.scale = scale;
    this.run('remesh');
  }

  run(
    goal: Pass['goal'],
    { error, aim, growth = 1 }: Pick<Problem, 'error'> & Partial<Pick<Pass, 'aim' | 'growth'>> = {},
  ): void {
    const { draft, scale, context } = this;
    context.progress(goal, 0);
    this.draft = runInParts(
      { ...this.problem, error },
      draft,
      { goal, scale, growth, aim, deadline: context.deadline },
      context,
    );
    context.progress(goal, 1);
  }
}
