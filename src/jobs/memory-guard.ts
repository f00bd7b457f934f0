import { MEGABYTE } from '../operations/settings.js';
import { ServiceError } from './problem.js';

const POLL_MS = 50;
/** A stopped thread takes a moment to give its memory back. */
const SETTLE_MS = 1000;

export const outOfMemory = (limitMb: number): ServiceError =>
  new ServiceError(413, 'memory-limit', `The request needs more memory than the limit of ${limitMb} MiB.`);

/**
 * Stops work when the process grows past its limit. Typed arrays lie outside the heap, so no limit on a thread covers
 * them. The newest task goes first, with leave to try again; one that passes the limit alone is refused for good.
 */
export class MemoryGuard {
  readonly #limitMb: number;
  readonly #tasks = new Set<AbortController>();
  readonly #timer: NodeJS.Timeout;
  #quietUntil = 0;

  constructor(limitMb: number, resident: () => number = () => process.memoryUsage.rss()) {
    this.#limitMb = limitMb;
    this.#timer = setInterval(() => {
      if (this.#tasks.size > 0 && Date.now() >= this.#quietUntil && resident() > limitMb * MEGABYTE) this.#shed();
    }, POLL_MS).unref();
  }

  /** Returns the function that ends the watch. */
  watch(task: AbortController): () => void {
    this.#tasks.add(task);
    return () => this.#tasks.delete(task);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #shed(): void {
    const [newest, other] = [...this.#tasks].reverse();
    const busy = new ServiceError(503, 'memory-busy', 'The service is short of memory. Send the request again.');
    this.#tasks.delete(newest);
    newest.abort(other ? busy : outOfMemory(this.#limitMb));
    this.#quietUntil = Date.now() + SETTLE_MS;
  }
}
