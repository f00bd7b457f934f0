import { InputError } from '../errors.js';
import { jobArray, rangeCount, rangeOf, type Task, type Team } from '../runtime/tasks.js';
import { MEASURES } from './catalogue.js';
import { Cell } from './cell.js';
import type { ScoringProblem } from './problem.js';

/** Stands for an infinite value, which JSON and most mesh files cannot hold. It still compares as one would. */
export const INFINITE = 1e300;

export const finite = (value: number): number => (value > INFINITE ? INFINITE : value < -INFINITE ? -INFINITE : value);

/**
 * Writes the named measures of a range of cells, and leaves alone the entries of cells that a measure does not apply
 * to. With `keepWorse` a value is written only if it is worse than the one there, which combines several fields.
 */
function evaluateRange(
  problem: ScoringProblem,
  names: string[],
  outputs: Float64Array[],
  keepWorse: boolean,
  from: number,
  to: number,
): void {
  const cell = new Cell(problem);
  const measures = names.map((name) => MEASURES.get(name)!);
  const formulas = measures.map(({ of }) => of);
  const otherFormulas = measures.map(({ cells, of, ofOthers = of }) => (cells === 'all' ? ofOthers : undefined));
  const badness = measures.map(({ better }) => (better === 'lower' ? 1 : -1));
  for (let index = from; index < to; index++) {
    cell.load(index);
    const { isSimplex } = cell;
    for (let m = 0; m < formulas.length; m++) {
      const formula = isSimplex ? formulas[m] : otherFormulas[m];
      if (!formula) continue;
      // Adding zero turns -0 into 0.
      const value = finite(formula(cell)) + 0;
      if (Number.isNaN(value)) throw outOfRange(names[m], index);
      if (!keepWorse || badness[m] * value > badness[m] * outputs[m][index]) outputs[m][index] = value;
    }
  }
}

function outOfRange(name: string, cell: number): InputError {
  return new InputError(
    'number-out-of-range',
    `${name} cannot be computed in cell ${cell} (counting from 0): its coordinates or tensors are too large or too small for double precision. Rescale them.`,
  );
}

/** A measure's values for each cell, with 0 where it does not apply; over several problems, the worst of them. */
export function evaluate(
  problems: ScoringProblem[],
  names: string[],
  team: Team,
  onProgress?: (fraction: number) => void,
): Float64Array[] {
  const count = problems[0].mesh.cells.kinds.length;
  const outputs = names.map(() => jobArray(team, Float64Array, count));
  team.runTasks(measureTask, { problems, names, outputs }, rangeCount(count), onProgress);
  return outputs;
}

export const measureTask: Task<{ problems: ScoringProblem[]; names: string[]; outputs: Float64Array[] }, void> = {
  name: 'measure',
  run({ problems, names, outputs }, job) {
    const range = rangeOf(job, problems[0].mesh.cells.kinds.length);
    problems.forEach((problem, k) => evaluateRange(problem, names, outputs, k > 0, ...range));
  },
};
