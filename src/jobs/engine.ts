import type { Logger } from 'pino';
import type { Config } from './config.js';
import { MemoryGuard } from './memory-guard.js';
import { Metrics } from './metrics.js';
import { Pool } from './pool.js';
import { shuttingDown } from './problem.js';
import { LocalQueue, type JobQueue } from './queue.js';
import type { Job, Verdict } from './records.js';
import { JobRunner } from './runner.js';
import { JobStore } from './store.js';
import { expiryOf, Sweeper } from './sweeper.js';

type Role = 'server' | 'worker';

/** What a process needs to do work: the threads, the job store and the queue. The API and the workers each have one. */
export class Engine {
  readonly config: Config;
  readonly log: Logger;
  readonly store: JobStore;
  readonly queue: JobQueue;
  readonly metrics = new Metrics(this);
  readonly compute: Pool;
  /** Reads new jobs and writes results, which must not wait behind long computations. */
  readonly codec: Pool;
  draining = false;
  readonly #guard: MemoryGuard;
  readonly #runner: JobRunner;
  readonly #sweeper: Sweeper;

  private constructor(config: Config, log: Logger, role: Role, store: JobStore, queue: JobQueue) {
    this.config = config;
    this.log = log;
    this.store = store;
    this.queue = queue;
    const guard = (this.#guard = new MemoryGuard(config.maxMemoryMb));
    this.compute = new Pool({ config, guard, log, size: config.workers, warm: Math.min(config.workers, 2) });
    this.codec = new Pool({ config, guard, log, size: Math.ceil(config.workers / 2), warm: 0 });
    this.#runner = new JobRunner({ config, store, pool: this.compute, log, onEnd: this.noteEnd });
    this.#sweeper = new Sweeper({ config, store, queue, log, removesJobs: role === 'server' });
  }

  static async open(config: Config, log: Logger, role: Role): Promise<Engine> {
    const store = await JobStore.open(config.dataDir);
    const redis = config.redisUrl ? new (await import('./redis-queue.js')).RedisQueue(config, log) : undefined;
    const engine = new Engine(config, log, role, store, redis ?? new LocalQueue());
    await redis?.watch(() => void engine.#sweeper.sweep(true));
    await engine.#sweeper.start();
    return engine;
  }

  runJobs(): void {
    this.queue.consume((id) => this.#runner.run(id), this.config.workers);
  }

  /** Rejects, with the reason, unless new work can be taken. */
  async checkReady(): Promise<void> {
    if (this.draining) throw shuttingDown();
    await Promise.all([this.store.check(), this.queue.check()]);
  }

  expiryOf(job: Job): number {
    return expiryOf(job, this.config);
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
    this.#sweeper.stop();
    this.#guard.close();
    await Promise.all([this.compute.close(), this.codec.close(), this.queue.close()]);
  }
}
