import { CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { allowForcedCollection } from '../runtime/garbage.js';
import { createProgram } from './program.js';
import { say } from './terminal.js';

const BAD_INPUT = 2;
const OTHER_FAILURE = 1;

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof InputError) {
    say(`error: ${error.message} [${error.code}]`);
    return BAD_INPUT;
  }
  // An error of the system, such as a full disk, explains itself. Anything else is a bug, and its trace is wanted.
  if (error instanceof Error && 'syscall' in error) say(`error: ${error.message}`);
  else console.error(error);
  return OTHER_FAILURE;
}

allowForcedCollection();
createProgram(process.argv[2])
  .then((program) => program.parseAsync())
  .catch((error: unknown) => (process.exitCode = explain(error)));
