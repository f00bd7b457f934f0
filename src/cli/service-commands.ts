import { Type } from '@sinclair/typebox';
import type { Command } from 'commander';
import { readConfig, ServiceSettings, type Config } from '../jobs/config.js';
import { optionsFromText } from '../operations/option-text.js';
import { addFlags } from './flags.js';

/** Keys are no flag, since other users of a machine can read a command line. */
const ServeFlags = Type.Omit(ServiceSettings, ['apiKeys', 'workerPort']);
const WorkerFlags = Type.Omit(ServiceSettings, [
  'apiKeys',
  'port',
  'maxQueuedRequests',
  'maxQueuedJobs',
  'requestSeconds',
  'idleSeconds',
]);

const ENVIRONMENT_HELP = `
Each flag can be set in the environment instead, as ANISOMESH_MAX_BODY_MB for --max-body-mb.
API keys come from ANISOMESH_API_KEYS only, separated by commas.`;

const signalled = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });

/** The first signal drains; a second one cuts that short. */
async function runUntilSignal(start: 'startServer' | 'startWorker', config: Config): Promise<void> {
  const signal = signalled();
  const lifecycle = await import('../server/lifecycle.js');
  const running = await lifecycle[start](config, lifecycle.createLog(config));
  await signal;
  // Ctrl-C under `npm start` arrives twice at once: from the terminal, and passed on by npm.
  await running.stop(new Promise((resolve) => setTimeout(resolve, 500)).then(signalled));
  // A client of a Redis that is away would keep trying for ever.
  process.exit(0);
}

export function addServiceCommands(program: Command): void {
  const commands = [
    ['serve', 'Run the HTTP service and the viewer', ServeFlags, 'startServer'],
    ['worker', 'Run jobs from the Redis queue', WorkerFlags, 'startWorker'],
  ] as const;
  for (const [name, summary, schema, start] of commands) {
    const command = program.command(name).description(summary).addHelpText('after', ENVIRONMENT_HELP);
    const typed = addFlags(command, schema);
    command.action(() => runUntilSignal(start, readConfig(process.env, optionsFromText(schema, typed()))));
  }
}
