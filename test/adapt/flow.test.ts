import { describe, expect, test } from 'vitest';
import { readFlowState } from '../../src/flow/state.js';
import { speedInWallUnits, yPlusOf } from '../../src/flow/wall-law.js';
import { adapt, metric } from '../../src/index.js';
import {
  airfoilGrid,
  expectFirstHeights,
  expectSound,
  facetsOf,
  firstRow,
  levels,
  stacked,
} from '../support/layers.js';

const columns = (mesh, stateAt) => {
  const states = mesh.points.map(stateAt);
  return Object.fromEntries(Object.keys(states[0]).map((name) => [name, states.map((state) => state[name])]));
};
const conserved = (density, velocity, pressure) => ({
  Density: density,
  ...Object.fromEntries(velocity.map((part, axis) => [`Momentum_${'xyz'[axis]}`, density * part])),
  Energy: pressure / 0.4 + (density * Math.hypot(...velocity) ** 2) / 2,
});
const rolesOf = ({ report }) => Object.fromEntries(report.boundaries.map(({ tag, role }) => [tag, role]));
const run = (mesh, stateAt, options = {}) =>
  adapt({ mesh, fields: columns(mesh, stateAt), options: { preset: 'cfd', ...options } }, { threads: 1 });

/** Potential flow round the unit circle. */
const cylinder = stacked(2, 24, levels(0.1, 1.4, 9, 99, 9), 0, ([turn, out]) => [
  -(1 + out) * Math.cos(Math.PI * turn),
  (1 + out) * Math.sin(Math.PI * turn),
]);
function roundCylinder([x, y]) {
  const r4 = (x * x + y * y) ** 2,
    velocity = [0.3 * (1 - (x * x - y * y) / r4), (-0.6 * x * y) / r4];
  return conserved(1, velocity, 1 - Math.hypot(...velocity) ** 2 / 2);
}

describe('the state of a flow', () => {
  test('follows from conserved variables under any of their spellings', () => {
    const fields = (names) =>
      new Map([1.2, 3.6, 4.8, 65].map((value, k) => [names[k], { width: 1, values: Float64Array.of(value) }]));
    for (const names of [
      ['Density', 'Momentum_x', 'Momentum_y', 'Energy'],
      ['Density', 'X-Momentum', 'Y-Momentum', 'Energy'],
    ]) {
      const { speed, pressure, mach } = readFlowState(fields(names), 2);
      expect(speed[0]).toBeCloseTo(5, 12);
      expect(pressure[0]).toBeCloseTo(20, 12);
      expect(mach[0]).toBeCloseTo(5 / Math.sqrt((1.4 * 20) / 1.2), 12);
    }
  });

  test('gives a Mach number to adapt to, which is not carried', () => {
    const fields = columns(cylinder, roundCylinder),
      mach = fields.Energy.map((_, v) => {
        const speed = Math.hypot(fields.Momentum_x[v], fields.Momentum_y[v]);
        return speed / Math.sqrt(1.4 * (1 - speed ** 2 / 2));
      });
    const [derived, given] = [fields, { Mach: mach }].map((own) =>
      metric({ mesh: cylinder, fields: own, options: { field: 'Mach' } }).fields.metric.flat(),
    );
    derived.forEach((entry, k) => expect(Math.abs(entry - given[k])).toBeLessThan(1e-5 * (1 + Math.abs(given[k]))));
    expect(Object.keys(adapt({ mesh: cylinder, fields, options: { field: 'Mach' } }).fields)).toEqual(
      Object.keys(fields),
    );
  });

  test.each([0.3, 5, 30, 300])('has a y+ of %d where the law of the wall says so', (yPlus) => {
    expect(yPlusOf(0.05 * speedInWallUnits(yPlus), (yPlus * 1e-6) / 0.05, 1e-6, true) / yPlus).toBeCloseTo(1, 6);
  });
});

