/** Runs a job by its id. Resolves to false if it should be tried again, and never rejects. */
export type Consumer = (id: string) => Promise<boolean>;

/** Carries ids only. The store is the truth: a queue that has lost ids is filled from it again. */
export interface JobQueue {
  /** Does nothing if the id is waiting or running already. */
  add(id: string): Promise<void>;
  remove(id: string): Promise<void>;
  waiting(): Promise<number>;
  /** Rejects unless ids can be added. */
  check(): Promise<void>;
  /** Starts to hand out jobs, `concurrency` at a time. */
  consume(consumer: Consumer, concurrency: number): void;
  /** Hands out no more, and resolves once those that were handed out have come back. */
  drain(): Promise<void>;
  close(): Promise<void>;
}

export const RETRY_MS = 1000;

/** The queue of a service on one machine. */
export class LocalQueue implements JobQueue {
  readonly #waiting = new Set<string>();
  readonly #running = new Map<string, Promise<void>>();
  #consumer?: Consumer;
  #concurrency = 0;

  add(id: string): Promise<void> {
    if (!this.#running.has(id)) this.#waiting.add(id);
    this.#handOut();
    return Promise.resolve();
  }

  remove(id: string): Promise<void> {
    this.#waiting.delete(id);
    return Promise.resolve();
  }

  waiting(): Promise<number> {
    return Promise.resolve(this.#waiting.size);
  }

  check(): Promise<void> {
    return Promise.resolve();
  }

  consume(consumer: Consumer, concurrency: number): void {
    this.#consumer = consumer;
    this.#concurrency = concurrency;
    this.#handOut();
  }

  async drain(): Promise<void> {
    this.#consumer = undefined;
    await Promise.all(this.#running.values());
  }

  close(): Promise<void> {
    return this.drain();
  }

  #handOut(): void {
    for (const id of this.#waiting) {
      if (!this.#consumer || this.#running.size >= this.#concurrency) return;
      this.#waiting.delete(id);
      const running = this.#consumer(id).then((done) => {
        this.#running.delete(id);
        if (!done) setTimeout(() => void this.add(id), RETRY_MS).unref();
        this.#handOut();
      });
      this.#running.set(id, running);
    }
  }
}
