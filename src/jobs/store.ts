import { access, constants, mkdir, readdir, rename, rm, stat, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { Drafts } from './drafts.js';
import { flush, ignoreMissing, publish, readJson, replaceJson, touch, writeJson } from './durable.js';
import { errorCode, isExhausted, resultLost } from './problem.js';
import { END_SHAPE, readSound, RECORD_SHAPE, RUN_SHAPE } from './records.js';
import type { Job, JobEnd, JobRecord, JobRun, Verdict } from './records.js';

/** Raise this when the files change their meaning. */
const STORE_VERSION = 1;

export const JOB_ID = /^[0-9a-f]{32}$/;

/** About what a small job takes on disk. */
const PROBE = Buffer.alloc(2 ** 16);
/** Enough to hide the latency of a network disk, and far below the limit on open files. */
const READS_AT_A_TIME = 32;

/**
 * Jobs in a directory that many processes may share. No locks are needed: a job appears, ends and goes by one rename
 * each, and the first to end it decides how.
 *
 *     store.json                    the version
 *     drafts/<random>               work in the making, uploads and large answers
 *     jobs/<id>/job.json, request   as accepted; the request goes when the job ends
 *     jobs/<id>/run.json            attempts and progress; touched for as long as the job runs
 *     jobs/<id>/end/end.json, result
 *     jobs/<id>/end                 as a plain file: cancelled while the disk was full
 */
export class JobStore {
  readonly drafts: Drafts;
  readonly #root: string;

  private constructor(root: string) {
    this.#root = root;
    this.drafts = new Drafts(join(root, 'drafts'));
  }

  /** A store on a full disk opens, so that its jobs can be fetched and removed. */
  static async open(root: string): Promise<JobStore> {
    const store = new JobStore(root);
    try {
      const known = await readJson<{ version: number }>(join(root, 'store.json'));
      if (known && known.version !== STORE_VERSION) {
        throw new Error(`it holds a job store of version ${known.version}, and this release reads ${STORE_VERSION}`);
      }
      for (const part of ['jobs', 'drafts']) await mkdir(join(root, part), { recursive: true, mode: 0o770 });
      if (!known) await replaceJson(join(root, 'store.json'), { version: STORE_VERSION });
      await store.#checkAccess();
    } catch (error) {
      throw new InputError('invalid-setting', `ANISOMESH_DATA_DIR ${root} cannot be used: ${(error as Error).message}`);
    }
    return store;
  }

  /** Rejects unless jobs can be stored. Only a write shows a quota. */
  async check(): Promise<void> {
    await this.#checkAccess();
    await this.drafts.withPath((path) => writeFile(path, PROBE));
  }

  requestPath = (id: string): string => this.#path(id, 'request');

  resultPath = (id: string): string => this.#path(id, 'end', 'result');

  /** `draft` holds the file `request`. False if the id is taken. */
  async create(record: JobRecord, draft: string): Promise<boolean> {
    await Promise.all([flush(join(draft, 'request')), writeJson(join(draft, 'job.json'), record)]);
    return publish(draft, this.#path(record.id));
  }

  /** A damaged run.json counts as none. A damaged job.json hides the job, since it no longer has an owner. */
  async read(id: string): Promise<Job | undefined> {
    if (!JOB_ID.test(id)) return undefined;
    // The record is read last, so that a job which is removed meanwhile does not look new.
    const end = await this.#readEnd(id);
    const run = await readSound<JobRun>(this.#path(id, 'run.json'), RUN_SHAPE);
    const record = await readSound<JobRecord>(this.#path(id, 'job.json'), RECORD_SHAPE);
    return record && { ...record, run, end };
  }

  async ids(): Promise<string[]> {
    return (await readdir(join(this.#root, 'jobs'))).filter((name) => JOB_ID.test(name));
  }

  async readAll(): Promise<Job[]> {
    const [ids, jobs] = [await this.ids(), [] as (Job | undefined)[]];
    while (ids.length > 0) jobs.push(...(await Promise.all(ids.splice(-READS_AT_A_TIME).map((id) => this.read(id)))));
    return jobs.filter((job) => job !== undefined);
  }

  async recordRun(id: string, run: JobRun): Promise<void> {
    await replaceJson(this.#path(id, 'run.json'), run).catch(ignoreMissing);
  }

  /** Needs no room on the disk. */
  forgetRun = (id: string): Promise<void> => rm(this.#path(id, 'run.json'), { force: true });

  /** Shows other processes that the attempt is alive. */
  touchRun = (id: string): Promise<void> => touch(this.#path(id, 'run.json')).catch(ignoreMissing);

  /** When the job's directory, or a file in it, last changed. Undefined if it is not there. */
  async changedAt(id: string, file = '.'): Promise<number | undefined> {
    return (await stat(this.#path(id, file)).catch(ignoreMissing))?.mtimeMs;
  }

  /** `draft` holds the file `result`, if there is one. False if the job had ended already, or is gone. */
  async finish(id: string, verdict: Verdict, draft?: string): Promise<boolean> {
    if (!draft) return this.drafts.withDirectory((empty) => this.finish(id, verdict, empty));
    await writeJson(join(draft, 'end.json'), { ...verdict, finishedAt: Date.now() });
    if (!(await publish(draft, this.#path(id, 'end')))) return false;
    await rm(this.requestPath(id), { force: true });
    return true;
  }

  /** As `finish`. On a full disk the request's file takes the name `end`, which needs no room. */
  async cancel(id: string): Promise<boolean> {
    try {
      return await this.finish(id, { state: 'cancelled' });
    } catch (error) {
      if (!isExhausted(error)) throw error;
    }
    try {
      await touch(this.requestPath(id));
      await rename(this.requestPath(id), this.#path(id, 'end'));
      await truncate(this.#path(id, 'end'));
      return true;
    } catch (error) {
      if (errorCode(error) === 'EISDIR' || errorCode(error) === 'ENOENT') return false;
      throw error;
    }
  }

  remove(id: string): Promise<void> {
    return this.drafts.withPath((doomed) => rename(this.#path(id), doomed).catch(ignoreMissing));
  }

  async #readEnd(id: string): Promise<JobEnd | undefined> {
    const status = await stat(this.#path(id, 'end')).catch(ignoreMissing);
    if (!status) return undefined;
    const finishedAt = Math.round(status.mtimeMs);
    if (status.isFile()) return { state: 'cancelled', finishedAt };
    const end = await readSound<JobEnd>(this.#path(id, 'end', 'end.json'), END_SHAPE);
    return end ?? { state: 'failed', error: resultLost().problem, finishedAt };
  }

  async #checkAccess(): Promise<void> {
    for (const part of ['jobs', 'drafts']) await access(join(this.#root, part), constants.W_OK);
  }

  #path(id: string, ...parts: string[]): string {
    return join(this.#root, 'jobs', id, ...parts);
  }
}
