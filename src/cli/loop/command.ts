import { Type } from '@sinclair/typebox';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { optionFromText } from '../../operations/option-text.js';
import { quote } from '../../words.js';
import { collect } from '../flags.js';
import { say } from '../terminal.js';
import { runLoop } from './loop.js';
import { StepError } from './step.js';

const Counts = Type.Array(Type.Integer({ minimum: 1 }), { minItems: 1 });

const HELP = `
Any other flag goes to each adapt, such as --preset cfd or --field u.

In the command, {mesh} is the cycle's mesh file, {restart} the solution that was carried to it (empty in
cycle 0), and {cycle} its number. If the command names an SU2 configuration (.cfg), each cycle gets a copy
with its own file names and restart, and --solution and --history are not needed.

Example:
  anisomesh loop wing.su2 --solver "SU2_CFD flow.cfg" --vertices 4000,4000,8000,8000 --preset cfd`;

interface Flags {
  solver: string;
  vertices: string[];
  directory: string;
  solution?: string;
  history?: string;
  watch?: string[];
}

function watched(text: string): { column: string; tolerance?: number } {
  const [, column, number] = /^(.+?)(?::([^:]*))?$/.exec(text) ?? [];
  const tolerance = number === undefined ? undefined : Number(number);
  if (column !== undefined && (tolerance === undefined || tolerance > 0)) return { column, tolerance };
  throw new InputError(
    'invalid-option',
    `--watch takes a column, or a column and a positive tolerance as in CL:0.001, not ${quote(text)}.`,
  );
}

export function addLoopCommand(program: Command): void {
  const command = program
    .command('loop')
    .description('Solve, adapt and restart, once for each vertex count')
    .argument('<mesh>', 'The first mesh, in the format that the solver reads.')
    .requiredOption('--solver <command>', "The shell command that solves, run in each cycle's folder.")
    .requiredOption('--vertices <list>', 'The vertex count of each adapted mesh.', collect)
    .option(
      '-d, --directory <folder>',
      'Where each cycle gets a folder. A loop that is there already is resumed.',
      'cycles',
    )
    .option('--solution <name>', 'The file that the solver writes its solution to.')
    .option('--history <name>', 'A CSV file that the solver writes, whose last row holds the watched columns.')
    .option(
      '--watch <column[:tolerance]>',
      'A column to print. The loop ends when all with a tolerance have settled.',
      collect,
    )
    .allowUnknownOption()
    .allowExcessArguments()
    .addHelpText('after', HELP);
  command.action(async (mesh: string, { vertices, watch = [], ...flags }: Flags) => {
    if (mesh.startsWith('-')) throw new InputError('usage', `loop takes its mesh first, before ${quote(mesh)}.`);
    const counts = optionFromText('vertices', Counts, vertices) as number[];
    try {
      await runLoop({
        ...flags,
        mesh,
        counts,
        watched: watch.flatMap((text) => text.split(',')).map(watched),
        adaptFlags: command.args.slice(1),
      });
    } catch (error) {
      if (!(error instanceof StepError)) throw error;
      for (const line of `error: ${error.message}`.split('\n')) say(line);
      process.exitCode = error.status;
    }
  });
}
