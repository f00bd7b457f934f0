import { MEGABYTE } from '../operations/settings.js';
import { ServiceError } from './problem.js';

const POLL_MS = 50;
/** A stopped thread takes a moment to give its memory back. */
const SETTLE_MS = 1000;
/** A lone task is to blame only if the process has grown by this share of the limit since it began. */
const BLAME_SHARE = 0.1;

export const outOfMemory = (limitMb: number): ServiceError =>
  new ServiceError(413, 'memory-limit', `The request needs more memory than the limit of ${limitMb} MiB allows.`);

/**
 * Stops work when the process grows past its limit. Typed arrays lie outside the heap, so no limit on a thread covers
 * them. The newest task goes first, with leave to try again; one that passes the limit alone is refused for good.
 */
export class MemoryGuard {
  readonly #limitMb: number;
  readonly #residentMb: () => number;
  /** With the size of the process when each began. */
  readonly #tasks = new Map<AbortController, number>();
  readonly #timer: NodeJS.Timeout;
  #quietUntil = 0;

  constructor(limitMb: number, residentMb = (): number => process.memoryUsage.rss() / MEGABYTE) {
    this.#limitMb = limitMb;
    this.#residentMb = residentMb;
    this.#timer = setInterval(() => this.#check(), POLL_MS).unref();
  }

  /** Returns the function that ends the watch. */
  watch(task: AbortController): () => void {
    this.#tasks.set(task, this.#residentMb());
    return () => this.#tasks.delete(task);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #check(): void {
    if (this.#tasks.size === 0 || Date.now() < this.#quietUntil) return;
    const size = this.#residentMb();
    const [[newest, sizeBefore], other] = [...this.#tasks].reverse();
    if (size <= this.#limitMb || (!other && size - sizeBefore < BLAME_SHARE * this.#limitMb)) return;
    const busy = new ServiceError(503, 'memory-busy', 'The service is short of memory. Send the request again.');
    this.#tasks.delete(newest);
    newest.abort(other ? busy : outOfMemory(this.#limitMb));
    this.#quietUntil = Date.now() + SETTLE_MS;
  }
}
