import type { MessagePort } from 'node:worker_threads';
import type { NumberArray } from '../math/arrays.js';
import type { PackedError } from './thread-error.js';

export interface ThreadData {
  port: MessagePort;
  mayForceCollection: boolean;
}

/** Slots of `Batch.counters`. */
export const NEXT_JOB = 0;
export const ANSWERED = 1;

export interface Batch {
  id: number;
  task: string;
  input: unknown;
  jobs: number;
  /** In shared memory: threads take jobs by counting up NEXT_JOB. */
  counters: Int32Array;
  /** What to tell `freeAfter` at the end, and after each job if they are `heavy`. */
  garbage: number;
  heavy: boolean;
}

export type Answer = { id: number; job: number } & ({ result: unknown } | { error: PackedError });

/** A copy of plain data with each typed array replaced. */
export function mapArrays(value: unknown, replace: (array: NumberArray) => unknown): unknown {
  if (ArrayBuffer.isView(value)) return replace(value as NumberArray);
  if (Array.isArray(value)) return value.map((item) => mapArrays(item, replace));
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapArrays(item, replace)]));
}
