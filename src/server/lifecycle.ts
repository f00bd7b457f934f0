import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { destination, pino, type Logger } from 'pino';
import { InputError } from '../errors.js';
import type { Config } from '../jobs/config.js';
import { Engine } from '../jobs/engine.js';
import { MEGABYTE } from '../operations/settings.js';
import { Admission } from './admission.js';
import { createApp } from './app.js';
import { createBaseApp } from './base-app.js';
import { statusRoutes } from './routes/status.js';

/** Time for interrupted work to tell its clients and put its jobs back. */
const LAST_WORDS_MS = 2000;

export interface Running {
  /** Where it listens, if it does. */
  url?: string;
  /** Lets running work finish for as long as the drain time and `hurry` allow, and then stops. */
  stop(hurry?: Promise<void>): Promise<void>;
}

/** A reader of the log that falls behind must not hold the service up. */
export const createLog = ({ logLevel }: Config): Logger =>
  pino({ level: logLevel }, destination({ sync: false, maxLength: 16 * MEGABYTE }));

async function stop(engine: Engine, app: FastifyInstance, admission?: Admission, hurry?: Promise<void>): Promise<void> {
  engine.log.info('draining');
  const drained = Promise.all([engine.drain(), admission?.idle()]);
  const patience = sleep(1000 * engine.config.drainSeconds, undefined, { ref: false });
  await Promise.race([drained, patience, hurry ?? patience]);
  engine.interruptJobs();
  admission?.interrupt();
  await Promise.race([drained, sleep(LAST_WORDS_MS, undefined, { ref: false })]);
  await Promise.all([app.close(), engine.close()]);
  engine.log.info('stopped');
}

async function listen(app: FastifyInstance, engine: Engine, port: number): Promise<string> {
  const { host } = engine.config;
  await app.ready();
  return app.listen({ host, port }).catch(async (error: Error) => {
    await engine.close();
    throw new InputError('invalid-setting', `Cannot listen on ${host} port ${port}: ${error.message}`);
  });
}

/** The HTTP service. It runs the jobs too, unless Redis takes them to workers. */
export async function startServer(config: Config, log: Logger): Promise<Running> {
  const engine = await Engine.open(config, log, 'server');
  const admission = new Admission(engine);
  const app = await createApp(engine, admission);
  const url = await listen(app, engine, config.port);
  if (config.apiKeys.length === 0 && !/^(127\.|::1$|localhost$)/.test(config.host)) {
    log.warn('listening beyond loopback with no ANISOMESH_API_KEYS: anyone who can connect can use the service');
  }
  if (!config.redisUrl) engine.runJobs();
  return { url, stop: (hurry) => stop(engine, app, admission, hurry) };
}

/** A process that only runs jobs from Redis. */
export async function startWorker(config: Config, log: Logger): Promise<Running> {
  if (!config.redisUrl) throw new InputError('invalid-setting', 'A worker needs ANISOMESH_REDIS_URL or --redis-url.');
  const engine = await Engine.open(config, log, 'worker');
  const app = createBaseApp(engine);
  statusRoutes(app, engine);
  const url = config.workerPort === undefined ? undefined : await listen(app, engine, config.workerPort);
  engine.runJobs();
  log.info({ workers: config.workers }, 'worker started');
  return { url, stop: (hurry) => stop(engine, app, undefined, hurry) };
}
