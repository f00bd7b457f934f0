import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Config } from './config.js';
import type { Pool } from './pool.js';
import { asServiceError, ServiceError, shuttingDown } from './problem.js';
import type { Job, JobHistory, JobRun, Verdict } from './records.js';
import type { JobStore } from './store.js';

/** How often progress is written, and a cancellation by another process looked for. */
const WATCH_MS = 200;
/** One death is most often a restart. After two, a job runs alone, so that it takes no other work with it. */
const DEATHS_BEFORE_ISOLATION = 2;

export interface RunnerParts {
  config: Config;
  store: JobStore;
  pool: Pool;
  log: Logger;
  onEnd: (job: Job, state: Verdict['state']) => void;
}

interface Attempt {
  job: Job;
  run: JobRun;
  control: AbortController;
}

/** The job is no longer this attempt's, which must leave the store alone. */
const RELEASED = new ServiceError(409, 'job-released', 'The job has ended, or another process runs it.');

/** An attempt that is put back in good order clears its start, so one that still has it died with its process. */
function historyOf({ run }: Job): Required<JobHistory> {
  const { attempts = 0, deaths = 0, sharedDeaths = 0, startedAt, hasNeighbours } = run ?? {};
  if (!startedAt) return { attempts, deaths, sharedDeaths };
  if (hasNeighbours) return { attempts, deaths, sharedDeaths: sharedDeaths + 1 };
  return { attempts, deaths: deaths + 1, sharedDeaths };
}

/** Takes stored jobs to their end. Queues need only deliver at least once. */
export class JobRunner {
  readonly #parts: RunnerParts;
  readonly #attempts = new Set<Attempt>();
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
      if ((await this.#runsElsewhere(job)) || this.#interrupted) return false;
      const run = historyOf(job);
      const detail = `The process that ran the job died ${run.deaths + run.sharedDeaths} times.`;
      if (run.deaths < config.maxAttempts) await this.#attempt({ job, run, control: new AbortController() });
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
    for (const { control } of this.#attempts) control.abort(shuttingDown());
  }

  /** A Redis that has restarted hands out live jobs again, so only the store can tell. */
  async #runsElsewhere({ id, run }: Job): Promise<boolean> {
    const { config, store } = this.#parts;
    if (!config.redisUrl || !run?.startedAt) return false;
    return Date.now() - ((await store.changedAt(id, 'run.json')) ?? 0) < 1000 * config.lockSeconds;
  }

  async #attempt(attempt: Attempt): Promise<void> {
    const { store, log } = this.#parts;
    const jobId = attempt.job.id;
    this.#attempts.add(attempt);
    try {
      await store.drafts.withDirectory((draft) => this.#compute(attempt, draft));
    } catch (thrown) {
      if (thrown === RELEASED) return;
      const { problem, cause } = asServiceError(thrown);
      if (problem.status === 503) return await this.#putBack(attempt, problem.code);
      const failed = await this.#end(attempt.job, { state: 'failed', error: problem }).catch((error: unknown) =>
        this.#putBack(attempt, asServiceError(error).problem.code),
      );
      if (failed && cause) log.error({ err: cause, jobId }, 'job failed unexpectedly');
    } finally {
      this.#attempts.delete(attempt);
    }
  }

  /** Where the disk has no room for the history, losing it is better than to have the attempt taken for a death. */
  async #putBack({ job, run }: Attempt, code: string): Promise<void> {
    const { store, log } = this.#parts;
    log.warn({ jobId: job.id, code }, 'job put back');
    if (!run.startedAt) return;
    const { attempts, deaths, sharedDeaths } = run;
    await store.recordRun(job.id, { attempts, deaths, sharedDeaths }).catch(() => store.forgetRun(job.id));
  }

  async #compute(attempt: Attempt, draft: string): Promise<void> {
    const { config, store, pool } = this.#parts;
    const { job, run, control } = attempt;
    const task = {
      envelope: job.envelope,
      body: { path: store.requestPath(job.id) },
      resultPath: join(draft, 'result'),
    };
    let watching: Promise<void> | undefined;
    const warnings = await pool
      .run('compute', task, {
        signal: control.signal,
        seconds: config.jobSeconds,
        alone: run.deaths + (run.sharedDeaths ?? 0) >= DEATHS_BEFORE_ISOLATION,
        onProgress: (progress) => (run.progress = progress),
        onStart: async () => {
          await this.#start(attempt);
          watching = this.#watch(attempt);
        },
      })
      .finally(() => {
        control.abort();
        return watching;
      });
    await this.#end(job, { state: 'succeeded', warnings }, draft);
  }

  async #start(attempt: Attempt): Promise<void> {
    const { store, log } = this.#parts;
    const { job, run, control } = attempt;
    // The wait for a thread may have been long.
    const now = await this.#readOpen(job);
    if (!now || (await this.#runsElsewhere(now))) throw RELEASED;
    const start = { attempts: run.attempts + 1, startedAt: Date.now(), attemptId: randomUUID() };
    await store.recordRun(job.id, { ...run, ...start });
    Object.assign(run, start);
    const running = [...this.#attempts].filter((each) => each.run.startedAt && !each.control.signal.aborted);
    for (const each of running.length > 1 ? running : []) {
      if (each.run.hasNeighbours || each.control.signal.aborted) continue;
      await store.recordRun(each.job.id, Object.assign(each.run, { hasNeighbours: true }));
    }
    control.signal.throwIfAborted();
    log.info({ jobId: job.id, reqId: job.requestId, attempt: run.attempts }, 'job started');
  }

  async #watch({ job, run, control }: Attempt): Promise<void> {
    const { store, log } = this.#parts;
    let written = run.progress;
    while (await sleep(WATCH_MS, true, { signal: control.signal }).catch(() => false)) {
      try {
        const now = await this.#readOpen(job);
        if (!now || (now.run?.attemptId ?? run.attemptId) !== run.attemptId) return control.abort(RELEASED);
        await store.touchRun(job.id);
        if (now.run && run.progress === written) continue;
        written = run.progress;
        await store.recordRun(job.id, run);
      } catch (err) {
        log.warn({ err, jobId: job.id }, 'progress could not be stored');
      }
    }
  }

  /** An idempotency key gives the same id again once its job is deleted, so the id alone does not tell. */
  async #readOpen({ id, createdAt }: Job): Promise<Job | undefined> {
    const now = await this.#parts.store.read(id);
    return now?.createdAt === createdAt && !now.end ? now : undefined;
  }

  async #end(job: Job, verdict: Verdict, draft?: string): Promise<boolean> {
    if (!(await this.#readOpen(job)) || !(await this.#parts.store.finish(job.id, verdict, draft))) return false;
    this.#parts.onEnd(job, verdict.state);
    return true;
  }
}
