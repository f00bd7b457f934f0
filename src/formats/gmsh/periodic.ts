import type { PeriodicLink } from '../../mesh/mesh.js';
import type { Scanner } from '../io/scanner.js';
import type { Source } from '../io/source.js';
import type { Contents } from './contents.js';

export const AFFINE_NUMBERS = 16;

/** Links between nodes that the file does not list are left out: Gmsh writes them for what is in no physical group. */
export function readPeriodic(source: Source, version: 2 | 4, { nodes }: Contents): PeriodicLink[] {
  const links: PeriodicLink[] = [];
  for (let left = source.count(4); left > 0; left--) {
    const [dimension] = [source.int32(), source.int32(), source.int32()];
    if (dimension < 0 || dimension > 2) throw source.error(`a link has the dimension ${dimension}`);
    const transform = new Float64Array(version === 4 ? source.count(1) : affineAhead(source as Scanner));
    source.reals(transform, 0, transform.length);
    const pairs: number[] = [];
    for (let count = source.count(2); count > 0; count--) {
      const [copy, original] = [nodes.rank(source.int(true)), nodes.rank(source.int(true))];
      if (copy >= 0 && original >= 0) pairs.push(copy, original);
    }
    const isAffine = transform.length === AFFINE_NUMBERS && transform.every(Number.isFinite);
    if (pairs.length > 0) links.push({ dimension, pairs: Int32Array.from(pairs), ...(isAffine && { transform }) });
  }
  return links;
}

function affineAhead(scanner: Scanner): number {
  if (scanner.peekWord().toLowerCase() !== 'affine') return 0;
  scanner.skipWord();
  return AFFINE_NUMBERS;
}
