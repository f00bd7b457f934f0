import { describe, expect, it } from 'vitest';
import { modelVertices } from '../../src/geometry/boundary-geometry.js';
import { findFeatures } from '../../src/geometry/features.js';
import { buildBoundaryModel, Projector } from '../../src/geometry/boundary-model.js';
import { centreOf, grid, pointOf } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { annulus, ball, oneTag, roofed, shapeOf, tilt, torus, verticesOfTag } from './shapes.js';

const gap = (p, q) => Math.hypot(...p.map((x, i) => x - q[i]));
const facetNodes = ({ dim, facets }, f) => [...facets.subarray(dim * f, dim * f + dim)];
const offCircle = ([x, y], tag) => Math.abs(Math.hypot(x, y) - tag);

function project(projector, onRidge, element, point) {
  const moved = Float64Array.from(point);
  const hint = projector.project(onRidge, element, moved, 0);
  return { point: [...moved], hint, direction: [...projector.direction] };
}

/** The largest error at random points of the facets with these tags, before and after projection. */
function errors(mesh, error, tags, reference) {
  const projector = new Projector(shapeOf(mesh, reference));
  const random = seededRandom(1);
  let [before, after] = [0, 0];
  mesh.facetTags.forEach((tag, f) => {
    for (let k = 0; k < 4 && tags.includes(tag); k++) {
      const [a, b, c = a] = facetNodes(mesh, f).map((v) => pointOf(mesh, v));
      const [s, t] = [Math.sqrt(random()), mesh.dim === 2 ? 0 : random()];
      const point = a.map((x, i) => x + s * ((1 - t) * b[i] + t * c[i] - x));
      before = Math.max(before, error(point, tag));
      after = Math.max(after, error(project(projector, false, f, point).point, tag));
    }
  });
  return { before, after };
}

describe.each([2, 3])('a ring in %iD', (dim) => {
  const uneven = (t) => t + 0.1 * Math.sin(2 * Math.PI * t) + 0.012 * Math.sin(16 * Math.PI * t);
  it.each([
    ['of 16 sides', {}],
    ['with uneven sides', { spacing: uneven }],
    ['that is long', { spacing: uneven, length: 1e4 }],
    ['that is short', { spacing: uneven, length: 1e-4 }],
    ['cut open', { spacing: uneven, share: 0.5 }],
  ])('%s comes close to its circles', (_, settings) => {
    const { before, after } = errors(annulus(dim, 16, settings), offCircle, [1, 2]);
    expect(after).toBeLessThan(before / 1e4);
  });

  it.each([1e-9, 1e9])('is as accurate at scale %d, far from the origin', (scale) => {
    const mesh = annulus(dim, 16);
    mesh.points = mesh.points.map((x) => scale * (x + 1e6));
    const { before, after } = errors(
      mesh,
      (p, tag) =>
        offCircle(
          p.map((x) => x / scale - 1e6),
          tag,
        ),
      [1, 2],
    );
    expect(after).toBeLessThan(before / 100);
  });

  it('walks round from a far hint, and gives the normal', () => {
    const mesh = annulus(dim, 16);
    const projector = new Projector(shapeOf(mesh));
    const start = mesh.facetTags.indexOf(2);
    const { point, hint, direction } = project(projector, false, start, [-1, 1.8, 0.4].slice(0, dim));
    const normal = [-1, 1.8, 0].map((x) => x / Math.hypot(1, 1.8));
    expect(gap(point, [2 * normal[0], 2 * normal[1], 0.4])).toBeLessThan(1e-3);
    expect(gap(direction, normal)).toBeLessThan(1e-3);
    expect(gap(centreOf(mesh, facetNodes(mesh, hint)), point)).toBeLessThan(0.5);
    expect(mesh.facetTags[hint]).toBe(2);
  });

  it('follows a reference, even where it is too coarse to look curved', () => {
    const reference = annulus(dim, 96);
    const { before, after } = errors(annulus(dim, 7), offCircle, [1, 2], reference);
    expect(before).toBeGreaterThan(0.1);
    expect(after).toBeLessThan(1e-6);
    const mesh = annulus(dim, 16);
    const { curved } = shapeOf(mesh, reference);
    expect(curved.facets).toEqual(findFeatures(mesh, { smooth: true }).facets.curved);
  });

  it('names what a reference misses, and refuses a bad one', () => {
    const mesh = annulus(dim, 16);
    const elsewhere = { ...mesh, points: mesh.points.map((x) => x + 5) };
    expect(shapeOf(mesh, elsewhere).reference.missed.length).toBe(2);
    expect(errors(mesh, offCircle, [1, 2], elsewhere)).toEqual(errors(mesh, offCircle, [1, 2]));
    expect(() => shapeOf(mesh, grid(5 - dim, 1))).toThrow(/reference boundary is in/);
    expect(() => shapeOf(mesh, { ...mesh, points: mesh.points.map(() => 0) })).toThrow(/no size: 0/);
  });
});

