import type * as V8 from 'node:v8';
import { createRequire } from 'node:module';

const HURRIED = ['--no-turbo-loop-peeling', '--no-parallel-scavenge', '--max-inlined-bytecode-size-cumulative=300'];
const USUAL = ['--turbo-loop-peeling', '--parallel-scavenge', '--max-inlined-bytecode-size-cumulative=920'];

let hurried = false;

function setFlags(flags: string[]): void {
  for (const flag of flags) (createRequire(import.meta.url)('node:v8') as typeof V8).setFlagsFromString(flag);
}

/** A small `adapt` in a new process waits much for V8's optimiser. This saves a tenth on Node 20, where it was measured. */
export function hurryOptimiser(): void {
  hurried = process.versions.node.startsWith('20.');
  if (hurried) setFlags(HURRIED);
}

/** Saved bytecode, Node's own too, is accepted only under the usual flags. Without it a thread is slow to start. */
export function restoreOptimiser(): void {
  if (hurried) setFlags(USUAL);
  hurried = false;
}
