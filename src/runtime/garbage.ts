import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import type * as Vm from 'node:vm';

/** Below this a collection costs more than it frees. */
const WORTHWHILE_BYTES = 2 ** 24;

/** Within one computation, this much garbage is not worth the time. */
export const HARMLESS_BYTES = 2 ** 27;

let allowed = false;
let collect: (() => void) | undefined;

/** For the CLI and the service, on each of their threads. The library never calls it: the process is its caller's. */
export function allowForcedCollection(): void {
  allowed = true;
}

export const mayForceCollection = (): boolean => allowed;

/**
 * Frees what a large step has left behind, where that is allowed. The collector sees typed arrays as small objects, and
 * would let the bytes of an input file lie under the peak of the computation. Returns whether it collected.
 */
export function freeAfter(bytes: number): boolean {
  if (!allowed || bytes < WORTHWHILE_BYTES) return false;
  if (!collect) {
    const load = createRequire(import.meta.url);
    const { setFlagsFromString } = load('node:v8') as typeof V8;
    setFlagsFromString('--expose-gc');
    collect = (load('node:vm') as typeof Vm).runInNewContext('globalThis.gc') as typeof collect;
    // Threads that start later can use their saved bytecode only under the usual flags.
    setFlagsFromString('--no-expose-gc');
  }
  // Flags belong to the process, so another thread may have switched this one off too soon.
  collect?.();
  return true;
}