describe('surfaces', () => {
  const offBall = (p) => Math.abs(Math.hypot(...p) - 1);
  const offEllipsoid = ([x, y, z]) => Math.abs(Math.hypot(x / 1.5, y, z) - 1);
  const offTorus = ([x, y, z]) => Math.abs(Math.hypot(Math.hypot(x, y) - 2, z) - 1);
  const wave = (x, y) => 0.05 * Math.sin(5 * x + 1) * Math.cos(3 * y);
  const offWave = ([x, y, z]) => (z > 0.94 && x * y * (1 - x) * (1 - y) > 1e-3 ? Math.abs(z - 1 - wave(x, y)) : 0);
  // Facets down to 1e-5 of their length lie along a rim that bulges far more than that.
  const dome = (x, y) => 2 - 0.1 * x * x - 0.05 * y * y + 0.02 * x * y * y;
  const layered = (rim) =>
    grid(3, [12, 16, 1], {
      warp: ([s, t, h]) => {
        const radius = rim + (3 - 2 * rim) * (1e-6 * (1e6 ** s - 1));
        const [x, y] = [radius * Math.cos(3 * t), radius * Math.sin(3 * t)];
        return [x, y, h * dome(x, y)];
      },
    });
  const offDome = ([x, y, z]) => (z > 1.2 ? Math.abs(z - dome(x, y)) : 0);
  const cases = [
    ['a boundary layer round a hole', layered(1), offDome, [6], 10],
    ['a boundary layer inside a rim', layered(2), offDome, [6], 10],
    ['a ball', ball(6), offBall, [1], 20],
    ['an ellipsoid', ball(8, [1.5, 1, 1]), offEllipsoid, [1], 15],
    ['a torus', torus(24, 16), offTorus, [2], 20],
    ['a torus of slivers', torus(16, 300), offTorus, [2], 20],
    ['a wave', roofed(3, [12, 12, 1], wave), offWave, [1], 10],
  ];
  it.each(cases)('rebuilds %s', (_, mesh, error, tags, gain) => {
    const { before, after } = errors(mesh, error, tags);
    expect(after).toBeLessThan(before / gain);
  });

  it.each(cases)('keeps the vertices of %s, has no gaps, and projects once for all', (_, mesh) => {
    const { ridges, facets } = findFeatures(mesh, { smooth: true });
    const projector = new Projector(shapeOf(mesh));
    const { vertices } = modelVertices(mesh, { ridges, facets });
    let worst = 0;
    for (let f = 0; f < mesh.facetTags.length; f += Math.ceil(mesh.facetTags.length / 300)) {
      const nodes = facetNodes(mesh, f);
      const vertex = pointOf(mesh, nodes[0]);
      worst = Math.max(worst, gap(vertex, project(projector, false, f, vertex).point));
      const { point } = project(projector, false, f, centreOf(mesh, nodes.slice(1)));
      for (const v of nodes) {
        const hint = projector.elementAt(false, vertices.indexOf(v), facets.entity[f]);
        worst = Math.max(worst, gap(point, project(projector, false, hint, point).point));
      }
    }
    ridges.entity.forEach((_, r) => {
      const { point } = project(projector, true, r, centreOf(mesh, ridges.nodes.subarray(2 * r, 2 * r + 2)));
      const beside = [...facets.tag.keys()].map((patch) => projector.facetBeside(r, patch)).filter((f) => f >= 0);
      expect(beside.length).toBe(2);
      for (const f of beside) worst = Math.max(worst, gap(point, project(projector, false, f, point).point));
    });
    expect(worst).toBeLessThan(1e-12);
  });

  it.each([1, 2])('walks out of the thin layers at radius %i', (rim) => {
    const mesh = layered(rim);
    const projector = new Projector(shapeOf(mesh));
    const random = seededRandom(rim);
    mesh.facetTags.forEach((tag, f) => {
      if (tag !== 6) return;
      const [x, y] = centreOf(mesh, facetNodes(mesh, f));
      const [angle, radius] = [0.1 + 0.93 * Math.atan2(y, x), rim + (3 - 2 * rim) * 0.9 * random() ** 4];
      const target = [radius * Math.cos(angle), radius * Math.sin(angle)];
      target.push(dome(...target));
      expect(gap(project(projector, false, f, target).point, target)).toBeLessThan(1e-3);
    });
  });

  it('bends a jagged border between tags with the surface', () => {
    const mesh = ball(8);
    mesh.facetTags = mesh.facetTags.map((_, f) => (tilt(centreOf(mesh, facetNodes(mesh, f)))[2] > 0.1 ? 2 : 1));
    const { before, after } = errors(mesh, offBall, [1, 2]);
    expect(after).toBeLessThan(before / 10);
  });

  it('keeps a cone pointed', () => {
    const cone = (x, y) => -0.5 * Math.hypot(x - 0.5, y - 0.5);
    const mesh = roofed(3, [8, 8, 1], cone);
    const projector = new Projector(shapeOf(mesh));
    const apex = verticesOfTag(mesh, 1).find((v) => pointOf(mesh, v)[2] === 1);
    const facet = Math.floor(mesh.facets.indexOf(apex) / 3);
    const [x, y, z] = project(projector, false, facet, [0.53, 0.5, 0.985]).point;
    expect(Math.abs(z - 1 - cone(x, y))).toBeLessThan(1e-3);
  });

  it('finds its way round a hole', () => {
    const region = ([x, y]) => (Math.abs(x - 0.5) < 0.1 && Math.abs(y - 0.5) < 0.3 ? undefined : 1);
    const warp = ([x, y, z]) => [x, y, z * (1 + wave(x, y))];
    const mesh = grid(3, [10, 10, 1], { region, warp });
    const start = [...mesh.facetTags.keys()].find(
      (f) => gap(centreOf(mesh, facetNodes(mesh, f)), [0.35, 0.5, 1]) < 0.1 && mesh.facetTags[f] === 6,
    );
    const target = warp([0.7, 0.5, 1]);
    expect(gap(project(new Projector(shapeOf(mesh)), false, start, target).point, target)).toBeLessThan(1e-12);
  });
});

