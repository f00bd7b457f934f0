import { describe, expect, it } from 'vitest';
import { KIND, uniformElements } from '../../src/mesh/elements.js';
import { prepare } from '../../src/mesh/prepare.js';
import { sidesOfCell } from '../../src/mesh/sides.js';
import { tagSizes } from '../../src/mesh/sizes.js';
import { splitIntoSimplices } from '../../src/mesh/split.js';
import { survey } from '../../src/mesh/survey.js';
import { createContext } from '../../src/runtime/context.js';
import { runAdapt } from '../support/adapting.js';
import { dataset, sample } from '../support/grids.js';
import { bare } from '../support/meshes.js';
import { mixedMesh } from '../support/mixed.js';
import { octree } from '../support/octree.js';
import { seededRandom } from '../support/random.js';
import { asSimplices, expectValid } from '../support/validity.js';

const total = (sizes) => [...sizes.values()].reduce((sum, size) => sum + size, 0);
const measure = (mesh) => Object.values(tagSizes(mesh)).map(total);
const prepared = (mesh) => prepare(bare(mesh), createContext()).mesh;
const inCorner = (centre, level) => level === 0 || (level < 3 && centre.every((x) => x < 0.5 && x > 0.2));
const randomTree = (dim, seed, settings?) => {
  const random = seededRandom(seed);
  return octree(dim, (_, level) => level === 0 || (level < 6 - dim && random() < 0.35), settings);
};

describe.each([2, 3])('hanging nodes in %iD', (dim) => {
  it('are joined, whatever the jump in level', () => {
    for (let seed = 1; seed <= 12; seed++) {
      const mesh = prepared(randomTree(dim, seed));
      expectValid(mesh);
      expect(measure(mesh), `seed ${seed}`).toEqual([expect.closeTo(1, 12), expect.closeTo(2 * dim, 12)]);
    }
  });

  it.each([
    ['stretched', ([x, y, z]) => [x, 1e-4 * y, z].slice(0, dim)],
    ['turned and rounded', ([x, y, z]) => [0.6 * x - 0.8 * y + 3, 0.8 * x + 0.6 * y, z].slice(0, dim).map(Math.fround)],
    ['bent', ([x, y, z]) => [(1 + x) * Math.cos(y), (1 + x) * Math.sin(y), z].slice(0, dim)],
  ])('are joined on a grid that is %s', (_, warp) => {
    const onBox = (mesh) => prepared(mesh).facetTags.length;
    for (const seed of [1, 2, 3]) expect(onBox(randomTree(dim, seed, { warp }))).toBe(onBox(randomTree(dim, seed)));
  });

  it('leave the box whole when it is adapted, and a linear field exact', () => {
    const mesh = octree(dim, inCorner);
    const linear = (x, y, z = 0) => 1 + x - 2 * y + 3 * z;
    const { fields } = dataset(splitIntoSimplices(mesh), { u: (x, y) => x * x + 3 * y * y, linear });
    const result = runAdapt({ ...bare(mesh), fields }, { field: 'u', vertices: 150 });
    expectValid(result.mesh);
    expect(result.codes).toContain('hanging-nodes');
    expect(measure(asSimplices(result.mesh))).toEqual([expect.closeTo(1, 9), expect.closeTo(2 * dim, 9)]);
    const exact = sample(result.mesh, linear);
    result.fields.get('linear').values.forEach((value, v) => expect(value).toBeCloseTo(exact[v], 9));
  });

  it('are counted by the survey', () => {
    const mesh = octree(dim, (centre, level) => level === 0 || (level === 1 && centre.every((x) => x < 0.5)));
    const { defects } = survey(mesh, splitIntoSimplices(mesh));
    // In 3D: the centres of three faces and the middles of their nine edges.
    expect(defects).toMatchObject([{ code: 'hanging-nodes', count: dim === 2 ? 2 : 12 }]);
  });

  it('keep the tags of listed walls, and stay a crack where that is listed', () => {
    const mesh = octree(dim, (centre, level) => level === 0 || (level === 1 && centre.every((x) => x < 0.5)));
    const sides = [...mesh.cells.kinds.keys()].flatMap((cell) => sidesOfCell(mesh.cells, cell));
    const listing = (test) => {
      const nodes = Int32Array.from(
        sides.filter((side) => side.every((v) => test(mesh.points.subarray(dim * v, dim * v + dim)))).flat(),
      );
      const facets = uniformElements(dim === 2 ? KIND.line : KIND.quadrilateral, nodes);
      facets.tags.fill(5);
      return tagSizes(prepared({ ...mesh, facets })).facets;
    };
    const wall = listing(([x]) => x === 0);
    expect([wall.get(5), wall.get(0)]).toEqual([expect.closeTo(1, 12), expect.closeTo(2 * dim - 1, 12)]);
    if (dim === 2) expect(listing(([x, y]) => x === 0.5 && y <= 0.5).get(5)).toBe(1);
  });
});

it('joins a hanging node among triangles', () => {
  const points = [[0, 0], [1, 0], [1, 1], [0, 1], [0.25, 0.25]]; // prettier-ignore
  const mesh = mixedMesh(points, [['triangle', 0, 2, 3], ['triangle', 0, 1, 4], ['triangle', 4, 1, 2]]); // prettier-ignore
  expect(measure(prepared(mesh))).toEqual([expect.closeTo(1, 12), 4]);
});
