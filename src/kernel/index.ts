// What the caller may ask of the kernel. `Exports` in remesh/kernel/exports.ts lists the same.
import { allocate } from './base/memory';
import { probe } from './host';

export { followCurves } from './constraints/curved';
export { addPeriodicPair } from './constraints/periodic';
export { addMeasure, useErrorObjective } from './error/error-objective';
export { limitCells } from './error/physical-limits';
export * from './exchange/export';
export * from './exchange/import';
export * from './exchange/set-up';
export * from './exchange/survey';
export { enforceTolerance } from './stages/enforce-tolerance';
export { fitMetric } from './stages/fit-metric';
export { minimiseError } from './stages/minimise-error';

export function reserve(bytes: f64): usize {
  return allocate(u64(bytes));
}

export function probeAddress(): usize {
  return changetype<usize>(probe);
}

/** All that is not on the heap lies below this. */
export function heapStart(): usize {
  return __heap_base;
}
