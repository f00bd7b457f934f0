import { ELEMENT_KINDS } from '../../mesh/elements.js';

/** The members of the JSON mesh for each of its three lists of elements. */
export const ROLES = (['cell', 'facet', 'edge'] as const).map((noun) => ({
  noun,
  nodes: `${noun}s` as const,
  kinds: `${noun}Kinds` as const,
  tags: `${noun}Tags` as const,
  names: `${noun}TagNames` as const,
  groups: `${noun}Groups` as const,
}));

/** For each number of nodes, the kind of this dimension that has so many; -1 if none. */
export function kindsBySize(dim: number): Int8Array {
  const kinds = new Int8Array(28).fill(-1);
  ELEMENT_KINDS.forEach((kind, index) => {
    if (kind.dim === dim) kinds[kind.nodes] = index;
  });
  return kinds;
}

/** The dimension that cells have where nothing but their sizes tells: in space, a triangle means a surface. */
export function impliedCellDim(isPlane: boolean, count: number, sizeOf: (cell: number) => number): number {
  if (isPlane || count === 0) return 2;
  let triangles = 0;
  for (let cell = 0; cell < count; cell++) if (sizeOf(cell) === 3 || sizeOf(cell) === 9) triangles++;
  return triangles > 0 ? 2 : 3;
}