describe('preset cfd', () => {
  test('tells a slip wall from a symmetry plane and a far field, and gives it alone a layer', () => {
    const result = run(cylinder, roundCylinder, { vertices: 1500 });
    expect(rolesOf(result)).toEqual({ 1: 'slip-wall', 2: 'open', 3: 'symmetry', 4: 'symmetry' });
    expectSound(result.mesh);
    expect(firstRow(result.mesh, 1).every(({ nodes }) => nodes === 4)).toBe(true);
    expect(result.report.layers.map(({ tag }) => tag)).toEqual([1]);
    expect(result.mesh.points.length / 1500).toBeCloseTo(1, 1);
    for (const v of facetsOf(result.mesh, 1).flat()) expect(Math.hypot(...result.mesh.points[v])).toBeCloseTo(1, 6);
    expect(Object.keys(result.fields)).toEqual(['Density', 'Momentum_x', 'Momentum_y', 'Energy']);
  });

  test('can be told, and a stated option comes first', () => {
    const result = run(cylinder, roundCylinder, {
      vertices: 1000,
      layers: 'split',
      boundaryRoles: [
        { tag: 1, role: 'symmetry' },
        { tag: 3, role: 'wall' },
      ],
    });
    expect(result.report.boundaries.filter(({ source }) => source === 'stated')).toMatchObject([
      { tag: 1, role: 'symmetry' },
      { tag: 3, role: 'slip-wall' },
    ]);
    expect(result.report.layers.map(({ tag }) => tag)).toEqual([3]);
    expect(result.mesh.cells.every(({ length }) => length === 3)).toBe(true);
  });

  test('spaces both faces of a sharp edge alike, going by geometry where there is no velocity', () => {
    const grid = airfoilGrid(48, 12),
      options = { preset: 'cfd', vertices: 3000 };
    const { mesh, report } = adapt({
      mesh: grid,
      fields: { s: grid.points.map(([x, y]) => Math.exp(-4 * Math.hypot(x - 0.3, y - 0.2))) },
      options,
    });
    expect(report.boundaries).toMatchObject([
      { name: 'body', role: 'slip-wall', source: 'geometry' },
      { role: 'open' },
    ]);
    const lengthOf = ([a, b]) =>
      Math.hypot(mesh.points[a][0] - mesh.points[b][0], mesh.points[a][1] - mesh.points[b][1]);
    const [upper, lower] = facetsOf(mesh, 1)
      .filter((edge) => edge.some((v) => mesh.points[v][0] === 1))
      .map(lengthOf);
    expect(upper / lower).toBeCloseTo(1, 1);
    expect(upper).toBeLessThan(0.2 * (2 / facetsOf(mesh, 1).length));
  });

  describe.each([2, 3])('under a turbulent boundary layer in %dD', (dim) => {
    const [friction, viscosity] = [0.04, 2e-6],
      unit = viscosity / friction,
      vertices = dim === 2 ? 1500 : 3000;
    const channel = (yPlus) => stacked(dim, 4, levels(yPlus * unit, 2.5, 7, 0.25, 1), 7);
    const incompressible = (point) => ({
      Pressure: -0.01 * point[0] ** 2,
      ...Object.fromEntries(
        point.map((_, axis) => [
          `Velocity_${'xyz'[axis]}`,
          axis === 0 ? Math.min(1, friction * speedInWallUnits(point[dim - 1] / unit)) : 0,
        ]),
      ),
      Nu_Tilde: 0,
    });
    const withViscosity = (point) => ({ ...incompressible(point), Density: 2, Laminar_Viscosity: 2 * viscosity });

    test('meets a stated y+', () => {
      const result = run(channel(3), withViscosity, { yPlus: 0.8, vertices });
      expect(rolesOf(result)).toMatchObject({ 1: 'viscous-wall', 2: 'symmetry', 3: 'open', 4: 'open' });
      expectSound(result.mesh);
      expectFirstHeights(result.mesh, 1, 0.8 * unit, 1.01);
    });

    test.each(dim === 2 ? [1, 40] : [1])('keeps a y+ of %d, with no viscosity to go by', (yPlus) => {
      expectFirstHeights(run(channel(yPlus), incompressible, { vertices }).mesh, 1, yPlus * unit, 1.01);
    });

    test('refuses to guess a viscosity', () => {
      expect(() => run(channel(1), incompressible, { yPlus: 1 })).toThrow(/`yPlus` needs .* Laminar_Viscosity/);
    });
  });

  test("spends the volume's vertices where an adjoint changes", () => {
    const near = ([x, y]) => Math.exp(-((x - 2) ** 2 + (y - 2) ** 2));
    const adjoint = (point) => ({
      Adjoint_Density: near(point),
      Adjoint_Momentum_x: near(point),
      Adjoint_Momentum_y: 0,
      Adjoint_Energy: 0,
    });
    const countNear = ({ mesh }) => mesh.points.filter((point) => near(point) > 0.1).length;
    const guided = run(cylinder, (point) => ({ ...roundCylinder(point), ...adjoint(point) }), {
      vertices: 1000,
      adjoint: Object.keys(adjoint([0, 0])),
    });
    expect(countNear(guided)).toBeGreaterThan(2 * countNear(run(cylinder, roundCylinder, { vertices: 1000 })));
  });

  test('refuses a flow that has diverged', () => {
    const fields = columns(cylinder, roundCylinder);
    fields.Density[7] = 0;
    expect(() => adapt({ mesh: cylinder, fields, options: { preset: 'cfd' } })).toThrow(/vertex 7 .* diverged/);
  });
});