it.each([2, 3])('keeps a box exactly a box in %iD, also as a copy in another thread', (dim) => {
  const mesh = grid(dim, 1, { side: oneTag, warp: (p) => p.map((x) => 0.1 + 0.7 * x) });
  const projector = new Projector(structuredClone(buildBoundaryModel(mesh, findFeatures(mesh, { smooth: true }))));
  mesh.facetTags.forEach((_, f) => {
    const [a, b, c = a] = facetNodes(mesh, f).map((v) => pointOf(mesh, v));
    const axis = a.findIndex((x, i) => x === b[i] && x === c[i]);
    const near = centreOf(mesh, facetNodes(mesh, f)).map((x) => x + 0.013);
    expect(project(projector, false, f, near).point[axis]).toBe(a[axis]);
  });
});

it('tells the two sides of a trailing edge apart', () => {
  const warp = ([x, y]) => [x * x, (2 * y - 1) * (1e-9 + 0.3 * x * (1 - x * x))];
  const mesh = grid(2, [30, 1], { warp, side: oneTag });
  const merged = (v) => mesh.points.findIndex((_, w) => gap(pointOf(mesh, w), pointOf(mesh, v)) < 1e-8);
  const lines = [...mesh.facetTags.keys()].map((f) => facetNodes(mesh, f).map(merged)).filter(([a, b]) => a !== b);
  const none = new Int32Array(0);
  const foil = {
    ...mesh,
    cellTags: none,
    facets: Int32Array.from(lines.flat()),
    facetTags: new Int32Array(lines.length),
  };
  const projector = new Projector(shapeOf(foil));
  const tail = modelVertices(foil, findFeatures(foil)).vertices.findIndex((v) => pointOf(foil, v)[0] === 1);
  expect(findFeatures(foil, { smooth: true }).facets.tag.length).toBe(1);
  for (const y of [-0.005, 0.005]) {
    const hint = projector.elementAt(false, tail, 0, Float64Array.of(0.98, y));
    expect(Math.sign(centreOf(foil, facetNodes(foil, hint))[1])).toBe(Math.sign(y));
  }
  expect(projector.elementAt(false, tail, 1)).toBe(-1);
});
