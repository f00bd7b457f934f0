interface Waiter {
  count: number;
  enter: () => void;
}

/** Hands out a fixed number of slots, in the order in which callers came. */
export class Slots {
  #free: number;
  readonly #waiting = new Set<Waiter>();

  constructor(count: number) {
    this.#free = count;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  /** Rejects with the signal's reason if that fires first. Each success must be followed by one `release`. */
  async take(count: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(waiter);
        reject(signal.reason as Error);
        this.#handOut();
      };
      const enter = (): void => {
        signal.removeEventListener('abort', leave);
        resolve();
      };
      const waiter = { count, enter };
      signal.addEventListener('abort', leave, { once: true });
      this.#waiting.add(waiter);
      this.#handOut();
    });
  }

  release(count: number): void {
    this.#free += count;
    this.#handOut();
  }

  #handOut(): void {
    for (const waiter of this.#waiting) {
      if (waiter.count > this.#free) return;
      this.#free -= waiter.count;
      this.#waiting.delete(waiter);
      waiter.enter();
    }
  }
}
