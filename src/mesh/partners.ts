/** For each vertex on a periodic side: the vertices that are its copies, itself included. */
export type Partners = Map<number, Set<number>>;

/** Each list has a vertex, its copy, and so on. */
export function partnersOf(matches: Int32Array[] = []): Partners {
  const partners: Partners = new Map();
  for (const pairs of matches) {
    for (let k = 0; k < pairs.length; k += 2) {
      const all = new Set([pairs[k], pairs[k + 1]].flatMap((v) => [...(partners.get(v) ?? [v])]));
      for (const v of all) partners.set(v, all);
    }
  }
  return partners;
}

/** The lowest number among a vertex's copies. */
export const firstPartner = (partners: Partners, v: number): number => Math.min(v, ...(partners.get(v) ?? []));

/** A direction in line with nothing in a regular grid. */
const SKEW = [1, Math.SQRT2, Math.PI];

/** An order of the vertices in space that a face and its periodic copy agree on. Copies are sorted by their places. */
export function periodicRanks(points: Float64Array, partners: Partners): Float64Array {
  const heightOf = (v: number): number => SKEW.reduce((sum, weight, axis) => sum + weight * points[3 * v + axis], 0);
  const ranks = new Float64Array(points.length / 3).map((_, v) => v);
  for (const [v, all] of partners) {
    ranks[v] = firstPartner(partners, v) + [...all].sort((a, b) => heightOf(a) - heightOf(b)).indexOf(v) / all.size;
  }
  return ranks;
}
