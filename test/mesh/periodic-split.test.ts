import { expect, it } from 'vitest';
import { partnersBeforeSplit } from '../../src/adapt/periodic-split.js';
import { matchPeriodic } from '../../src/geometry/periodic.js';
import { prepare } from '../../src/mesh/prepare.js';
import { cornerNodes } from '../../src/mesh/sides.js';
import { createContext } from '../../src/runtime/context.js';
import { bare } from '../support/meshes.js';
import { boxes } from '../support/mixed.js';

it.each([
  [
    'hexahedron',
    [3, 2, 1],
    [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
  ],
  [
    'mixed',
    [3, 3, 2],
    [
      [1, 2],
      [3, 4],
    ],
  ],
])('cuts the periodic sides of %s cells alike, however they are numbered', (kind, counts, pairs) => {
  for (let seed = 1; seed <= 10; seed++) {
    const mesh = boxes(counts, kind, seed);
    const liesOn = (facet, side) =>
      cornerNodes(mesh.facets, facet).every((v) => mesh.points[3 * v + (side >> 1)] === side % 2);
    mesh.facets.tags = mesh.facets.tags.map(
      (_, facet) => 1 + [0, 1, 2, 3, 4, 5].findIndex((side) => liesOn(facet, side)),
    );
    const split = (partners?) => prepare(bare(mesh), createContext(), { partners }).mesh;
    expect(() => matchPeriodic(split(), pairs)).toThrow('do not match');
    expect(matchPeriodic(split(partnersBeforeSplit(mesh, pairs)), pairs)).toHaveLength(pairs.length);
  }
});
