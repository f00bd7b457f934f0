import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Warning } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { flush, publish, readJson, replaceJson, writeJson } from './durable.js';
import { errorCode, type Problem } from './problem.js';
import type { Envelope, Progress } from './tasks.js';

/** Raise this when the files change their meaning. */
const STORE_VERSION = 1;

const JOB_ID = /^[0-9a-f]{32}$/;

/** What was asked. Never changes. */
export interface JobRecord {
  id: string;
  /** A digest of the API key, or '' where there are none. */
  owner: string;
  requestId: string;
  createdAt: number;
  envelope: Envelope;
  fingerprint: string;
}

/** The latest attempt. */
export interface JobRun {
  attempts: number;
  /** How many earlier attempts died with their process. */
  deaths: number;
  /** Missing while the job waits for another attempt. */
  startedAt?: number;
  progress?: Progress;
}

export type Verdict =
  { state: 'succeeded'; warnings: Warning[] } | { state: 'failed'; error: Problem } | { state: 'cancelled' };

export interface Job extends JobRecord {
  run?: JobRun;
  end?: Verdict & { finishedAt: number };
}

/**
 * Jobs in a directory that many processes may share. No locks are needed: a job appears, ends and goes by one rename
 * each, and the first to end it decides how.
 *
 *     store.json                    the version
 *     drafts/<random>/              work in the making, and uploads
 *     jobs/<id>/job.json, request   as accepted; the request goes when the job ends
 *     jobs/<id>/run.json            attempts and progress
 *     jobs/<id>/end/end.json, result
 */
export class JobStore {
  readonly #root: string;

  private constructor(root: string) {
    this.#root = root;
  }

  static async open(root: string): Promise<JobStore> {
    const store = new JobStore(root);
    try {
      const known = await readJson<{ version: number }>(join(root, 'store.json'));
      if (known && known.version !== STORE_VERSION) {
        throw new Error(`it holds a job store of version ${known.version}, and this release reads ${STORE_VERSION}`);
      }
      for (const part of ['jobs', 'drafts']) await mkdir(join(root, part), { recursive: true, mode: 0o770 });
      if (!known) await replaceJson(join(root, 'store.json'), { version: STORE_VERSION });
      await store.check();
    } catch (error) {
      throw new InputError('invalid-setting', `ANISOMESH_DATA_DIR ${root} cannot be used: ${(error as Error).message}`);
    }
    return store;
  }

  /** Rejects unless jobs can be stored. */
  async check(): Promise<void> {
    for (const part of ['jobs', 'drafts']) await access(join(this.#root, part), constants.W_OK);
  }

  /** A fresh path for something temporary. What a dead process leaves there is swept in time. */
  draftPath(): string {
    return join(this.#root, 'drafts', randomUUID());
  }

  /** Lends an empty directory, which `create` or `finish` may take over. */
  async withDraft<Value>(use: (draft: string) => Promise<Value>): Promise<Value> {
    const draft = this.draftPath();
    await mkdir(draft);
    return use(draft).finally(() => rm(draft, { recursive: true, force: true }));
  }

  requestPath = (id: string): string => this.#path(id, 'request');

  resultPath = (id: string): string => this.#path(id, 'end', 'result');

  /** `draft` holds the file `request`. False if the id is taken. */
  async create(record: JobRecord, draft: string): Promise<boolean> {
    await Promise.all([flush(join(draft, 'request')), writeJson(join(draft, 'job.json'), record)]);
    return publish(draft, this.#path(record.id));
  }

  async read(id: string): Promise<Job | undefined> {
    if (!JOB_ID.test(id)) return undefined;
    // The record is read last, so that a job which is removed meanwhile does not look new.
    const end = await readJson<Job['end']>(this.#path(id, 'end', 'end.json'));
    const run = await readJson<JobRun>(this.#path(id, 'run.json'));
    const record = await readJson<JobRecord>(this.#path(id, 'job.json'));
    return record && { ...record, run, end };
  }

  async ids(): Promise<string[]> {
    return (await readdir(join(this.#root, 'jobs'))).filter((name) => JOB_ID.test(name));
  }

  async recordRun(id: string, run: JobRun): Promise<void> {
    await replaceJson(this.#path(id, 'run.json'), run).catch(ignoreMissing);
  }

  /** `draft` holds the file `result`, if there is one. False if the job had ended already, or is gone. */
  async finish(id: string, verdict: Verdict, draft?: string): Promise<boolean> {
    if (!draft) return this.withDraft((empty) => this.finish(id, verdict, empty));
    await writeJson(join(draft, 'end.json'), { ...verdict, finishedAt: Date.now() });
    if (!(await publish(draft, this.#path(id, 'end')))) return false;
    await rm(this.requestPath(id), { force: true });
    return true;
  }

  async remove(id: string): Promise<void> {
    const doomed = this.draftPath();
    await rename(this.#path(id), doomed).catch(ignoreMissing);
    await rm(doomed, { recursive: true, force: true });
  }

  async removeDraftsBefore(time: number): Promise<void> {
    for (const name of await readdir(join(this.#root, 'drafts'))) {
      const path = join(this.#root, 'drafts', name);
      const status = await stat(path).catch(ignoreMissing);
      if (status && status.mtimeMs < time) await rm(path, { recursive: true, force: true });
    }
  }

  #path(id: string, ...parts: string[]): string {
    return join(this.#root, 'jobs', id, ...parts);
  }
}

function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
  return undefined;
}
