// What a tolerance may spend where the input does not resolve the field. A jump could take any number of vertices, and
// at a kink or a thin front, vertices are far better spent once the next solution has shown where it lies.
import type { Dim } from '../mesh/mesh.js';
import { kinkHeight, type Unresolved } from '../recovery/unresolved.js';
import type { ErrorField } from './error-field.js';
import type { Objective } from './error-model.js';

/** Vertices of the input, with their neighbours. */
export interface UnresolvedZone {
  feature: 'jump' | 'kink';
  marks: Uint8Array;
  /** Whether refining lowers this kind of error there at all. */
  converges: boolean;
  /** About how many vertices the zone may get. */
  allowance: number;
}

/** Enough to resolve, within a few cycles, a front that only looked like a jump. */
const LEAST_ALLOWANCE: Record<Dim, number> = { 2: 1000, 3: 3000 };
/** Where the error converges, a zone may get this many times its vertices, up to so many times the least allowance. */
const GROWTH_PER_CYCLE = 4,
  MOST_GROWTH = 30;

/** The zones of one component that matter to a tolerance on it. */
export function unresolvedZones(
  { opened: { dim }, around: { starts, items }, errorWeight }: Pick<ErrorField, 'opened' | 'around' | 'errorWeight'>,
  { jumps, kinks }: Unresolved,
  kind: Objective,
  limit: number,
): UnresolvedZone[] {
  const zone = (
    feature: 'jump' | 'kink',
    converges: boolean,
    least: number,
    height: (v: number) => number,
  ): UnresolvedZone[] => {
    const marks = new Uint8Array(starts.length - 1);
    for (let v = 0; v < marks.length; v++) {
      if (!((errorWeight?.[v] ?? 1) * height(v) > least)) continue;
      marks[v] = 1;
      for (let at = starts[v]; at < starts[v + 1]; at++) marks[items[at]] = 1;
    }
    const count = marks.reduce((sum, mark) => sum + mark, 0);
    const growth = converges ? Math.min(MOST_GROWTH, (GROWTH_PER_CYCLE * count) / LEAST_ALLOWANCE[dim]) : 0;
    return count > 0 ? [{ feature, marks, converges, allowance: Math.max(1, growth) * LEAST_ALLOWANCE[dim] }] : [];
  };
  return [
    ...(kinks
      ? zone('kink', kind !== 'gradient', kind === 'gradient' ? limit : 0, (v) => kinkHeight(kinks, dim, v))
      : []),
    ...(jumps ? zone('jump', kind === 'L1' || kind === 'L2', kind === 'Linf' ? limit : 0, (v) => jumps[v]) : []),
  ];
}
