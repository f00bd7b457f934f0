import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Engine } from './engine.js';
import type { RunOptions } from './pool.js';
import { errorCode, jobNotFound, resultLost, ServiceError } from './problem.js';
import { stateOf, type Job, type JobRecord } from './records.js';
import { shareOf } from './shares.js';
import type { Reply, TaskInput } from './tasks.js';

export interface Submission extends Pick<JobRecord, 'owner' | 'requestId' | 'envelope'> {
  idempotencyKey?: string;
  /** Writes the request's body to a file. */
  save(path: string): Promise<void>;
}

/** What a client can do with its jobs. Another owner's job looks like none at all. */
export class JobDesk {
  readonly #engine: Engine;
  /** Submissions that have a place in the queue, but are not in it yet. */
  readonly #arriving = new Set<Submission>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  async find(id: string, owner: string): Promise<Job> {
    const job = await this.#engine.store.read(id);
    if (job?.owner !== owner || this.#engine.expiryOf(job) < Date.now()) throw jobNotFound();
    return job;
  }

  async list(owner: string): Promise<Job[]> {
    const jobs = await this.#engine.store.readAll();
    return jobs.filter((job) => job.owner === owner && this.#engine.expiryOf(job) >= Date.now());
  }

  /** Nothing is kept of a submission that fails, so it can be sent again under the same key. */
  async submit(submission: Submission, run: RunOptions): Promise<{ job: Job; replayed: boolean }> {
    const { store, queue } = this.#engine;
    const id = jobId(submission);
    const [isTaken, known] = [await store.changedAt(id), await store.read(id)];
    if (known && this.#engine.expiryOf(known) >= Date.now()) return this.#accept(id, submission, run);
    if (isTaken) await store.remove(id);
    await queue.check();
    await this.#takePlace(submission);
    return this.#accept(id, submission, run).finally(() => this.#arriving.delete(submission));
  }

  /** Cancels an open job and gives it back; removes one that has ended. */
  async cancelOrRemove(job: Job): Promise<Job | undefined> {
    const { store, queue, noteEnd } = this.#engine;
    if (job.end) return store.remove(job.id).then(() => undefined);
    if (await store.cancel(job.id)) noteEnd(job, 'cancelled');
    // This only frees its place: a worker that is handed an ended job skips it.
    await queue.remove(job.id).catch(() => undefined);
    return this.find(job.id, job.owner);
  }

  async result({ id, end }: Job, wanted: Omit<TaskInput<'deliver'>, 'resultPath'>, run: RunOptions): Promise<Reply> {
    if (!end) throw new ServiceError(409, 'job-not-finished', 'The job has not finished yet.');
    if (end.state === 'cancelled') throw new ServiceError(409, 'job-cancelled', 'The job was cancelled.');
    if (end.state === 'failed') throw ServiceError.from(end.error);
    const { codec, store } = this.#engine;
    return codec.run('deliver', { resultPath: store.resultPath(id), ...wanted }, run).catch(async (error: unknown) => {
      if (errorCode(error) !== 'ENOENT') throw error;
      throw (await store.read(id))?.end ? resultLost() : jobNotFound();
    });
  }

  /** A queue that others have filled still takes a key's share. */
  async #takePlace(submission: Submission): Promise<void> {
    const { config, queue } = this.#engine;
    const { owner } = submission;
    const share = shareOf(config.maxQueuedJobs, config);
    if ((await queue.waiting()) + this.#arriving.size >= config.maxQueuedJobs) {
      const waiting =
        config.apiKeys.length > 1 ? (await this.list(owner)).filter((job) => stateOf(job) === 'queued').length : share;
      if (waiting + [...this.#arriving].filter((each) => each.owner === owner).length >= share) {
        const detail = `${config.maxQueuedJobs} jobs are waiting already. Send it again later.`;
        throw new ServiceError(429, 'queue-full', detail);
      }
    }
    this.#arriving.add(submission);
  }

  #accept(id: string, submission: Submission, run: RunOptions): Promise<{ job: Job; replayed: boolean }> {
    const { config, store, codec, queue } = this.#engine;
    const { owner, requestId, envelope } = submission;
    return store.drafts.withDirectory(async (draft) => {
      const path = join(draft, 'request');
      await submission.save(path);
      const fingerprint = await codec.run('check', { envelope, body: { path } }, run);
      const { retentionSeconds } = config;
      const record = { id, owner, requestId, envelope, fingerprint, createdAt: Date.now(), retentionSeconds };
      const replayed = !(await store.create(record, draft));
      const job: Job = replayed ? await this.find(id, owner) : record;
      if (job.fingerprint !== fingerprint) {
        throw new ServiceError(422, 'idempotency-key-reused', 'This Idempotency-Key belongs to a different request.');
      }
      // The job is accepted once it is stored. If the queue is away now, a sweep adds it later.
      if (!job.end) await queue.add(id).catch(() => undefined);
      return { job, replayed };
    });
  }
}

/** With a key, the id follows from it, so that the store's one rename settles a race between retries. */
function jobId({ owner, idempotencyKey }: Submission): string {
  if (idempotencyKey === undefined) return randomBytes(16).toString('hex');
  return createHash('sha256').update(`${owner}\n${idempotencyKey}`).digest('hex').slice(0, 32);
}
