import { determinant, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import * as oracle from './oracle.js';
import { at, datasetOf, expectClose, REGULAR, score, scoreCell } from './support.js';

const { range, sum, times } = oracle;

// VTK's parametric coordinates, on [-1, 1] along the axes that are not a simplex's.
const TRIANGLE6 = at('0 0, 1 0, 0 1, .5 0, .5 .5, 0 .5');
const QUADRILATERAL9 = at('-1 -1, 1 -1, 1 1, -1 1, 0 -1, 1 0, 0 1, -1 0, 0 0');
const TETRAHEDRON10 = at('0 0 0, 1 0 0, 0 1 0, 0 0 1, .5 0 0, .5 .5 0, 0 .5 0, 0 0 .5, .5 0 .5, 0 .5 .5');
const layers = (nodes, ...slices) => slices.flatMap(([from, to, z]) => nodes.slice(from, to).map((p) => [...p, z]));
const PRISM18 = layers(TRIANGLE6, ...at('0 3 1, 0 3 -1, 3 6 1, 3 6 -1, 0 6 0'));
const HEXAHEDRON27 = [
  ...layers(QUADRILATERAL9, ...at('0 4 -1, 0 4 1, 4 8 -1, 4 8 1, 0 4 0')),
  ...at('-1 0 0, 1 0 0, 0 -1 0, 0 1 0, 0 0 -1, 0 0 1, 0 0 0'),
];
const PYRAMID = [...layers(QUADRILATERAL9, [0, 4, 0]), [0, 0, 1]];

/** Each kind's nodes, how many axes form a simplex, and the terms beyond the linear ones that its map has. */
const KINDS = [
  ['triangle6', TRIANGLE6, 2, 'xx xy yy'],
  ['quadrilateral', QUADRILATERAL9.slice(0, 4), 0, 'xy'],
  ['quadrilateral8', QUADRILATERAL9.slice(0, 8), 0, 'xx xy yy xxy xyy'],
  ['quadrilateral9', QUADRILATERAL9, 0, 'xx xy yy xxy xyy xxyy'],
  ['tetrahedron10', TETRAHEDRON10, 3, 'xx xy yy xz yz zz'],
  ['prism', PRISM18.slice(0, 6), 2, 'xz yz'],
  ['prism15', PRISM18.slice(0, 15), 2, 'xx xy xz zz xyz yyz xzz'],
  ['prism18', PRISM18, 2, 'yy yz xxz yzz xyzz xxzz'],
  ['hexahedron', HEXAHEDRON27.slice(0, 8), 0, 'xy yz xz xyz'],
  ['hexahedron20', HEXAHEDRON27.slice(0, 20), 0, 'xx yz xyz xyy yzz xxyz xyzz'],
  ['hexahedron27', HEXAHEDRON27, 0, 'zz xy xxz xxyy yyzz xxyyzz'],
];

const jacobianDeterminant = (map, p) =>
  determinant(
    new Matrix(
      p.map((_, axis) =>
        oracle.minus(map(p.with(axis, p[axis] + 1e-5)), map(p.with(axis, p[axis] - 1e-5))).map((x) => x / 2e-5),
      ),
    ),
  );

/** The least value of f: the best points of a lattice, each improved by a shrinking pattern search. */
function searchMinimum(f, dim, simplexAxes) {
  const inside = (p) =>
    sum(p.slice(0, simplexAxes)) <= 1 + 1e-12 && p.every((x, axis) => x <= 1 && x >= (axis < simplexAxes ? 0 : -1));
  const cube = (n) =>
    range(n ** dim).map((k) => range(dim).map((axis) => (2 * (Math.floor(k / n ** axis) % n)) / (n - 1) - 1));
  const best = (points) =>
    points
      .filter(inside)
      .map((p) => ({ p, value: f(p) }))
      .sort((a, b) => a.value - b.value);
  const moves = cube(3);
  const improve = (start) =>
    range(14).reduce(
      ({ p }, k) => best(moves.map((move) => p.map((x, i) => x + move[i] * 2 ** (-3 - (k >> 1)))))[0],
      start,
    );
  return Math.min(
    ...best(cube(9))
      .slice(0, 2)
      .map((start) => improve(start).value),
  );
}

describe.each(KINDS)('%s', (kind, nodes, simplexAxes, terms) => {
  const dim = nodes[0].length;

  test('an affine image has a constant Jacobian', () => {
    const map = oracle.randomTensor(dim, seededRandom(1));
    const sigmas = oracle.eigenvalues(map);
    expectClose(
      scoreCell(
        nodes.map((p) => times(map, p)),
        { kind },
      ),
      {
        jacobianRatio: 1,
        jacobianDeterminant: determinant(map),
        jacobianCondition: sigmas.at(-1) / sigmas[0],
        jacobianErrorFactor: sigmas.at(-1) ** 2 / sigmas[0],
      },
    );
    expectClose(
      scoreCell(
        nodes.map(([x, ...rest]) => [-x, ...rest]),
        { kind },
      ),
      { jacobianRatio: -1 },
    );
  });

  test("the determinant's range on a curved cell is what a search finds", () => {
    const random = seededRandom(nodes.length);
    for (let trial = 0; trial < 3; trial++) {
      const monomials = terms.split(' ').map((term) => [...term].map((letter) => 'xyz'.indexOf(letter)));
      const weights = range(dim).map(() => monomials.map(() => 0.4 * (trial + 1) * (random() - 0.5)));
      const map = (p) =>
        p.map((x, i) => x + sum(monomials.map((axes, k) => axes.reduce((w, a) => w * p[a], weights[i][k]))));
      const [least, most] = [1, -1].map(
        (s) => s * searchMinimum((p) => s * jacobianDeterminant(map, p), dim, simplexAxes),
      );
      const m = scoreCell(nodes.map(map), { kind });
      expect(m.jacobianDeterminant).toBeCloseTo(least, 4);
      expect(m.jacobianRatio).toBeCloseTo(least / most, 4);
    }
  });
});

test('a quadrilateral of positive area hides an inversion at a corner', () => {
  const { measures, inverted, warnings } = score(datasetOf(at('0 0, 2 0, 1 -.2, 0 1'), [['quadrilateral', range(4)]]));
  expect(measures.jacobianDeterminant.min).toBeCloseTo(-0.35, 14);
  expect(measures.jacobianRatio.min).toBeCloseTo(-0.7, 14);
  expect([measures.aspectRatio.infinite, [...inverted], warnings]).toEqual([1, [0], ['inverted-cells']]);
});

test('an inversion is found between the nodes, though the determinant is positive at all of them', () => {
  const square = ([x, y]) => [(x - 0.3) ** 2 / 2 + 0.001 * y, x + (x - 0.3) * y];
  const nodes = TRIANGLE6.map(square);
  expect(Math.min(...TRIANGLE6.map((p) => jacobianDeterminant(square, p)))).toBeGreaterThan(0.03);
  // It is (x - 0.3)² - 0.001 (1 + y), least on the long edge.
  const x = 0.3 - 0.0005;
  expectClose(scoreCell(nodes, { kind: 'triangle6' }), { jacobianDeterminant: (x - 0.3) ** 2 - 0.001 * (2 - x) }, 1e-5);
});

test('cells whose edges are all equal have aspect ratio 1 and no skewness', () => {
  const prism = layers(REGULAR[2], [0, 3, 1], [0, 3, 0]);
  const pyramid = PYRAMID.with(4, [0, 0, Math.SQRT2]);
  const cells = { triangle: REGULAR[2], tetrahedron: REGULAR[3], prism, pyramid, hexahedron: HEXAHEDRON27.slice(0, 8) };
  for (const [kind, points] of Object.entries(cells)) {
    expectClose(scoreCell(points, { kind }), { aspectRatio: 1, skewness: 0, jacobianRatio: 1 });
  }
});

test('a pyramid is inverted where its apex dips below a corner of its warped base', () => {
  const points = PYRAMID.with(0, [-1, -1, 0.8]).with(4, [0, 0, 0.3]);
  // At each corner of the base, the determinant is a quarter of the triple product of the three edges there.
  const corners = range(4).map(
    (i) => determinant(new Matrix([(i + 1) % 4, (i + 3) % 4, 4].map((j) => oracle.minus(points[j], points[i])))) / 4,
  );
  const m = scoreCell(points, { kind: 'pyramid' });
  expectClose(m, {
    jacobianRatio: Math.min(...corners) / Math.max(...corners),
    jacobianDeterminant: Math.min(...corners),
  });
  expect(m.jacobianRatio).toBeLessThan(0);
});

test('shear keeps the determinant, stretch keeps the angles, and a dart has a reflex one', () => {
  const quadrilateral = (text) => scoreCell(at(text), { kind: 'quadrilateral' });
  expectClose(quadrilateral('0 0, 2 0, 4 2, 2 2'), {
    jacobianDeterminant: 1,
    skewness: 45,
    aspectRatio: (3 + Math.sqrt(5)) / 2,
  });
  expectClose(quadrilateral('0 0, 50 0, 50 1, 0 1'), { jacobianRatio: 1, skewness: 0, aspectRatio: 50 });
  expectClose(quadrilateral('0 0, 1 -1, 0 3, -1 -1'), { skewness: 180 });
  expectClose(scoreCell(at('0 0 0, 5 0 0, 0 2 0, 0 0 3')), { jacobianCondition: 2.5, jacobianDeterminant: 30 });
});
