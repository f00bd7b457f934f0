import { describe, expect, it } from 'vitest';
import { kindsInUse } from '../../src/mesh/elements.js';
import { adaptOperation } from '../../src/operations/adapt.js';
import { score } from '../scoring/support.js';
import { dataset, grid, pointOf, sample } from '../support/grids.js';
import { bare, integral } from '../support/meshes.js';
import { gap, quadraticIntegral, raised, run, scalar } from '../transfer/support.js';

const wavy = (x, y) => Math.sin(3 * x) * Math.cos(2 * y);
const bowl = (x, y, z = 0) => x * x + 3 * y * y - x * z;
/** A sector of a ring, or of a pipe, between the radii 1 and 2. */
const ring = ([x, y, ...z]) => [(1 + y) * Math.cos(1.5 * x), (1 + y) * Math.sin(1.5 * x), ...z];
const quadratic = (input, options) => run(adaptOperation, input, { outputOrder: 2, ...options });
const leastRatio = (mesh) => score(bare(mesh), { measures: 'jacobianRatio' }).measures.jacobianRatio.min;

function nodesOfTag({ facets: { tags, offsets, nodes } }, tag) {
  return [...tags.keys()].flatMap((f) => (tags[f] === tag ? [...nodes.subarray(offsets[f], offsets[f + 1])] : []));
}
const offCircle = (mesh, tag, radius) =>
  Math.max(...nodesOfTag(mesh, tag).map((v) => Math.abs(Math.hypot(...pointOf(mesh, v).slice(0, 2)) - radius)));

describe.each([2, 3])('outputOrder 2 in %iD', (dim) => {
  const sector = grid(dim, [10, 4, 3].slice(0, dim), { warp: ring });

  it('puts every node of a smooth wall on it, with the wall value, in valid cells', () => {
    const input = dataset(sector, { w: wavy, u: (x, y) => Math.round(1e9 * (Math.hypot(x, y) - 1)) });
    const { mesh, values, codes } = quadratic(input, {
      field: 'w',
      boundary: 'smooth',
      vertices: 200,
      transfer: 'quadratic',
    });
    expect([...kindsInUse(mesh.cells).keys(), ...kindsInUse(mesh.facets).keys()]).toEqual(
      dim === 2 ? ['triangle6', 'line3'] : ['tetrahedron10', 'triangle6'],
    );
    expect(Math.max(offCircle(mesh, 3, 1), offCircle(mesh, 4, 2))).toBeLessThan(1e-9);
    expect(new Set(nodesOfTag(mesh, 1).map((v) => pointOf(mesh, v)[1]))).toEqual(new Set([0]));
    expect(new Set(nodesOfTag(mesh, 3).map((v) => values.u[v]))).toEqual(new Set([0]));
    expect(leastRatio(mesh)).toBeGreaterThan(0.19);
    expect(codes).not.toContain('edges-straightened');
  });

  it.each(['linear', 'conservative'])('carries a quadratic exactly over several cycles with %s', (transfer) => {
    let mesh = raised(dataset(grid(dim, 3)).mesh),
      fields = new Map([['u', scalar(sample(mesh, bowl))]]);
    for (const vertices of [90, 70]) ({ mesh, fields } = quadratic({ ...bare(mesh), fields }, { vertices, transfer }));
    expect(gap(fields.get('u').values, sample(mesh, bowl))).toBeLessThan(1e-12);
  });

  it('keeps the integral of a linear input, its labels and its periodic partners', () => {
    const box = grid(dim, 5),
      input = dataset(box, { u: (x, y) => Math.sin(2 * Math.PI * x + 1) + y * y });
    input.fields.set(
      'id',
      scalar(
        sample(box, (_, y) => (y < 0.5 ? 1 : 7)),
        { integer: true },
      ),
    );
    const { mesh, values } = quadratic(input, {
      field: 'u',
      vertices: 120,
      transfer: 'conservative',
      periodic: [[1, 2]],
    });
    expect(quadraticIntegral(mesh, values.u)).toBeCloseTo(integral(box, input.fields.get('u').values), 13);
    expect(new Set(values.id)).toEqual(new Set([1, 7]));
    const [left, right] = [1, 2].map((tag) =>
      nodesOfTag(mesh, tag)
        .map((v) => values.u[v])
        .sort(),
    );
    expect(left).toEqual(right);
  });

  it.each(['adapt', 'split'])('curves a layer that is thinner than the sag, with layers %s', (layers) => {
    const wallSpacing = [{ tag: 3, height: 1e-4, growth: 2, count: 8 }];
    const input = dataset(sector, { w: wavy });
    const { mesh, codes } = quadratic(input, {
      boundary: 'smooth',
      vertices: dim === 2 ? 300 : 700,
      layers,
      wallSpacing,
    });
    if (layers === 'adapt') expect(kindsInUse(mesh.cells).has(dim === 2 ? 'quadrilateral9' : 'prism15')).toBe(true);
    expect(leastRatio(mesh)).toBeGreaterThan(0);
    expect(codes).not.toContain('edges-straightened');
    expect(offCircle(mesh, 3, 1)).toBeLessThan(1e-9);
  });

  it('gives the new nodes of a wall its node set and point tag', () => {
    const input = dataset(sector, { w: wavy }),
      onWall = new Set(nodesOfTag(input.mesh, 3));
    input.mesh.nodeSets = [{ name: 'wall', vertices: Int32Array.from(onWall) }];
    input.mesh.pointTags = Int32Array.from({ length: sector.points.length / dim }, (_, v) => 5 * +onWall.has(v));
    const { mesh } = quadratic(input, { vertices: 150 });
    const wanted = new Set(nodesOfTag(mesh, 3));
    expect(new Set(mesh.nodeSets[0].vertices)).toEqual(wanted);
    expect(new Set([...mesh.pointTags.keys()].filter((v) => mesh.pointTags[v] === 5))).toEqual(wanted);
  });
});
