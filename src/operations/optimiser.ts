import { setFlagsFromString } from 'node:v8';

const HURRIED = ['--no-turbo-loop-peeling', '--no-parallel-scavenge', '--max-inlined-bytecode-size-cumulative=300'];
const USUAL = ['--turbo-loop-peeling', '--parallel-scavenge', '--max-inlined-bytecode-size-cumulative=920'];

let hurried = false;

/** A small `adapt` in a new process waits much for V8's optimiser. This saves a tenth on Node 20, where it was measured. */
export function hurryOptimiser(): void {
  hurried = process.versions.node.startsWith('20.');
  if (hurried) for (const flag of HURRIED) setFlagsFromString(flag);
}

/** Saved bytecode, Node's own too, is accepted only under the usual flags. Without it a thread is slow to start. */
export function restoreOptimiser(): void {
  if (hurried) for (const flag of USUAL) setFlagsFromString(flag);
  hurried = false;
}
