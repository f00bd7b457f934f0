import { describe, expect, it } from 'vitest';
import { ELEMENT_KINDS, KIND } from '../../src/mesh/elements.js';
import { shapeFunctionsOf } from '../../src/mesh/shape-functions.js';
import { transferOperation } from '../../src/operations/transfer.js';
import { dataset, grid, sample } from '../support/grids.js';
import { integral } from '../support/meshes.js';
import { boxes, mixedMesh } from '../support/mixed.js';
import { adaptedTo, gap, METHODS, quadraticIntegral, raised, run, scalar, shaken, transferred } from './support.js';

const bowl = (x, y, z = 0) => x * x + 3 * y * y - x * z + 0.5 * z * z - 0.7 * x;
const wavy = (x, y) => Math.sin(7 * x) * Math.cos(5 * y);
const on = (mesh, f) => ({ mesh, fields: new Map([['u', scalar(sample(mesh, f))]]), cellFields: new Map() });
const between = (input, target, options) => run(transferOperation, { ...input, target }, options);

it.each(ELEMENT_KINDS.map(({ name }) => name))('the shape functions of a %s are 1 at their own node', (name) => {
  const functions = shapeFunctionsOf(KIND[name]);
  functions.nodes.forEach((node, n) => {
    functions.evaluate(node);
    expect(
      gap(
        functions.values,
        functions.nodes.map((_, m) => +(m === n)),
      ),
    ).toBeLessThan(1e-14);
  });
  const at = (point) => (functions.evaluate(point), functions.values.slice());
  const point = [0.2, 0.1, 0.3];
  functions.differentiate(point);
  for (let axis = 0; axis < 3; axis++) {
    const [ahead, behind] = [1e-6, -1e-6].map((step) => at(point.with(axis, point[axis] + step)));
    ahead.forEach((value, n) => expect(functions.gradients[3 * n + axis]).toBeCloseTo((value - behind[n]) / 2e-6, 7));
  }
});

describe.each([2, 3])('quadratic cells in %iD', (dim) => {
  const [from, to] = [shaken(dim, dim === 2 ? 4 : 2, 1), shaken(dim, dim === 2 ? 6 : 4, 2)];
  const [source, target] = [from, to].map((mesh) => raised(dataset(mesh).mesh));

  it.each(METHODS)('carry a quadratic exactly to other quadratic cells with %s', (transfer) => {
    const { values, codes } = between(on(source, bowl), target, { transfer });
    expect(gap(values.u, sample(target, bowl))).toBeLessThan(1e-12);
    expect(codes).toEqual([]);
  });

  it('give adapt their mid-edge values', () => {
    const { values, mesh } = adaptedTo(on(source, bowl), { vertices: 150 });
    expect(gap(values.u, sample(mesh, bowl))).toBeLessThan(1e-13);
  });

  it('keep the integral of their quadratic field, on linear and on quadratic targets', () => {
    const input = on(source, wavy),
      wanted = quadraticIntegral(source, input.fields.get('u').values);
    expect(integral(to, transferred(input, to, { transfer: 'conservative' }).values.u)).toBeCloseTo(wanted, 13);
    expect(quadraticIntegral(target, between(input, target, { transfer: 'conservative' }).values.u)).toBeCloseTo(
      wanted,
      13,
    );
  });

  it('take the integral of a linear source, as a target', () => {
    const { values } = between(dataset(from, { u: wavy }), target, { transfer: 'conservative' });
    expect(quadraticIntegral(target, values.u)).toBeCloseTo(integral(from, sample(from, wavy)), 13);
  });

  it('are followed where they are curved and thinner than their sag', () => {
    const warp = ([x, y, ...z]) => [(1 + 0.2 * y ** 4) * Math.cos(x), (1 + 0.2 * y ** 4) * Math.sin(x), ...z];
    const flat = raised(dataset(grid(dim, [4, 5, 1].slice(0, dim))).mesh);
    // The heights of the mid-edge nodes are linear between those of the corners, as a mesher places them.
    const level = (y) => ((Math.floor(5 * y + 1e-9) / 5) ** 4 + (Math.ceil(5 * y - 1e-9) / 5) ** 4) / 2;
    const curved = { ...flat, points: sample(flat, (x, y, ...z) => warp([x, level(y) ** 0.25, ...z])) };
    const radius = (x, y) => Math.hypot(x, y) + x;
    const inside = grid(dim, [7, 6, 1].slice(0, dim), {
      warp: ([x, y, ...z]) => warp([0.05 + 0.9 * x, 0.2 + 0.7 * y, ...z]),
    });
    const { values } = transferred(on(curved, radius), inside, {});
    // The corners alone would be off by the sag, 8e-3.
    expect(gap(values.u, sample(inside, radius))).toBeLessThan(3e-4);
    const rough = on(curved, wavy),
      same = between(rough, curved, {});
    expect(gap(same.values.u, rough.fields.get('u').values)).toBeLessThan(1e-10);
    expect(same.codes).toEqual([]);
  });

  it('do not overshoot a coupled state', () => {
    const a = (x, y) => +(x + 0.3 * y > 0.55),
      input = on(source, a);
    input.fields.set('v', scalar(sample(source, (x, y) => 1 - a(x, y))));
    for (const transfer of METHODS) {
      const { u, v } = transferred(input, to, { transfer, coupled: [['u', 'v']] }).values;
      expect(Math.min(...u, ...v)).toBeGreaterThanOrEqual(0);
      expect(
        gap(
          u,
          v.map((value) => 1 - value),
        ),
      ).toBeLessThan(1e-12);
    }
  });
});

it.each([
  ['quadrilateral', { quadrilateral: 'quadrilateral8' }],
  ['quadrilateral', { quadrilateral: 'quadrilateral9' }],
  ['mixed', { hexahedron: 'hexahedron20', prism: 'prism15', pyramid: 'pyramid13' }],
  ['mixed', { hexahedron: 'hexahedron27', prism: 'prism18', pyramid: 'pyramid14' }],
])('%s cells of the kinds %j carry a quadratic exactly', (kind, kinds) => {
  const dim = kind === 'mixed' ? 3 : 2;
  const square = mixedMesh(
    [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    [['quadrilateral', 0, 1, 2, 3]],
  );
  const source = raised(dim === 3 ? boxes([2, 2, 2], kind, 1) : square, kinds),
    target = shaken(dim, 4, 2);
  expect(gap(transferred(on(source, bowl), target, {}).values.u, sample(target, bowl))).toBeLessThan(1e-12);
});
