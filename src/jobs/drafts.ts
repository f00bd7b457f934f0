import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoreMissing, touch } from './durable.js';
import { errorCode, storeUnavailable } from './problem.js';

const TOUCH_MS = 2000;
/** Ten missed touches mean that the process is dead. */
export const ABANDONED_MS = 10 * TOUCH_MS;
/** Earlier releases share version 1 of the store, but do not touch their drafts. This marks those that are touched. */
const TOUCHED = 'touched-';

const discard = (path: string): Promise<void> => rm(path, { recursive: true, force: true });

/** Temporary files in the job store. A process keeps touching those that it uses, so that others can sweep the rest. */
export class Drafts {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Lends a path with nothing at it, and afterwards removes whatever is there. */
  async withPath<Value>(use: (path: string) => Promise<Value>): Promise<Value> {
    const path = join(this.#folder, TOUCHED + randomUUID());
    const timer = setInterval(() => void touch(path).catch(() => undefined), TOUCH_MS).unref();
    try {
      return await use(path);
    } catch (error) {
      // A process that was suspended for long finds its draft swept.
      const isSwept = errorCode(error) === 'ENOENT' && (error as NodeJS.ErrnoException).path?.startsWith(path);
      throw isSwept ? storeUnavailable(error) : error;
    } finally {
      clearInterval(timer);
      await discard(path);
    }
  }

  withDirectory<Value>(use: (directory: string) => Promise<Value>): Promise<Value> {
    return this.withPath((path) => mkdir(path).then(() => use(path)));
  }

  /** Removes the drafts of dead processes. `longestMs` is how long a live process of an earlier release keeps one. */
  async sweep(longestMs: number, abandonedMs = ABANDONED_MS): Promise<void> {
    for (const name of await readdir(this.#folder)) {
      const path = join(this.#folder, name);
      const status = await stat(path).catch(ignoreMissing);
      if (status && Date.now() - status.mtimeMs > (name.startsWith(TOUCHED) ? abandonedMs : longestMs))
        await discard(path);
    }
  }

  /** For a process that has the store to itself, before it makes drafts of its own. */
  clear(): Promise<void> {
    return this.sweep(-Infinity, -Infinity);
  }
}
