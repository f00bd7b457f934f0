import { describe, expect, it } from 'vitest';
import { dataset, grid, sample } from '../support/grids.js';
import { sampleCells } from '../support/meshes.js';
import { gap, scalar, shaken, transferred } from '../transfer/support.js';
import { score } from './support.js';

const errorsOf = (input, options) =>
  score(input, { measures: 'h1Error', noise: 0, ...options }).measures.h1Error.values;

describe.each([2, 3])('recovered errors in %iD', (dim) => {
  const region = ([x]) => (x < 0.5 ? 1 : 2),
    mesh = grid(dim, 6, { region });
  const bowl = (x, y) => x * x + y * y + y;
  const kinked = (x, y) => bowl(x, y) + 9 * Math.max(0, x - 0.5);
  const plain = errorsOf(dataset(mesh, { u: bowl }));

  it('do not count a kink on the border between regions, which quadratic transfer keeps too', () => {
    expect(gap(errorsOf(dataset(mesh, { u: kinked })), plain)).toBeLessThan(1e-10);
    const target = shaken(dim, 4, 1, { region });
    const { values } = transferred(dataset(mesh, { u: kinked }), target, { transfer: 'quadratic' });
    expect(gap(values.u, sample(target, kinked))).toBeLessThan(1e-11);
  });

  it('are those of the named component', () => {
    const input = dataset(mesh, { v: (x, y) => [50 * x * y, bowl(x, y)] });
    expect(gap(errorsOf(input, { field: 'v.y' }), plain)).toBeLessThan(1e-10);
  });

  it('ignore fill values, and refuse NaN without one', () => {
    const values = sample(mesh, (x, y) => (y > 0.55 ? NaN : bowl(x, y)));
    const withField = (more) => ({ ...dataset(mesh), fields: new Map([['u', scalar(values, more)]]) });
    const errors = errorsOf(withField({ fillValue: NaN }));
    sampleCells(mesh, (_, y) => y).forEach((y, cell) => {
      if (y < 0.5 || y > 5 / 6) expect(errors[cell]).toBeCloseTo(y < 0.5 ? plain[cell] : 0, 9);
    });
    expect(() => errorsOf(withField())).toThrow('diverged');
  });
});
