import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Engine } from './engine.js';
import type { RunOptions } from './pool.js';
import { errorCode, jobNotFound, ServiceError } from './problem.js';
import type { Job, JobRecord } from './store.js';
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
  #arriving = 0;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  async find(id: string, owner: string): Promise<Job> {
    const job = await this.#engine.store.read(id);
    if (job?.owner !== owner || this.#engine.expiryOf(job) < Date.now()) throw jobNotFound();
    return job;
  }

  /** Nothing is kept of a submission that fails, so it can be sent again under the same key. */
  async submit(submission: Submission, run: RunOptions): Promise<{ job: Job; replayed: boolean }> {
    const { config, store, queue } = this.#engine;
    const id = jobId(submission);
    const known = await store.read(id);
    if (known && this.#engine.expiryOf(known) < Date.now()) await store.remove(id);
    else if (known) return this.#accept(id, submission, run);
    if ((await queue.waiting()) + this.#arriving >= config.maxQueuedJobs) {
      throw new ServiceError(
        429,
        'queue-full',
        `${config.maxQueuedJobs} jobs are waiting already. Send it again later.`,
      );
    }
    this.#arriving++;
    return this.#accept(id, submission, run).finally(() => this.#arriving--);
  }

  /** Cancels an open job and gives it back; removes one that has ended. */
  async cancelOrRemove(job: Job): Promise<Job | undefined> {
    const { store, queue, noteEnd } = this.#engine;
    if (job.end) return store.remove(job.id).then(() => undefined);
    if (await store.finish(job.id, { state: 'cancelled' })) noteEnd(job, 'cancelled');
    // This only frees its place: a worker that is handed an ended job skips it.
    await queue.remove(job.id).catch(() => undefined);
    return this.find(job.id, job.owner);
  }

  async result({ id, end }: Job, wanted: Omit<TaskInput<'deliver'>, 'resultPath'>, run: RunOptions): Promise<Reply> {
    if (!end) throw new ServiceError(409, 'job-not-finished', 'The job has not finished yet.');
    if (end.state === 'cancelled') throw new ServiceError(409, 'job-cancelled', 'The job was cancelled.');
    if (end.state === 'failed') throw ServiceError.from(end.error);
    const { codec, store } = this.#engine;
    return codec.run('deliver', { resultPath: store.resultPath(id), ...wanted }, run).catch((error: unknown) => {
      throw errorCode(error) === 'ENOENT' ? jobNotFound() : error;
    });
  }

  #accept(id: string, submission: Submission, run: RunOptions): Promise<{ job: Job; replayed: boolean }> {
    const { store, codec, queue } = this.#engine;
    const { owner, requestId, envelope } = submission;
    return store.withDraft(async (draft) => {
      const path = join(draft, 'request');
      await submission.save(path);
      const fingerprint = await codec.run('check', { envelope, body: { path } }, run);
      const record = { id, owner, requestId, envelope, fingerprint, createdAt: Date.now() };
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
