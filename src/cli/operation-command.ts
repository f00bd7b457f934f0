import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { createContext } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { OUTPUT_FORMATS } from '../formats/index.js';
import { freeAfter, HARMLESS_BYTES } from '../runtime/garbage.js';
import type { Operation } from '../operations/operation.js';
import { hurryOptimiser, restoreOptimiser } from '../runtime/optimiser.js';
import { optionsFromText, type OptionTexts } from '../operations/option-text.js';
import { fieldFileOptions, fileRoles, readParts } from '../operations/parts.js';
import { optionsOf, planRun } from '../operations/run.js';
import { ComputeSettings, contextSettings, readEnvironment } from '../operations/settings.js';
import { quote } from '../words.js';
import { closingLines } from './closing-lines.js';
import { addFlags, addOptionFlags, collect } from './flags.js';
import { EXAMPLES } from './help.js';
import { partsOf } from './inputs.js';
import { Outputs, summary, type OutputFlags } from './outputs.js';
import { TABLES } from './tables.js';
import { isTerminal, printResult, progressBar, say } from './terminal.js';

interface Invocation {
  /** The files of each role. */
  paths: Record<string, string[]>;
  options: OptionTexts;
  settings: OptionTexts;
  flags: OutputFlags & { quiet?: boolean };
}

function run(operation: Operation, { paths, options, settings, flags }: Invocation): void {
  const chosen = { ...readEnvironment(ComputeSettings, process.env), ...optionsFromText(ComputeSettings, settings) };
  const context = createContext({
    ...contextSettings({ threads: availableParallelism(), ...chosen }),
    onProgress: flags.quiet ? undefined : progressBar(),
  });
  let bytesRead = 0;
  const parts = partsOf(operation, paths, options, context, (bytes) => (bytesRead += bytes));
  const outputs = new Outputs(operation, flags, parts.files);
  const done: string[] = [];
  if (operation.name === 'adapt') hurryOptimiser();
  try {
    const compute = planRun(operation, readParts(operation, parts, context), context);
    freeAfter(bytesRead - HARMLESS_BYTES);
    const result = compute();
    // The working arrays of the computation would otherwise lie under the text of the output.
    freeAfter(8 * result.on.cells.nodes.byteLength - HARMLESS_BYTES);
    const isForPerson = isTerminal('stdout') && [flags.output, flags.format, flags.report].every((flag) => !flag);
    const table = isForPerson ? TABLES[operation.name]?.(result) : undefined;
    if (table) return printResult([Buffer.from(`${table.join('\n')}\n`)]);
    const written = outputs.write(result, context);
    if (flags.quiet) return;
    const isWatched = isTerminal('stderr');
    if (written.length > 0) done.push(summary(result, written));
    if (written.length > 0 || isWatched) done.push(...closingLines(result, isWatched || flags.report !== undefined));
  } finally {
    restoreOptimiser();
    for (const { code, message } of context.warnings) say(`warning: ${message} [${code}]`);
  }
  done.forEach(say);
}

export function addOperationCommand(program: Command, operation: Operation): void {
  const summaryLine = operation.summary.replace(/\.$/, '');
  const examples = (EXAMPLES[operation.name] ?? []).map((words) => `  anisomesh ${operation.name} ${words}`);
  const command = program
    .command(operation.name)
    .summary(summaryLine)
    .description([`${summaryLine}. For example:`, '', ...examples].join('\n'))
    .argument('<mesh>', 'A mesh file in any format, a request as JSON, or - for standard input.')
    .allowExcessArguments()
    .optionsGroup('Files:')
    .option('--solution <file>', 'Fields on the mesh. May be repeated.', collect);
  for (const [role, { description }] of Object.entries(operation.extraMeshes ?? {})) {
    command.option(`--${role} <file>`, description, (path: string) => [path]);
  }
  command
    .option('-o, --output <file>', 'Where the result goes, in the format of its extension. Default: standard output.')
    .option('--format <name>', `The format, whatever the extension: ${OUTPUT_FORMATS.join(', ')}.`)
    .option('--report <file>', 'Also write the details and warnings of the result, as JSON.')
    .option('--overwrite', 'Let a result take the place of an input file.');
  const options = addOptionFlags(command, optionsOf(operation), fieldFileOptions(operation));
  const settings = addFlags(command.optionsGroup('Running:'), ComputeSettings);
  command.option('-q, --quiet', 'Show no progress and no summary. Warnings are still shown.');
  command.helpOption('-h, --help', 'Show this help.');

  command.action((mesh: string, flags: Invocation['flags'] & Record<string, string[] | undefined>) => {
    if (command.args.length > 1) {
      const advice = "Give fields with --solution, and the result's name with -o.";
      throw new InputError(
        'usage',
        `${operation.name} takes one mesh, but ${quote(command.args[1])} follows it. ${advice}`,
      );
    }
    const paths = Object.fromEntries(fileRoles(operation).map((role) => [role, flags[role] ?? []]));
    run(operation, { paths: { ...paths, mesh: [mesh] }, options: options(), settings: settings(), flags });
  });
}
