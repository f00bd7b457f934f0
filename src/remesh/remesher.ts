import type { Context } from '../runtime/context.js';
import type { MeshArrays } from './mesh-arrays.js';
import { runInParts } from './parts/in-parts.js';
import type { Pass } from './pass.js';
import type { RemeshProblem } from './problem.js';

/** A mesh on its way through the passes. */
export class Remesher {
  arrays: MeshArrays;
  /** What the problem's metric is multiplied by. */
  scale = 1;
  readonly problem: RemeshProblem;
  readonly context: Context;

  constructor(problem: RemeshProblem, arrays: MeshArrays, context: Context) {
    this.problem = problem;
    this.arrays = arrays;
    this.context = context;
  }

  get vertices(): number {
    return this.arrays.classDim.length;
  }

  get outOfTime(): boolean {
    return Date.now() > this.context.deadline;
  }

  fitMetric(scale: number): void {
    this.scale = scale;
    this.run('remesh');
  }

  /** A pass on the error brings its own `problem`, which has the error's rows. */
  run(
    goal: Pass['goal'],
    {
      problem = this.problem,
      aim,
      growth = 1,
    }: Partial<{ problem: RemeshProblem } & Pick<Pass, 'aim' | 'growth'>> = {},
  ): void {
    const { arrays, scale, context } = this;
    context.progress(goal, 0);
    this.arrays = runInParts(problem, arrays, { goal, scale, growth, aim, deadline: context.deadline }, context);
    context.progress(goal, 1);
  }
}
