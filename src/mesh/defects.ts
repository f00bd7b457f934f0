import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';

/** Where validation sends what it finds. Messages are built on demand: a broken mesh may have millions of defects. */
export interface DefectSink {
  /** A defect that makes the mesh unusable. Validation goes on if this returns. */
  fault(code: string, message: () => string): void;
  /** Something that validation put right. */
  mended(code: string, count: number, message: string): void;
}

/** Refuses the mesh at its first fault, and warns of what was mended. */
export const refusing = (context: Context): DefectSink => ({
  fault(code, message) {
    throw new InputError(code, message());
  },
  mended: (code, _count, message) => context.warn(code, message),
});

/** A place for messages: the mean of some vertices, to six digits. */
export function placeOf({ dim, points }: { dim: number; points: Float64Array }, vertices: Iterable<number>): string {
  const all = [...vertices];
  const mean = (axis: number): number => all.reduce((sum, v) => sum + points[dim * v + axis], 0) / all.length;
  return `(${Array.from({ length: dim }, (_, axis) => Number(mean(axis).toPrecision(6))).join(', ')})`;
}
