import { Command } from 'commander';
import { loadOperation, loadOperations, OPERATION_NAMES } from '../operations/table.js';
import { packageVersion } from '../package.js';
import { addOperationCommand } from './operation-command.js';

const EXAMPLES = `
Examples:
  anisomesh adapt in.mesh --metric metric.sol -o out.mesh
  anisomesh adapt in.mesh --solution u.sol --norm L2 --vertices 10000 -o out.mesh
  anisomesh convert in.msh -o out.vtu
  anisomesh serve --port 8080

Exit status: 0 done, 2 bad input or usage, 1 anything else.`;

/** `first` is the first argument. If it names an operation, nothing else is loaded. */
export async function createProgram(first = ''): Promise<Command> {
  const program = new Command('anisomesh').exitOverride();
  if (OPERATION_NAMES.includes(first)) {
    addOperationCommand(program, await loadOperation(first));
    return program;
  }
  program
    .description('Anisotropic adaptive remeshing of triangles and tetrahedra')
    .version(packageVersion())
    .addHelpText('after', EXAMPLES);
  for (const operation of await loadOperations()) addOperationCommand(program, operation);
  (await import('./loop/command.js')).addLoopCommand(program);
  (await import('./service-commands.js')).addServiceCommands(program);
  return program;
}
