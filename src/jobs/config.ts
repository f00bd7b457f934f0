import { availableParallelism, homedir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { Type, type Static, type TNumber } from '@sinclair/typebox';
import { Default } from '@sinclair/typebox/value';
import { InputError } from '../errors.js';
import { ComputeSettings, MEGABYTE, readEnvironment, variableName, type Environment } from '../operations/settings.js';
import { editDistance } from '../words.js';

/** Timers overflow a little above 24 days. */
const seconds = (fallback: number, description: string): TNumber =>
  Type.Number({ exclusiveMinimum: 0, maximum: 1_000_000, default: fallback, description });

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export const ServiceSettings = Type.Object({
  host: Type.String({ default: '127.0.0.1', description: 'The address to listen on.' }),
  port: Type.Integer({
    minimum: 0,
    maximum: 65535,
    default: 8080,
    description: 'The port to listen on; 0 picks a free one. PORT is read too.',
  }),
  workerPort: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: 65535,
      description:
        'Where `anisomesh worker` serves /healthz, /readyz and /metrics. Without it, a worker does not listen.',
    }),
  ),
  apiKeys: Type.Array(Type.String({ pattern: '^[!-+\\--~]+$' }), {
    default: [],
    description:
      'Keys, separated by commas, one of which every /v1 request must carry. Without any, none is asked for.',
  }),
  dataDir: Type.String({
    description: 'The directory of jobs and uploads: by default anisomesh in XDG_STATE_HOME or ~/.local/state.',
  }),
  redisUrl: Type.Optional(
    Type.String({
      pattern: '^rediss?://',
      description: 'The Redis that carries the job queue. Jobs then run in `anisomesh worker` processes only.',
    }),
  ),
  redisPrefix: Type.String({
    pattern: '^[\\w{}.-]+$',
    default: 'anisomesh',
    description: 'Keeps the keys of deployments that share a Redis apart.',
  }),
  workers: Type.Integer({ minimum: 1, maximum: 256, description: 'Computations at a time: by default one a core.' }),
  ...ComputeSettings.properties,
  maxBodyMb: Type.Number({
    exclusiveMinimum: 0,
    maximum: 2047,
    default: 512,
    description: 'The largest request body, in MiB.',
  }),
  maxMemoryMb: Type.Integer({
    minimum: 128,
    description: 'Resident MiB above which work is stopped: by default 80% of the container or machine.',
  }),
  maxQueuedRequests: Type.Integer({
    minimum: 0,
    default: 64,
    description: 'Requests that may be uploading or waiting, beyond those that the workers are running.',
  }),
  maxQueuedJobs: Type.Integer({ minimum: 1, default: 1000, description: 'Jobs that may wait for a worker.' }),
  requestSeconds: seconds(300, 'The time budget of a direct request, and the longest that it waits for a worker.'),
  jobSeconds: seconds(3600, 'The time budget of a job.'),
  graceSeconds: seconds(30, 'How long work may run past either budget before it is stopped.'),
  idleSeconds: seconds(60, 'How long an upload or a download may stand still.'),
  retentionSeconds: Type.Number({
    exclusiveMinimum: 0,
    maximum: 1e9,
    default: 86_400,
    description: 'How long a finished job and its result are kept.',
  }),
  maxAttempts: Type.Integer({
    minimum: 1,
    default: 25,
    description: 'How often a job is started, when its process keeps dying, before it counts as failed.',
  }),
  lockSeconds: seconds(15, 'With Redis, how long a worker may be silent before its job goes to another.'),
  drainSeconds: seconds(25, 'How long running work may go on after SIGTERM.'),
  logLevel: Type.Union(
    LOG_LEVELS.map((level) => Type.Literal(level)),
    { default: 'info', description: 'The least level that is logged.' },
  ),
});
export type Config = Static<typeof ServiceSettings>;

/** A slip such as ANISOMESH_API_KEY would leave the service open without a word. */
function refuseSlips(environment: Environment): void {
  const known = Object.keys(ServiceSettings.properties).map(variableName);
  for (const name of Object.keys(environment)) {
    if (!name.startsWith('ANISOMESH_') || known.includes(name)) continue;
    const meant = known.find((candidate) => editDistance(name, candidate) === 1);
    if (meant && environment[meant] === undefined)
      throw new InputError('unknown-setting', `Unknown setting ${name}. Did you mean ${meant}?`);
  }
}

/** Flags come before the environment, and that before the defaults. */
export function readConfig(environment: Environment, flags: Partial<Config> = {}): Config {
  refuseSlips(environment);
  const memory = Math.min(process.constrainedMemory() || Infinity, totalmem());
  const config = Default(ServiceSettings, {
    dataDir: join(environment.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'anisomesh'),
    workers: availableParallelism(),
    maxMemoryMb: Math.floor((0.8 * memory) / MEGABYTE),
    ...readEnvironment(ServiceSettings, {
      ...environment,
      ANISOMESH_PORT: environment.ANISOMESH_PORT || environment.PORT,
    }),
    ...flags,
  }) as Config;
  return { maxInflatedMb: config.maxBodyMb, ...config, dataDir: resolve(config.dataDir) };
}
