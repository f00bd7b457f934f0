import { OFF_SHAPE, ON_FROZEN } from '../kernel/shared.js';
import { copyOf, pickRows } from '../math/arrays.js';
import { elementHolding, elementsAroundVertices } from '../mesh/adjacency.js';
import { Remesher } from './remesher.js';

/**
 * A remesher of the same mesh in which the marked facets are frozen too, with their vertices and the ridges on them.
 * What is frozen is never held against a curved shape, so the caller may move those vertices off it.
 */
export function freezeFacets({ problem, arrays, scale, context }: Remesher, marks: Uint8Array): Remesher {
  const { cellDim } = arrays,
    shared = context.threads > 1;
  const marked = Int32Array.from(marks.keys()).filter((facet) => marks[facet] !== 0);
  const markedNodes = pickRows(arrays.simplices[cellDim - 2].nodes, cellDim, marked);
  const flags = copyOf(arrays.flags, shared);
  for (const v of markedNodes) flags[v] = (flags[v] | ON_FROZEN) & ~OFF_SHAPE;

  const simplices = arrays.simplices.map((all) => ({ ...all, frozen: copyOf(all.frozen, shared) }));
  for (const facet of marked) simplices[cellDim - 2].frozen[facet] = 1;
  if (cellDim === 3) {
    const { nodes, frozen } = simplices[0],
      around = elementsAroundVertices(markedNodes, 3, flags.length);
    for (let ridge = 0; ridge < frozen.length; ridge++)
      if (elementHolding(around, markedNodes, 3, nodes.subarray(2 * ridge, 2 * ridge + 2)) >= 0) frozen[ridge] = 1;
  }
  const remesher = new Remesher(problem, { ...arrays, flags, simplices }, context);
  remesher.scale = scale;
  return remesher;
}
