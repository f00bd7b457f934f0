import { describe, expect, it } from 'vitest';
import { Projector } from '../../src/geometry/boundary-model.js';
import { findFeatures } from '../../src/geometry/features.js';
import { centreOf, grid } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { annulus, ball, oneTag, revolved, shapeOf, tilt, torus } from './shapes.js';

const kindsOf = (mesh) =>
  shapeOf(mesh)
    .own.patches.exact.surfaces.flatMap((surface) => surface?.kind ?? [])
    .sort();
const moved = (mesh, move) => ({
  ...mesh,
  points: Float64Array.from(
    Array.from({ length: mesh.points.length / mesh.dim }, (_, v) => move(centreOf(mesh, [v]))).flat(),
  ),
});

/** The largest `off` at the middles of the curved facets, once they are projected. */
function worstOf(mesh, off) {
  const shape = shapeOf(mesh);
  const projector = new Projector(shape);
  const { entity } = findFeatures(mesh, { smooth: true }).facets;
  const errors = Array.from(mesh.facetTags, (_, f) => {
    const point = Float64Array.from(centreOf(mesh, mesh.facets.subarray(mesh.dim * f, mesh.dim * (f + 1))));
    projector.project(false, f, point, 0);
    return shape.curved.facets[entity[f]] ? Math.abs(off([...point])) : 0;
  });
  return Math.max(...errors);
}

const arc = (from, to, steps, centre, radius) =>
  Array.from({ length: steps }, (_, k) => from + ((to - from) * (k + 1)) / steps).map((t) => [
    centre[0] + radius * Math.cos(t),
    centre[1] + radius * Math.sin(t),
  ]);
const line = ([r, z], [s, w], steps) =>
  Array.from({ length: steps + 1 }, (_, k) => [r + ((s - r) * k) / steps, z + ((w - z) * k) / steps]);

/** A cylinder, a fillet of radius 0.5 and a cone, each tangent to the next. */
const FILLET = arc(0, Math.PI / 4, 5, [1.5, 1], 0.5);
const BLEND = [
  ...line([2, 0], [2, 1], 5),
  ...FILLET,
  ...line(FILLET.at(-1), [FILLET.at(-1)[0] - 0.6, FILLET.at(-1)[1] + 0.6], 5).slice(1),
];
function offBlend([x, y, z]) {
  const r = Math.hypot(x, y);
  if (r < 0.6) return r - 0.5;
  if (z < 1) return r - 2;
  return z - 1 < r - 1.5 ? Math.hypot(r - 1.5, z - 1) - 0.5 : (r - 1.5 + z - 1) / Math.SQRT2 - 0.5;
}

describe('primitives', () => {
  const offTorus = ([x, y, z]) =>
    ((d) => Math.min(Math.abs(d - 1), Math.abs(d - 0.5)))(Math.hypot(Math.hypot(x, y) - 2, z));
  it.each([
    ['a ball', ball(4), ([x, y, z]) => Math.hypot(x, y, z) - 1, ['sphere']],
    ['a torus', torus(16, 12), offTorus, ['torus', 'torus']],
    [
      'a cone',
      revolved(line([2, 0], [1, 1], 3), 14),
      ([x, y, z]) => Math.min(Math.abs(Math.hypot(x, y) + z - 2), Math.abs(Math.hypot(x, y) - 0.5)),
      ['cone', 'cylinder'],
    ],
    ['a blend with one tag', revolved(BLEND, 20), offBlend, ['cone', 'cylinder', 'cylinder', 'torus']],
  ])('%s is exact, and is recognised in any place and with rounded coordinates', (_, mesh, off, kinds) => {
    expect(worstOf(mesh, off)).toBeLessThan(1e-12);
    expect(kindsOf(moved(mesh, (p) => tilt(p).map((x) => 1e-3 * (x + 40))))).toEqual(kinds);
    const rounded = moved(mesh, (p) => p.map((x) => Number(x.toFixed(6))));
    expect(kindsOf(rounded)).toEqual(kinds);
    expect(worstOf(rounded, off)).toBeLessThan(2e-6);
  });

  it('takes no free-form wall for one, and cuts none into pieces', () => {
    const random = seededRandom(3);
    for (let round = 0; round < 3; round++) {
      const [a, b] = [0.2 + 0.2 * random(), 2 + 3 * random()];
      const vase = revolved(
        Array.from({ length: 31 }, (_, k) => [1.5 + a * Math.sin((b * k) / 30), k / 20]),
        16,
      );
      for (const mesh of [vase, moved(vase, (p) => p.map(Math.fround))]) {
        expect(kindsOf(mesh)).toEqual(['cylinder']);
        expect(findFeatures(mesh, { smooth: true }).facets.curved.length).toBe(4);
      }
    }
    expect(kindsOf(ball(6, [1.02, 1, 1]))).toEqual([]);
  });

  it('puts a ridge where a cylinder meets a slanted plane', () => {
    const mesh = moved(annulus(3, 12), ([x, y, z]) => [x, y, z * (2 + 0.5 * x)]);
    const { ridges } = findFeatures(mesh, { smooth: true });
    const projector = new Projector(shapeOf(mesh));
    ridges.entity.forEach((_, r) => {
      const point = Float64Array.from(centreOf(mesh, ridges.nodes.subarray(2 * r, 2 * r + 2)));
      projector.project(true, r, point, 0);
      const [x, y, z] = point;
      expect(Math.hypot(x, y)).toBeCloseTo(Math.round(Math.hypot(x, y)), 12);
      expect(z * (z - 2 - 0.5 * x)).toBeCloseTo(0, 12);
    });
  });

  it('sets off circular arcs that are tangent, and leaves an ellipse whole', () => {
    const outline = [[2, 0], ...arc(0, 1, 6, [0, 0], 2), ...arc(1, 2, 6, [Math.cos(1), Math.sin(1)], 1)];
    const fan = (points) =>
      grid(2, [1, points.length - 1], {
        side: oneTag,
        warp: ([s, t]) => (s ? points[Math.round(t * (points.length - 1))] : [0.3 - 0.3 * t, 0.3 * t]),
      });
    const off = ([x, y]) =>
      Math.min(Math.abs(Math.hypot(x, y) - 2), Math.abs(Math.hypot(x - Math.cos(1), y - Math.sin(1)) - 1));
    expect(worstOf(fan(outline), off)).toBeLessThan(1e-13);
    for (const digits of [6, 15]) {
      const ellipse = moved(annulus(2, 300), ([x, y]) => [1.3 * x, y].map((c) => Number(c.toFixed(digits))));
      expect(findFeatures(ellipse, { smooth: true }).corner.includes(1)).toBe(false);
    }
  });
});
