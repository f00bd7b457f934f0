import { expect, it } from 'vitest';
import { Viewpoint } from '../../src/web/scene/viewpoint.js';

it.each([2, 3])('zooming in %dD keeps the place under the pointer', (dim) => {
  const view = new Viewpoint({ low: [1e9, 0, 0], high: [1e9 + 4, 2, dim - 2] }, dim);
  const under = (x, y) => {
    const { right, up } = view.axes();
    return view.centre.map((value, i) => value + (x * right[i] - y * up[i]) / view.scale(600, 400));
  };
  view.turn(0.4, -0.2);
  const before = under(120, -70);
  for (const factor of [3, 1e4, 0.01]) {
    view.magnify(factor, 120 / view.scale(600, 400), -70 / view.scale(600, 400));
    under(120, -70).forEach((value, i) => expect(value).toBeCloseTo(before[i], 12));
  }
});
