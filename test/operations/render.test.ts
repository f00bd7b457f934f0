import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { ELEMENT_KINDS, KIND, noElements, uniformElements } from '../../src/mesh/elements.js';
import { bandColour } from '../../src/render/canvas.js';
import { cssColour } from '../../src/render/colours.js';
import { picture } from '../render/picture.js';
import { dataset, grid } from '../support/grids.js';
import { seededRandom } from '../support/random.js';

const scalar = (values) => ({ width: 1, values: Float64Array.from(values), tensor: false });
const band = (position) => cssColour(bandColour(position));
const unitSquare = { window: [0, 0, 1, 1], width: 200 };

function loose(dim, points, kind, nodes) {
  const cells = nodes ? uniformElements(kind, Int32Array.from(nodes)) : noElements();
  const mesh = { dim, points: Float64Array.from(points), cells, facets: noElements() };
  return { mesh, fields: new Map(), cellFields: new Map() };
}

const strokeLength = ({ loops }) =>
  loops
    .flatMap((run) => run.slice(1).map(([x, y], i) => Math.hypot(x - run[i][0], y - run[i][1])))
    .reduce((a, b) => a + b);

describe('render in 2D', () => {
  const square = dataset(grid(2, 4), { u: (x, y) => (x + 2 * y) / 3, v: (x, y) => [3 * x, 4 * x + 0 * y] });

  it('draws each edge once, and merges cells of one colour', () => {
    const { strokes, fills } = picture(square, { ...unitSquare, tags: false });
    expect(strokeLength(strokes[0])).toBeCloseTo(200 * (10 + 4 * Math.SQRT2), 6);
    expect(fills.map(({ loops }) => loops.flat().length)).toEqual([17]);
  });

  it('gives each place the colour of the nodal field there, also in a window', () => {
    const random = seededRandom(1);
    for (const [low, size] of [
      [0, 1],
      [0.3, 0.2],
    ]) {
      const { colourAt } = picture(square, { color: 'u', width: 200, window: [low, low, low + size, low + size] });
      for (let i = 0; i < 100; i++) {
        const [x, y] = [random(), random()];
        const u = (low + size * x + 2 * (low + size * y)) / 3;
        expect([band(u - 1e-3), band(u + 1e-3)]).toContain(colourAt(200 * x, 200 * (1 - y)));
      }
    }
  });

  it('colours a vector by its magnitude or a component', () => {
    expect(picture(square, { color: 'v' }).texts).toEqual(expect.arrayContaining(['|v|', '5']));
    expect(picture(square, { color: 'v', component: 1 }).texts).toEqual(expect.arrayContaining(['v[1]', '4']));
  });

  it('takes a logarithmic scale for cell values that span decades', () => {
    const input = {
      ...square,
      cellFields: new Map([['e', scalar(Array.from({ length: 32 }, (_, c) => 10 ** -(c % 9)))]]),
    };
    expect(picture(input, { color: 'e' }).texts).toEqual(
      expect.arrayContaining(['e (log scale)', '1e-8', '1e-4', '1']),
    );
    expect(picture(input, { color: 'e', scale: 'linear' }).texts).toContain('0.5');
  });

  it.each([
    [1e-300, 0],
    [1e-9, 0],
    [1e300, 0],
    [1, 1e9],
  ])('is the same scaled by %d and moved by %d', (scale, shift) => {
    const moved = dataset(grid(2, 4, { warp: (p) => p.map((x) => scale * x + shift) }));
    expect(picture(moved).svg).toBe(picture(square).svg);
  });

  it('colours by a measure, and leaves infinite values out of its scale', () => {
    const bowl = dataset(grid(2, 4), { u: (x, y) => x * x + y * y });
    // The interpolation error of x² + y² on a right triangle with legs h has the squared norm 11 h⁶ / 180.
    expect(picture(bowl, { color: 'l2Error' }).texts).toContain(Math.sqrt(11 / 180 / 4 ** 6).toPrecision(3));
    const withFlat = loose(2, [0, 0, 1, 0, 0, 1, 2, 0], KIND.triangle, [0, 1, 2, 0, 1, 3]);
    expect(picture(withFlat, { color: 'stiffnessEigenvalue' }).texts.slice(2)).toEqual(Array(5).fill('1.5'));
  });

  it('colours by `field` where `color` is not given', () => {
    expect(picture(square, { field: 'u' }).svg).toBe(picture(square, { color: 'u' }).svg);
  });

  it('stays right under a deep zoom', () => {
    const window = [0.5 - 1e-11, 0.5 - 1e-11, 0.5 + 1e-11, 0.5 + 1e-11];
    expect(strokeLength(picture(square, { window, width: 200 }).strokes[0])).toBeCloseTo(200 * (2 + Math.SQRT2), 0);
  });

  it('keeps names as text', () => {
    const name = '</text><script>&"\u0000\ud800';
    const input = { ...square, mesh: { ...square.mesh, facetTagNames: new Map([[2, name]]) } };
    const { texts, names } = picture(input, { title: '<b>' });
    expect(texts).toEqual(expect.arrayContaining(['<b>', '</text><script>&"\ufffd\ufffd (2)', 'facet 1']));
    expect(names).not.toContain('script');
  });

  it('fills inverted, overlapping and flat cells', () => {
    const tangled = loose(2, [0, 0, 1, 0, 0, 1, 1, 1], KIND.triangle, [0, 1, 2, 0, 3, 1, 0, 0, 3]);
    const { colourAt } = picture(tangled, unitSquare);
    expect([colourAt(100, 180), colourAt(20, 100), colourAt(180, 100)]).not.toContain(undefined);
    expect(colourAt(100, 20)).toBeUndefined();
  });

  it('draws a quadratic cell through its mid-side nodes', () => {
    const bulging = loose(2, [0, 0, 1, 0, 0, 1, 0.5, 0, 0.8, 0.8, 0, 0.5], KIND.triangle6, [0, 1, 2, 3, 4, 5]);
    expect(picture(bulging, unitSquare).colourAt(140, 60)).toBeDefined();
  });

  it.each([[[]], [[3, 4]], [[0, 0, 1, 0, 2, 0]], [[0, 0, 0, 1]]])('draws the points %j as dots', (points) => {
    const { svg } = picture(loose(2, points));
    expect(svg.match(/h0/g) ?? []).toHaveLength(points.length / 2);
    expect(svg).not.toMatch(/NaN|Infinity/);
  });

  it.each([
    [{ color: 'l2error' }, /Did you mean "l2Error"/],
    [{ color: 'v', component: 2 }, /"component"/],
    [{ color: 'u', range: [1, 0] }, /"range"/],
    [{ window: [0, 0, 0, 1] }, /"window"/],
    [{ window: [0, 0, 0, 1, 1, 1] }, /"window"/],
  ])('refuses %j', (options, message) => expect(() => picture(square, options)).toThrow(message));

  it('says when an option has no effect', () => {
    const context = createContext();
    picture(square, { cut: 'x' }, context);
    expect(context.warnings).toMatchObject([{ code: 'unused-option' }]);
  });
});

