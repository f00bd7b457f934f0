// Tolerances keep smooth walls apart, but gaps and strays are only sampled: a sharp tip can lie between the samples.
import { AabbSearch } from '../mesh/aabb-search.js';
import { buildAabbTree } from '../mesh/aabb-tree.js';
import { findCrossings, type Walls } from '../mesh/crossing.js';
import { freezeFacets } from './freeze.js';
import type { MeshArrays } from './mesh-arrays.js';
import type { Remesher } from './remesher.js';

/** Each try freezes more, and frozen facets cannot cross. After these, the last check of the result refuses it. */
const MAX_RETRIES = 4;

const wallsOf = ({ dim, points, simplices }: MeshArrays): Walls => ({ dim, points, facets: simplices[dim - 2].nodes });

/** Runs `work`. While its result has walls that cross, runs it again from the start with the facets there frozen. */
export function withoutCrossings(remesher: Remesher, work: () => void): void {
  const { problem, scale, arrays: first } = remesher;
  const given = wallsOf(first);
  work();
  if (!problem.curved) return;
  const marks = new Uint8Array(given.facets.length / given.dim);
  for (let retry = 0; retry < MAX_RETRIES; retry++) {
    const walls = wallsOf(remesher.arrays),
      crossing = findCrossings(walls).flat();
    if (crossing.length === 0 || findCrossings(given, 1).length > 0) return;
    const search = new AabbSearch(buildAabbTree(given.dim, given.points, given.facets, given.dim));
    for (const facet of crossing)
      search.meeting(walls.points, walls.facets, walls.dim * facet, walls.dim, (near) => (marks[near] = 1));
    remesher.arrays = first;
    remesher.scale = scale;
    remesher.arrays = freezeFacets(remesher, marks).arrays;
    work();
  }
}
