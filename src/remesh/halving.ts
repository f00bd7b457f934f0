import { refuseIfTooLarge } from '../metric/target.js';
import { sampleLengths } from './cell-sample.js';
import { cellsOf } from './mesh-arrays.js';
import type { Remesher } from './remesher.js';

/** Sizes 2^24 apart are more than any mesh in memory can span. */
const MAX_HALVINGS = 24;

/**
 * Fits the metric in steps that each halve the sizes, if the mesh is far too coarse overall or in one direction. A good
 * mesh is cheap to make while it is small, and stays good when halved. Splitting straight to the final sizes would pass
 * through many times the final count.
 */
export function fitByHalving(remesher: Remesher, scale: number, vertices: number, afterEachFit?: () => void): void {
  const byCount = Math.log2(vertices / (2 * remesher.vertices)) / remesher.arrays.dim;
  const byLength = Math.log2((Math.sqrt(scale) * usualLongestEdge(remesher)) / 2);
  for (let level = Math.min(MAX_HALVINGS, Math.floor(Math.max(0, byCount, byLength)) || 0); level >= 0; level--) {
    remesher.fitMetric(scale / 4 ** level);
    // A prediction can miss a thin part of the domain. Such a mesh is stopped before it fills the memory.
    if (level > 0) refuseIfTooLarge(cellsOf(remesher.arrays).entity.length, remesher.context);
    afterEachFit?.();
  }
}

/** A metric length that the longest edge of three cells in four exceeds. */
function usualLongestEdge({ problem, arrays }: Remesher): number {
  const longest = Float64Array.from(sampleLengths({ problem, arrays, scale: 1 }), (lengths) => Math.max(...lengths));
  return longest.sort()[longest.length >> 2];
}
