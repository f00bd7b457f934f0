// For meshes and fields that move, and are remeshed often.
import { Type } from '@sinclair/typebox';
import type { GoalPlan } from '../../adapt/goals.js';
import { InputError } from '../../errors.js';

export const MovingOptions = Type.Partial(
  Type.Object({
    keepGoodCells: Type.Boolean({
      default: false,
      description: 'Remesh only round the cells that do not fit the metric, and leave all others untouched.',
    }),
  }),
);

export function checkMovingOptions(options: Omit<GoalPlan, 'minSize' | 'maxSize'>): void {
  const refuse = (name: keyof typeof options, other: keyof typeof options, reason: string): void => {
    if (!options[name] || !options[other]) return;
    throw new InputError('conflicting-options', `Give option \`${name}\` or \`${other}\`, not both: ${reason}.`);
  };
  refuse('keepGoodCells', 'minimiseError', 'the error stage moves good cells too');
  refuse('velocity', 'minimiseError', 'the error stage sees only the present error');
  for (const tolerance of ['tolerance', 'gradientTolerance'] as const)
    refuse('keepGoodCells', tolerance, 'a cell may fit the metric and still miss the tolerance');
}
