import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { dataset, grid, pointOf } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import * as oracle from './oracle.js';
import { expectClose, score, scoreCell } from './support.js';

const { dot, eigenvalues, packed, randomTensor, range, times } = oracle;

function elementMatrix(points, diffusion) {
  const gradients = oracle.shapeGradients(points);
  return gradients.mmul(diffusion).mmul(gradients.transpose()).mul(oracle.volumeOf(points));
}

function assemble(mesh, diffusion) {
  const count = mesh.points.length / mesh.dim;
  const [stiffness, masses] = [Matrix.zeros(count, count), Array(count).fill(0)];
  for (let at = 0; at < mesh.cells.length; at += mesh.dim + 1) {
    const nodes = Array.from(mesh.cells.subarray(at, at + mesh.dim + 1));
    const points = nodes.map((v) => pointOf(mesh, v));
    const element = elementMatrix(points, diffusion);
    nodes.forEach((v, i) => {
      masses[v] += oracle.volumeOf(points) / nodes.length;
      nodes.forEach((w, j) => stiffness.set(v, w, stiffness.get(v, w) + element.get(i, j)));
    });
  }
  return { stiffness, masses };
}

describe.each([2, 3])('stiffness in %dD', (dim) => {
  test("an element's eigenvalues agree with ml-matrix", () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 50; trial++) {
      const [points, diffusion] = [oracle.randomSimplex(dim, random, 1), randomTensor(dim, random)];
      const matrix = elementMatrix(points, diffusion);
      const values = eigenvalues(matrix);
      const scaled = (values.at(-1) * (dim + 1)) / oracle.volumeOf(points);
      const expected = {
        stiffnessEigenvalue: values.at(-1),
        leastStiffnessEigenvalue: values[1],
        stiffnessEigenvalueUpperBound: matrix.trace(),
        stiffnessEigenvalueLowerBound: matrix.trace() / dim,
        isotropicStiffnessEigenvalue: eigenvalues(elementMatrix(points, Matrix.eye(dim))).at(-1),
        parabolicTimeStep: 2 / scaled,
        hyperbolicTimeStep: 2 / Math.sqrt(scaled),
      };
      expectClose(scoreCell(points, { diffusion }), expected, 1e-6);
    }
  });

  describe.each([1, 2, 3])('on graded mesh %d', (seed) => {
    const random = seededRandom(seed);
    const mesh = grid(dim, dim === 2 ? 6 : 3, { warp: (p) => p.map((x) => (x + 0.08 * random()) ** (1 + seed / 4)) });
    const diffusion = randomTensor(dim, random, { decades: seed - 1 });
    const { stiffness, masses } = assemble(mesh, diffusion);
    const { estimates, measures } = score(dataset(mesh), { diffusion: packed(diffusion) });
    const acceleration = (u) => times(stiffness, u).map((force, v) => -force / masses[v]);
    const size = (u) =>
      Math.sqrt(
        dot(
          masses,
          u.map((x) => x * x),
        ),
      );
    const start = masses.map(() => random() - 0.5);

    test("the assembled matrix's largest eigenvalue lies within bounds no wider than Fried's", () => {
      const { lower, upper, maxCellsAtVertex } = estimates.stiffnessEigenvalue;
      const actual = eigenvalues(stiffness).at(-1);
      expect([lower <= actual, actual <= upper, upper <= maxCellsAtVertex * lower]).toEqual([true, true, true]);
      expect(lower).toBe(measures.stiffnessEigenvalue.max);
    });

    test('forward Euler is stable at the safe step, and blows up above the unstable one', () => {
      const growth = (step) =>
        size(range(150).reduce((u) => acceleration(u).map((rate, v) => u[v] + step * rate), start)) / size(start);
      const { stableBelow, unstableAbove } = estimates.parabolicTimeStep;
      expect(growth(stableBelow)).toBeLessThan(1);
      expect(growth(1.05 * unstableAbove)).not.toBeLessThan(100);
      expect(stableBelow * (1 + 1e-12)).toBeGreaterThan(measures.parabolicTimeStep.min);
    });

    test('so are centred differences on the wave equation', () => {
      function growth(step) {
        let [before, u] = [start, start];
        for (let k = 0; k < 150; k++)
          [before, u] = [u, acceleration(u).map((a, v) => 2 * u[v] - before[v] + step ** 2 * a)];
        return size(u) / size(start);
      }
      const { stableBelow, unstableAbove } = estimates.hyperbolicTimeStep;
      expect(growth(stableBelow)).toBeLessThan(2);
      expect(growth(1.05 * unstableAbove)).not.toBeLessThan(100);
    });
  });
});
