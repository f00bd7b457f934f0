import { describe, expect, it } from 'vitest';
import { centreOf, dataset, grid, pointOf, sample } from '../support/grids.js';
import { joined, sampleCells, slitGrid } from '../support/meshes.js';
import { adaptedTo, METHODS, scalar, transferred } from './support.js';

const bend = (x, z = 0) => 0.08 * Math.sin(5 * x + z);
const curved = ([x, y, ...z]) => [x, y + bend(x, ...z), ...z];
const wavy = (x, y) => Math.sin(9 * x) * Math.cos(14 * y);

/** For each vertex, 1 or -1 by the side of the crack that the cells round it are on; 0 if they are on both. */
function sidesOf(mesh, heightOf) {
  const { dim, cells } = mesh;
  const [above, below] = [0, 1].map(() => new Uint8Array(mesh.points.length / dim));
  for (let at = 0; at < cells.length; at += dim + 1) {
    const vertices = cells.subarray(at, at + dim + 1);
    for (const v of vertices) (heightOf(...centreOf(mesh, vertices)) > 0 ? above : below)[v] = 1;
  }
  return Array.from(above, (flag, v) => flag - below[v]);
}

it('limits quadratic transfer on a face of one edge by that face alone', () => {
  const [source, target] = [slitGrid(2, 2), slitGrid(2, 8)];
  const u = sample(source, (x, y) => +(x === 0 && y === 0.5)).map((onFace, v) => onFace * source.above[v]);
  const { values } = transferred({ ...dataset(source), fields: new Map([['u', scalar(u)]]) }, target, {
    transfer: 'quadratic',
  });
  target.above.forEach(
    (side, v) => pointOf(target, v)[1] === 0.5 && expect(side * values.u[v]).toBeGreaterThanOrEqual(-0),
  );
});

describe.each([2, 3])('fields beside a crack in %iD', (dim) => {
  describe.each(METHODS)('%s', (transfer) => {
    it('keep the sign of an opening on each face, up to the tip', () => {
      const source = slitGrid(dim, dim === 2 ? 12 : 4);
      const opening = sample(source, (x, y) => Math.sqrt((Math.hypot(x - 0.5, y - 0.5) - (x - 0.5)) / 2));
      const u = opening.map((value, v) => value * source.above[v]);
      const input = { ...dataset(source), fields: new Map([['u', scalar(u)]]) };
      const { simplices, values } = adaptedTo(input, { transfer, vertices: dim === 2 ? 600 : 500 });
      const sides = sidesOf(simplices, (_, y) => y - 0.5);
      const onFaces = [...sides.keys()].filter(
        (v) => pointOf(simplices, v)[1] === 0.5 && pointOf(simplices, v)[0] < 0.5,
      );
      expect(onFaces.length).toBeGreaterThan(20);
      for (const v of onFaces) expect(sides[v] * values.u[v]).toBeGreaterThanOrEqual(0);
    });

    it.each(['exact', 'smooth'])('stay on their face of a curved one, with boundary %s', (boundary) => {
      const source = slitGrid(dim, [12, 6, 3].slice(0, dim), curved);
      const input = dataset(source, { w: wavy });
      input.fields.set('u', scalar(source.above));
      input.cellFields.set('c', scalar(sampleCells(source, (x, y, z) => Math.sign(y - 0.5 - bend(x, z)))));
      const { simplices, values } = adaptedTo(input, { transfer, boundary, field: 'w', vertices: 700 });
      const height = (x, y, z) => y - 0.5 - bend(x, z);
      sidesOf(simplices, height).forEach((side, v) => {
        if (pointOf(simplices, v)[0] < 0.2 && side !== 0) expect(values.u[v]).toBe(side);
      });
      sampleCells(simplices, (x, y, z) => (x < 0.15 ? Math.sign(height(x, y, z)) : 0)).forEach(
        (side, cell) => side !== 0 && expect(values.c[cell]).toBe(side),
      );
    });

    it.each([0, 1e-4])('stay on their side of a curved gap of %d, under layers thinner than the sag', (width) => {
      const walls = (columns) =>
        [-1, 1].map((side) =>
          grid(dim, [columns, 8, 2].slice(0, dim), {
            warp: ([x, y, ...z]) => [x, side * (width + 0.3 * y ** 5) + bend(x, ...z), ...z],
          }),
        );
      for (const [a, b] of [
        [6, 17],
        [17, 6],
      ]) {
        const [source, target] = [a, b].map((columns) => joined(...walls(columns)));
        const halves = (length) => Float64Array.from({ length }, (_, k) => (2 * k < length ? -1 : 1));
        const input = {
          mesh: dataset(source).mesh,
          fields: new Map([['u', scalar(halves(source.points.length / dim))]]),
          cellFields: new Map([['c', scalar(halves(source.cellTags.length))]]),
        };
        const { values } = transferred(input, target, { transfer });
        expect(values.u).toEqual(halves(target.points.length / dim));
        expect(values.c).toEqual(halves(target.cellTags.length));
      }
    });
  });
});
