import type { Config } from './config.js';

/** The part of a limit that each API key can count on, whatever the others do. */
export const shareOf = (limit: number, { apiKeys }: Config): number =>
  Math.max(1, Math.floor(limit / Math.max(1, new Set(apiKeys).size)));

/** Counts places by their owners. One key may take them all, but another still gets its share on top. */
export class Shares {
  readonly #limit: number;
  readonly #share: number;
  readonly #taken = new Map<string, number>();
  #total = 0;

  constructor(limit: number, config: Config) {
    this.#limit = limit;
    this.#share = shareOf(limit, config);
  }

  /** Returns the function that gives the place back, or nothing if there is no place. */
  take(owner: string): (() => void) | undefined {
    if (this.#total >= this.#limit && (this.#taken.get(owner) ?? 0) >= this.#share) return undefined;
    this.#add(owner, 1);
    return () => this.#add(owner, -1);
  }

  #add(owner: string, count: number): void {
    this.#taken.set(owner, (this.#taken.get(owner) ?? 0) + count);
    this.#total += count;
  }
}