it('says when the window misses the mesh', () => {
  const context = createContext();
  picture(dataset(grid(2, 1)), { window: [2, 2, 3, 3] }, context);
  expect(context.warnings).toMatchObject([{ code: 'blank-picture' }]);
});

it.each(ELEMENT_KINDS)('draws any tangle of $name elements within the frame', ({ name, dim: cellDim, nodes }) => {
  const random = seededRandom(KIND[name]);
  const some = (count, below) => Array.from({ length: count }, () => Math.floor(below * random()));
  for (let round = 0; round < 8; round++) {
    const dim = Math.max(cellDim, 2 + (round % 2));
    const input = loose(dim, some(12 * dim, 4), KIND[name], some(5 * nodes, 12));
    input.fields.set('u', scalar(some(12, 3)));
    const { svg, fills, strokes } = picture(input, {
      ...{ width: 64, height: 64, color: 'u' },
      ...(round > 3 && { window: [...Array(dim).fill(1), ...Array(dim).fill(2)] }),
      ...(dim === 3 && round % 4 > 0 && { cut: [1, round, 0], cutStyle: round % 4 > 2 ? 'cells' : 'flat' }),
    });
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    const coordinates = [...fills, ...strokes].flatMap(({ loops }) => loops.flat(2));
    expect(coordinates.filter((x) => !(x >= 0 && x <= 64))).toEqual([]);
    for (const loop of fills.flatMap(({ loops }) => loops)) expect(loop.at(-1)).toEqual(loop[0]);
  }
});

describe('render in 3D', () => {
  const cube = dataset(grid(3, 3), { u: (x, y, z) => z });

  it('leaves out the far side', () => {
    const { fills, strokes } = picture(cube, { view: 'z', window: [0, 0, 0, 1, 1, 1], width: 300 });
    expect(fills.filter(({ loops }) => loops.flat().length > 3)).toHaveLength(1);
    expect(strokeLength(strokes[0])).toBeCloseTo(300 * (8 + 3 * Math.SQRT2), 6);
  });

  it('shows a small face in front of a long one whose centre is nearer', () => {
    const points = [0, 0, 0, 0, 1, 0, 1, 0.5, 9, 0.05, 0.4, 2, 0.15, 0.5, 2, 0.05, 0.6, 2];
    const input = {
      ...loose(3, points, KIND.triangle, [3, 4, 5, 0, 1, 2]),
      cellFields: new Map([['c', scalar([1, 0])]]),
    };
    const { colourAt } = picture(input, { color: 'c', view: 'z', width: 200, window: [0, 0, 0, 1, 1, 9] });
    const isRed = (colour) => colour.slice(1, 3) > colour.slice(5);
    expect([colourAt(18, 100), colourAt(100, 100)].map(isRed)).toEqual([true, false]);
  });

  it("removes the viewer's side of a cut", () => {
    const seen = (view) => picture(cube, { color: 'u', view, cut: 'z', cutAt: 0.4, width: 100 }).colourAt(50, 50);
    expect(seen([0, 0, -1])).toBe(seen('z'));
    expect(seen('z')).not.toBe(picture(cube, { color: 'u', view: 'z', width: 100 }).colourAt(50, 50));
  });

  it('refuses a plane that misses the mesh, and a zero direction', () => {
    expect(() => picture(cube, { cut: 'x', cutAt: 2 })).toThrow(/from 0 to 1/);
    expect(() => picture(cube, { view: [0, 0, 0] })).toThrow(/"view"/);
  });
});
