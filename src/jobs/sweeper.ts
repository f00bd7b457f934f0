import type { Logger } from 'pino';
import type { Config } from './config.js';
import { ABANDONED_MS } from './drafts.js';
import type { JobQueue } from './queue.js';
import type { Job } from './records.js';
import type { JobStore } from './store.js';

const SWEEP_SECONDS = 60;
/** No live process keeps a draft this much longer than its longest time limit. */
const DRAFT_SLACK_SECONDS = 3600;

/** A result is kept for as long as the server that accepted its job was set to, whatever this one is. */
export function expiryOf({ end, retentionSeconds }: Job, config: Config): number {
  const promised = end?.state === 'succeeded' ? retentionSeconds : undefined;
  return (end?.finishedAt ?? Infinity) + 1000 * (promised ?? config.retentionSeconds);
}

export interface SweeperParts {
  config: Config;
  store: JobStore;
  queue: JobQueue;
  log: Logger;
  /** Only servers remove jobs, as it is they that tell clients when a job expires. */
  removesJobs: boolean;
}

/** Keeps the store tidy, and the queue in step with it. */
export class Sweeper {
  readonly #parts: SweeperParts;
  #timers: NodeJS.Timeout[] = [];

  constructor(parts: SweeperParts) {
    this.#parts = parts;
  }

  async start(): Promise<void> {
    const { config, store } = this.#parts;
    const isShared = Boolean(config.redisUrl);
    if (!isShared) {
      await store.drafts.clear().catch(this.#report);
      await this.sweep(true);
    }
    const period = Math.max(1, Math.min(SWEEP_SECONDS, config.retentionSeconds));
    const longest = config.jobSeconds + 3 * config.requestSeconds + config.graceSeconds + DRAFT_SLACK_SECONDS;
    this.#timers = [
      setInterval(() => void this.sweep(isShared), 1000 * period).unref(),
      setInterval(() => void store.drafts.sweep(1000 * longest).catch(this.#report), ABANDONED_MS / 2).unref(),
    ];
  }

  stop(): void {
    for (const timer of this.#timers) clearInterval(timer);
  }

  /** Removes what has expired, and with `requeue` makes sure that every open job is in the queue. */
  async sweep(requeue: boolean): Promise<void> {
    const { store, queue, log } = this.#parts;
    try {
      const open: Job[] = [];
      for (const id of await store.ids()) {
        const job = await this.#visit(id).catch((err: unknown) => log.error({ err, jobId: id }, 'job unreadable'));
        if (job && !job.end && requeue) open.push(job);
      }
      for (const { id } of open.sort((a, b) => a.createdAt - b.createdAt)) await queue.add(id);
    } catch (error) {
      this.#report(error);
    }
  }

  /** A job whose record is damaged stays for the retention time too, for an operator to look at. */
  async #visit(id: string): Promise<Job | undefined> {
    const { config, store, log, removesJobs } = this.#parts;
    const job = await store.read(id);
    const damagedAt = job ? undefined : await store.changedAt(id);
    if (damagedAt) log.warn({ jobId: id }, 'job.json is damaged');
    const expiry = job ? expiryOf(job, config) : (damagedAt ?? Infinity) + 1000 * config.retentionSeconds;
    if (removesJobs && expiry < Date.now()) await store.remove(id);
    return job;
  }

  readonly #report = (err: unknown): void => this.#parts.log.warn({ err }, 'the job store could not be swept');
}
