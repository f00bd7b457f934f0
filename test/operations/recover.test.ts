import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { recoverOperation } from '../../src/operations/recover.js';
import { dataset, grid, pointOf } from '../support/grids.js';

const recover = (mesh, functions, options = {}) =>
  recoverOperation.run(dataset(mesh, functions), options, createContext()).fields;
const at = ({ width, values }, v) => [...values.subarray(width * v, width * (v + 1))];
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

describe('recover', () => {
  const patch = grid(2, 40, { warp: (p) => p.map((x) => 1.6 * x - 0.8) });
  const vertices = [...Array(41 * 41).keys()];
  const worst = (f) => Math.max(...vertices.map((v) => Math.abs(f(v, ...pointOf(patch, v)))));

  it('finds the normals and curvatures of a sphere', () => {
    const height = (x, y) => Math.sqrt(4 - x * x - y * y);
    const fields = recover(patch, { u: height }, { heightScale: 1 });
    expect(worst((v, x, y) => dot(at(fields.get('normal'), v), [x, y, height(x, y)]) - 2)).toBeLessThan(1e-5);
    for (const k of [0, 1]) expect(worst((v) => at(fields.get('principalCurvatures'), v)[k] + 0.5)).toBeLessThan(0.03);
  });

  it('finds the curvatures and the axis of a cylinder', () => {
    const fields = recover(patch, { u: (x, y) => -Math.sqrt(4 - (0.6 * x + 0.8 * y) ** 2) }, { heightScale: 1 });
    expect(worst((v) => at(fields.get('principalCurvatures'), v)[0] - 0.5)).toBeLessThan(0.03);
    expect(worst((v) => at(fields.get('principalCurvatures'), v)[1])).toBeLessThan(0.01);
    expect(worst((v) => Math.abs(dot(at(fields.get('principalDirection2'), v), [0.8, -0.6, 0])) - 1)).toBeLessThan(
      1e-3,
    );
    expect(worst((v) => dot(at(fields.get('principalDirection1'), v), at(fields.get('normal'), v)))).toBeLessThan(
      1e-12,
    );
  });

  it.each([2, 3])('measures deformation alike on a bowl and a dome in %iD', (dim) => {
    const mesh = grid(dim, 4, { warp: (p) => p.map((x) => x - 0.5) });
    const centre = [...Array(5 ** dim).keys()].find((v) => Math.hypot(...pointOf(mesh, v)) === 0);
    for (const sign of [1, -1]) {
      const fields = recover(mesh, { u: (...p) => sign * dot(p, p) }, { heightScale: 1 });
      expect(fields.get('deformation').values[centre]).toBeCloseTo(dim / 16, 12);
    }
  });

  it('by default gives a surface that does not depend on the unit of the field', () => {
    const [a, b] = [1, 1e6].map((unit) => recover(patch, { u: (x, y) => unit * x * y }).get('principalCurvatures'));
    expect(worst((v) => at(a, v)[0] ** 2 - at(b, v)[0] ** 2)).toBeLessThan(1e-8);
  });

  it('names the results of several fields and components apart', () => {
    const fields = recover(grid(2, 3), { p: (x) => x, w: (x, y) => [x, y] }, { field: ['p', 'w'] });
    expect([...fields.keys()].filter((name) => name.startsWith('hessian'))).toEqual([
      'hessian_p',
      'hessian_w_0',
      'hessian_w_1',
    ]);
  });
});
