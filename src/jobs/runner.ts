import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Config } from './config.js';
import type { Pool } from './pool.js';
import { asServiceError, ServiceError, shuttingDown } from './problem.js';
import type { Job, JobRun, JobStore, Verdict } from './store.js';

/** How often progress is written, and a cancellation by another process looked for. */
const WATCH_MS = 200;

export interface RunnerParts {
  config: Config;
  store: JobStore;
  pool: Pool;
  log: Logger;
  onEnd: (job: Job, state: Verdict['state']) => void;
}

/** Takes stored jobs to their end. Running one twice does no harm, so queues need only deliver at least once. */
export class JobRunner {
  readonly #parts: RunnerParts;
  readonly #active = new Set<AbortController>();
  #interrupted = false;

  constructor(parts: RunnerParts) {
    this.#parts = parts;
  }

  /** Resolves to false if the job should be tried again. */
  async run(id: string): Promise<boolean> {
    const { config, store, log } = this.#parts;
    try {
      const job = await store.read(id);
      if (!job || job.end) return true;
      if (this.#interrupted) return false;
      // An attempt that is put back in good order clears its start.
      const { attempts = 0, deaths = 0, startedAt } = job.run ?? {};
      const run = { attempts, deaths: deaths + (startedAt ? 1 : 0) };
      const detail = `The process that ran the job died ${run.deaths} times.`;
      if (run.deaths < config.maxAttempts) await this.#attempt(job, run);
      else await this.#end(job, { state: 'failed', error: new ServiceError(422, 'too-many-attempts', detail).problem });
      const after = await store.read(id);
      return !after || after.end !== undefined;
    } catch (err) {
      log.error({ err, jobId: id }, 'the job store failed');
      return false;
    }
  }

  /** Stops the running jobs, and leaves them for the next process. */
  interrupt(): void {
    this.#interrupted = true;
    for (const attempt of this.#active) attempt.abort(shuttingDown());
  }

  async #attempt(job: Job, run: JobRun): Promise<void> {
    const { store, log } = this.#parts;
    const attempt = new AbortController();
    this.#active.add(attempt);
    try {
      await store.withDraft((draft) => this.#compute(job, run, attempt, draft));
    } catch (thrown) {
      const { problem, cause } = asServiceError(thrown);
      if (problem.status === 503) {
        log.warn({ jobId: job.id, code: problem.code }, 'job put back');
        await store.recordRun(job.id, { attempts: run.attempts, deaths: run.deaths });
      } else if ((await this.#end(job, { state: 'failed', error: problem })) && cause) {
        log.error({ err: cause, jobId: job.id }, 'job failed unexpectedly');
      }
    } finally {
      this.#active.delete(attempt);
    }
  }

  async #compute(job: Job, run: JobRun, attempt: AbortController, draft: string): Promise<void> {
    const { config, store, pool, log } = this.#parts;
    const task = {
      envelope: job.envelope,
      body: { path: store.requestPath(job.id) },
      resultPath: join(draft, 'result'),
    };
    let watching: Promise<void> | undefined;
    const warnings = await pool
      .run('compute', task, {
        signal: attempt.signal,
        seconds: config.jobSeconds,
        onProgress: (progress) => (run.progress = progress),
        onStart: async () => {
          await store.recordRun(job.id, Object.assign(run, { attempts: run.attempts + 1, startedAt: Date.now() }));
          log.info({ jobId: job.id, reqId: job.requestId, attempt: run.attempts }, 'job started');
          watching = this.#watch(job, run, attempt);
        },
      })
      .finally(() => {
        attempt.abort();
        return watching;
      });
    await this.#end(job, { state: 'succeeded', warnings }, draft);
  }

  async #watch(job: Job, run: JobRun, attempt: AbortController): Promise<void> {
    const { store, log } = this.#parts;
    let written = run.progress;
    while (await sleep(WATCH_MS, true, { signal: attempt.signal }).catch(() => false)) {
      try {
        if (!(await this.#isOpen(job))) return attempt.abort(new ServiceError(409, 'job-cancelled', 'Cancelled.'));
        if (run.progress === written) continue;
        written = run.progress;
        await store.recordRun(job.id, run);
      } catch (err) {
        log.warn({ err, jobId: job.id }, 'progress could not be stored');
      }
    }
  }

  /** An idempotency key gives the same id again once its job is deleted, so the id alone does not tell. */
  async #isOpen({ id, createdAt }: Job): Promise<boolean> {
    const now = await this.#parts.store.read(id);
    return now?.createdAt === createdAt && !now.end;
  }

  async #end(job: Job, verdict: Verdict, draft?: string): Promise<boolean> {
    const first = (await this.#isOpen(job)) && (await this.#parts.store.finish(job.id, verdict, draft));
    if (first) this.#parts.onEnd(job, verdict.state);
    return first;
  }
}
