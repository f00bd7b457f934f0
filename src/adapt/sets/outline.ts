// What remeshing must keep for a set of vertices to keep its extent: the borders of its faces, the ends of its lines,
// and the vertices that are on neither.
import { edgesOf } from '../../mesh/sides.js';
import type { Extent, Strata, Stratum } from './extent.js';

export interface Outline {
  /** Edges on the boundary of a volume that are no ridges, but must stay. */
  seams: number[][];
  corners: number[];
  /** Those of the corners that stand for no line, face or region. */
  lone: number[];
}

export function outlineOf({ levels, dimOf }: Strata, labels: Int32Array, { elements, witnesses }: Extent): Outline {
  const covered = new Uint8Array(labels.length);
  levels.forEach(({ dim, nodes }, k) =>
    nodes.forEach((v, at) => {
      // A cell may have all its vertices on a wall.
      if (dim <= dimOf[v] && elements[k][Math.floor(at / (dim + 1))] === labels[v]) covered[v] = 1;
    }),
  );
  const seams = levels.length === 3 ? seamsOf(levels[1], elements[1], dimOf, labels, covered) : [];
  const lines = new Uint8Array(labels.length);
  levels[0].nodes.forEach((v, at) => (lines[v] += Number(elements[0][at >> 1] === labels[v])));
  for (const v of seams.flat()) lines[v]++;
  const members = [...labels.keys()].filter((v) => labels[v] !== 0 && dimOf[v] > 0);
  const lone = members.filter((v) => !covered[v] && lines[v] === 0);
  return { seams, corners: [...witnesses, ...lone, ...members.filter((v) => lines[v] === 1)], lone };
}

/** The edges inside patches at which the set's faces end, or along which it runs as a line. */
function seamsOf(
  facets: Stratum,
  own: Int32Array,
  dimOf: Uint8Array,
  labels: Int32Array,
  covered: Uint8Array,
): number[][] {
  const edges = new Map<number, { ends: number[]; sides: number[] }>();
  own.forEach((_, facet) => {
    for (const ends of edgesOf([...facets.nodes.subarray(3 * facet, 3 * facet + 3)])) {
      const [a, b] = ends.sort((p, q) => p - q),
        key = a * labels.length + b;
      if (labels[a] === 0 || labels[a] !== labels[b]) continue;
      if (!edges.get(key)?.sides.push(facet)) edges.set(key, { ends, sides: [facet] });
    }
  });
  const isLoose = (v: number): boolean => dimOf[v] === 2 && !covered[v];
  return [...edges.values()]
    .filter(({ ends, sides: [f, g, third] }) => {
      if (third !== undefined || facets.entity[f] !== facets.entity[g]) return false;
      return own[f] !== own[g] || (own[f] === 0 && ends.some(isLoose));
    })
    .map(({ ends }) => ends);
}
