// Keeps a periodic field periodic.
import type { PeriodicPair } from '../geometry/periodic.js';
import { connectedPieces } from '../mesh/adjacency.js';
import type { Field } from '../mesh/mesh.js';
import { componentRanges } from './bounds.js';

/** Two sides that match. Each list holds a vertex of one side, its partner on the other, and so on. */
export interface PeriodicSides {
  sourcePairs: Int32Array;
  targetPairs: Int32Array;
  /** Whether one side is turned against the other, so that vectors differ between partners. */
  rotated: boolean;
}

export const vertexPairs = ({ facets, image }: PeriodicPair): Int32Array =>
  Int32Array.from([...new Set(facets)].flatMap((v) => [v, image[v]]));

export function periodicSides(source: PeriodicPair, targetPairs: Int32Array): PeriodicSides {
  const dim = Math.sqrt(source.rotation.length);
  const rotated = source.rotation.some((entry, k) => entry !== +(k % (dim + 1) === 0));
  return { sourcePairs: vertexPairs(source), targetPairs, rotated };
}

/** Partners count as equal within this share of the field's range, which a solver's tolerance may leave. */
const EQUAL = 1e-6;

/** The partner that speaks for each vertex, for a field that is periodic across some of the sides. */
export class Partners {
  private readonly sides: PeriodicSides[];
  private readonly vertices: number;
  private readonly known = new Map<string, Int32Array>();

  constructor(sides: PeriodicSides[], vertices: number) {
    this.sides = sides;
    this.vertices = vertices;
  }

  /**
   * Each vertex's first partner among those at which the field is equal, or undefined if there are none. Where partners
   * are related in another way, by a turn or a constant jump, linear interpolation keeps that: these are marked `fixed`.
   */
  find(field: Field, fixed: Uint8Array): Int32Array | undefined {
    const { width } = field;
    const equal = this.sides.map(({ sourcePairs, targetPairs, rotated }) => {
      const jumps = jumpsAcross(field, sourcePairs);
      if (jumps.every((jump) => jump === 0)) return true;
      if (rotated || jumps.some((jump) => jump !== undefined))
        for (const v of targetPairs) fixed.fill(1, width * v, width * (v + 1));
      return false;
    });
    if (!equal.includes(true)) return undefined;
    const key = equal.join();
    if (!this.known.has(key)) this.known.set(key, this.firstPartners(this.sides.filter((_, k) => equal[k])));
    return this.known.get(key);
  }

  private firstPartners(sides: PeriodicSides[]): Int32Array {
    const pairs = Int32Array.from(sides.flatMap(({ targetPairs }) => [...targetPairs]));
    const { ofVertex } = connectedPieces(pairs, 2, this.vertices),
      firsts: number[] = [];
    return ofVertex.map((piece, v) => (piece < 0 ? v : (firsts[piece] ??= v)));
  }
}

/** For each component, the difference between partners if all have the same. */
function jumpsAcross(field: Field, pairs: Int32Array): (number | undefined)[] {
  const { width, values } = field,
    { low, high } = componentRanges(field);
  return Array.from(low, (_, k) => {
    const tolerance = EQUAL * (high[k] - low[k]);
    const jumpAt = (at: number): number => values[width * pairs[at + 1] + k] - values[width * pairs[at] + k];
    const jump = Math.abs(jumpAt(0)) <= tolerance ? 0 : jumpAt(0);
    for (let at = 2; at < pairs.length; at += 2) if (Math.abs(jumpAt(at) - jump) > tolerance) return undefined;
    return jump;
  });
}

/** Gives partners the same values: those of the first, or of one that is fixed. */
export function equalise(values: Float64Array, firstPartner: Int32Array, fixed?: Uint8Array): void {
  const width = values.length / firstPartner.length;
  const forPartners = (visit: (at: number, first: number) => void): void =>
    firstPartner.forEach((first, v) => {
      for (let k = 0; k < width && first !== v; k++) visit(width * v + k, width * first + k);
    });
  forPartners((at, first) => {
    if (fixed?.[at] && !fixed[first]) [values[first], fixed[first]] = [values[at], 1];
  });
  forPartners((at, first) => {
    values[at] = values[first];
    if (fixed) fixed[at] = fixed[first];
  });
}
