import type { Logger } from 'pino';
import type { Config } from './config.js';
import { MemoryGuard } from './memory-guard.js';
import { Metrics } from './metrics.js';
import { Pool } from './pool.js';
import { shuttingDown } from './problem.js';
import { LocalQueue, type JobQueue } from './queue.js';
import { JobRunner } from './runner.js';
import { JobStore, type Job, type Verdict } from './store.js';

const SWEEP_SECONDS = 60;
/** No live process keeps a draft this much longer than its longest time limit. */
const DRAFT_SLACK_SECONDS = 3600;

/** What a process needs to do work: the threads, the job store and the queue. The API and the workers each have one. */
export class Engine {
  readonly config: Config;
  readonly log: Logger;
  readonly store: JobStore;
  readonly metrics = new Metrics(this);
  readonly compute: Pool;
  /** Reads new jobs and writes results, which must not wait behind long computations. */
  readonly codec: Pool;
  queue: JobQueue = new LocalQueue();
  draining = false;
  readonly #guard: MemoryGuard;
  readonly #runner: JobRunner;
  #sweeper?: NodeJS.Timeout;

  private constructor(config: Config, log: Logger, store: JobStore) {
    this.config = config;
    this.log = log;
    this.store = store;
    const guard = (this.#guard = new MemoryGuard(config.maxMemoryMb));
    this.compute = new Pool({ config, guard, log, size: config.workers, warm: Math.min(config.workers, 2) });
    this.codec = new Pool({ config, guard, log, size: Math.ceil(config.workers / 2), warm: 0 });
    this.#runner = new JobRunner({ config, store, pool: this.compute, log, onEnd: this.noteEnd });
  }

  static async open(config: Config, log: Logger): Promise<Engine> {
    const engine = new Engine(config, log, await JobStore.open(config.dataDir));
    if (config.redisUrl) {
      const { RedisQueue } = await import('./redis-queue.js');
      const queue = new RedisQueue(config, log, () => void engine.#sweep(true));
      engine.queue = queue;
      await queue.connected();
    } else await engine.#sweep(true);
    const period = Math.max(1, Math.min(SWEEP_SECONDS, config.retentionSeconds));
    engine.#sweeper = setInterval(() => void engine.#sweep(Boolean(config.redisUrl)), 1000 * period).unref();
    return engine;
  }

  runJobs(): void {
    this.queue.consume((id) => this.#runner.run(id), this.config.workers);
  }

  /** Rejects, with the reason, unless new work can be taken. */
  async checkReady(): Promise<void> {
    if (this.draining) throw shuttingDown();
    await Promise.all([this.store.check(), this.queue.waiting()]);
  }

  expiryOf({ end }: Job): number {
    return (end?.finishedAt ?? Infinity) + 1000 * this.config.retentionSeconds;
  }

  readonly noteEnd = ({ id, requestId, envelope, createdAt }: Job, state: Verdict['state']): void => {
    this.metrics.jobSeconds.observe({ operation: envelope.operation, state }, (Date.now() - createdAt) / 1000);
    this.log.info({ jobId: id, reqId: requestId, state }, 'job ended');
  };

  /** Takes no new work, and resolves when the running jobs have ended or been put back. */
  drain(): Promise<void> {
    this.draining = true;
    return this.queue.drain();
  }

  interruptJobs(): void {
    this.#runner.interrupt();
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    this.#guard.close();
    await Promise.all([this.compute.close(), this.codec.close(), this.queue.close()]);
  }

  /** Removes what has expired, and with `requeue` makes sure that every open job is in the queue. */
  async #sweep(requeue: boolean): Promise<void> {
    const { config, store, log } = this;
    try {
      const open: Job[] = [];
      for (const id of await store.ids()) {
        const job = await store.read(id).catch((err: unknown) => log.error({ err, jobId: id }, 'job unreadable'));
        if (job && this.expiryOf(job) < Date.now()) await store.remove(id);
        else if (job && !job.end && requeue) open.push(job);
      }
      const longest = config.jobSeconds + 3 * config.requestSeconds + config.graceSeconds + DRAFT_SLACK_SECONDS;
      await store.removeDraftsBefore(Date.now() - 1000 * longest);
      for (const { id } of open.sort((a, b) => a.createdAt - b.createdAt)) await this.queue.add(id);
    } catch (err) {
      log.warn({ err }, 'the job store could not be swept');
    }
  }
}
