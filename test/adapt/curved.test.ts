import { describe, expect, test } from 'vitest';
import { adapted, hasPoint, pointsOf, pointsOfTag, rowsOf, runAdapt, sized } from '../support/adapting.js';
import { centreOf, dataset, grid } from '../support/grids.js';
import { welded } from '../support/meshes.js';

const SMOOTH = { boundary: 'smooth' };
const LOOSE = { tolerance: 0.1 };
const radius = ([x, y]) => Math.hypot(x, y);
const polar = (r, turn) => [r * Math.cos(2 * Math.PI * (turn % 1)), r * Math.sin(2 * Math.PI * (turn % 1))];

/** Radii 1 (tag 1) to 2 (tag 2). */
const annulus = (sides, layers, height = (t) => t) =>
  welded(grid(2, [layers, sides], { warp: ([t, turn]) => polar(1 + height(t), turn) }));
const quarterTube = () => grid(3, [2, 6, 2], { warp: ([t, turn, z]) => [...polar(1 + t, turn / 4), z] });
const offCircle = (mesh, tag) => Math.max(...pointsOfTag(mesh, tag).map((p) => Math.abs(radius(p) - tag)));
const chordError = (mesh) =>
  Math.max(...rowsOf(mesh.facets, 2).map((facet, f) => Math.abs(radius(centreOf(mesh, facet)) - mesh.facetTags[f])));

describe('boundary: smooth', () => {
  test('a 16-gon annulus comes 20 times closer to its circles', () => {
    const coarse = annulus(16, 2);
    const { simplices, report } = sized(coarse, 0.08, SMOOTH, LOOSE);
    expect(chordError(simplices)).toBeLessThan(chordError(coarse) / 20);
    expect(report.boundaryDistance).toBeCloseTo(chordError(coarse), 2);
  });

  test.each([1e-3, 1e-2])('coarsening stays within a hausdorff distance of %d', (hausdorffDistance) => {
    const { simplices, report } = sized(annulus(200, 3), 5, { ...SMOOTH, hausdorffDistance }, LOOSE);
    expect(chordError(simplices)).toBeLessThanOrEqual(hausdorffDistance * 1.01);
    expect(chordError(simplices)).toBeGreaterThan(hausdorffDistance / 4);
    expect(report.shapeDistance).toBeCloseTo(chordError(simplices), 4);
  });

  test('thin cells on a curved wall do not invert, and the wall keeps its values', () => {
    const layer = (x, y) => {
      const r = Math.hypot(x, y),
        [across, along] = [(2e-4 + 0.4 * Math.abs(r - 1)) ** -2, 0.05 ** -2];
      return [
        (across * x * x + along * y * y) / r ** 2,
        ((across - along) * x * y) / r ** 2,
        (across * y * y + along * x * x) / r ** 2,
      ];
    };
    const speed = (x, y) => Math.tanh(1e3 * Math.max(0, Math.hypot(x, y) - 1 - 1e-9));
    const result = adapted(
      annulus(40, 16, (t) => (3e3 ** t - 1) / 2999),
      { layer, speed },
      { metric: 'layer', ...SMOOTH },
      LOOSE,
    );
    expect(pointsOfTag(result.simplices, 1).length).toBeGreaterThan(100);
    expect(offCircle(result.simplices, 1)).toBeLessThan(1e-6);
    pointsOf(result.mesh).forEach(
      (p, v) => radius(p) < 1 + 1e-6 && expect(result.fields.get('speed').values[v]).toBeLessThan(1e-9),
    );
  });

  test('an interface between regions is rebuilt too', () => {
    const mesh = welded(
      grid(2, [4, 16], { region: ([t]) => (t < 0.5 ? 1 : 2), warp: ([t, turn]) => polar(1 + t, turn) }),
    );
    expect(sized(mesh, 0.1, SMOOTH, LOOSE).report.cellTags[0].after).toBeCloseTo(Math.PI * 1.25, 2);
  });

  test('a reference mesh takes the place of the rebuilt shape', () => {
    const oval = (sides) =>
      welded(
        grid(2, [1, sides], { warp: ([t, turn]) => polar((1 + t) * (1 + 0.02 * Math.cos(12 * Math.PI * turn)), turn) }),
      );
    const off = (reference) => {
      const { mesh } = runAdapt(
        { ...dataset(oval(18), { metric: () => 0.1 }), reference },
        { metric: 'metric', ...SMOOTH },
      );
      return Math.max(
        ...pointsOfTag({ ...mesh, facets: mesh.facets.nodes, facetTags: mesh.facets.tags }, 1).map(([x, y]) =>
          Math.abs(Math.hypot(x, y) - 1 - 0.02 * Math.cos(6 * Math.atan2(y, x))),
        ),
      );
    };
    expect(off(dataset(oval(360)).mesh)).toBeLessThan(off(undefined) / 20);
  });

  test('new vertices lie on a cylinder, and its flat ends stay flat', () => {
    const { simplices, report } = sized(quarterTube(), 0.2, SMOOTH, LOOSE);
    expect(Math.max(offCircle(simplices, 1), offCircle(simplices, 2))).toBeLessThan(3e-5);
    expect(pointsOfTag(simplices, 6).every(([, , z]) => z === 1)).toBe(true);
    expect(report.quality.min).toBeGreaterThan(0.4);
  });

  test('a cube of 12 facets stays a cube', () => {
    expect(sized(grid(3, 1, { side: () => 1 }), 0.25, SMOOTH).report.boundaryDistance).toBeLessThan(1e-14);
  });
});

describe.each(['exact', 'smooth'])('boundary: %s', (boundary) => {
  test.each([0.25, 3])('the apex of a cone with one tag stays, at size %d', (size) => {
    const toDisc = (u, v) =>
      [u, v].map((x) => (u || v ? (x * Math.max(Math.abs(u), Math.abs(v))) / Math.hypot(u, v) : 0));
    const cone = welded(
      grid(3, [4, 4, 3], {
        side: () => 1,
        warp: ([x, y, z]) => [...toDisc(2 * x - 1, 2 * y - 1).map((p) => p * (1 - z)), 2 * z],
      }),
    );
    expect(hasPoint(sized(cone, size, { boundary }, boundary === 'exact' ? {} : LOOSE).mesh, [0, 0, 2])).toBe(true);
  });
});

test('a faceted wall that `exact` cannot coarsen is named in the report', () => {
  const { warnings } = adapted(annulus(200, 2), { u: (x, y) => x * x + y * y }, { vertices: 100 });
  expect(warnings).toContainEqual({ code: 'vertex-target-unreachable', message: expect.stringContaining('faceted') });
});
