// Meshes with wall layers, and a judge of mixed meshes that shares no code with the product.
import { expect } from 'vitest';

const minus = (a, b) => [0, 1, 2].map((k) => (a[k] ?? 0) - (b[k] ?? 0));
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const keyOf = (nodes) => nodes.toSorted((a, b) => a - b).join();

/** By dimension and node count: the sides, and each corner with its edges in right-handed order. */
// prettier-ignore
const SHAPES = {
  23: { sides: [[0, 1], [1, 2], [2, 0]], corners: [[0, 1, 2]] },
  24: { sides: [[0, 1], [1, 2], [2, 3], [3, 0]], corners: [[0, 1, 3], [1, 2, 0], [2, 3, 1], [3, 0, 2]] },
  34: { sides: [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]], corners: [[0, 1, 2, 3]] },
  35: { sides: [[3, 2, 1, 0], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]], corners: [[0, 1, 3, 4], [1, 2, 0, 4], [2, 3, 1, 4], [3, 0, 2, 4]] },
  36: { sides: [[0, 1, 2], [5, 4, 3], [0, 3, 4, 1], [1, 4, 5, 2], [2, 5, 3, 0]], corners: [[0, 2, 1, 3], [1, 0, 2, 4], [2, 1, 0, 5], [3, 4, 5, 0], [4, 5, 3, 1], [5, 3, 4, 2]] },
};
const shapeOf = ({ points }, cell) => SHAPES[`${points[0].length}${cell.length}`];

const isSound = (mesh, cell) =>
  shapeOf(mesh, cell).corners.every(([at, ...ends]) => {
    const [a, b, c = [0, 0, 1]] = ends.map((i) => minus(mesh.points[cell[i]], mesh.points[cell[at]]));
    return dot(cross(a, b), c) > 0;
  });

/** As long as the side is large. */
function areaVector(points) {
  const [a, b, c, d = a] = points;
  return c ? cross(minus(c, a), minus(d, b)).map((x) => x / 2) : cross(minus(b, a), [0, 0, 1]);
}

function cellsBySide(mesh) {
  const owners = new Map();
  for (const cell of mesh.cells) {
    for (const side of shapeOf(mesh, cell).sides) {
      const key = keyOf(side.map((i) => cell[i]));
      owners.set(key, [...(owners.get(key) ?? []), cell]);
    }
  }
  return owners;
}

/** Every cell is sound at every corner, and every side has two cells or is a facet. */
export function expectSound(mesh) {
  const owners = cellsBySide(mesh),
    listed = new Set(mesh.facets.map(keyOf));
  expect(mesh.cells.filter((cell) => !isSound(mesh, cell))).toEqual([]);
  expect([...owners].filter(([key, cells]) => cells.length > 2 || (cells.length === 1 && !listed.has(key)))).toEqual(
    [],
  );
  expect([...listed].filter((key) => !owners.has(key))).toEqual([]);
  expect(new Set(mesh.cells.flat()).size).toBe(mesh.points.length);
}

export const facetsOf = (mesh, tag) => mesh.facets.filter((_, k) => mesh.facetTags[k] === tag);

export const sizeOfTag = (mesh, tag) =>
  facetsOf(mesh, tag).reduce((sum, facet) => sum + Math.hypot(...areaVector(facet.map((v) => mesh.points[v]))), 0);

/** For each facet of a tag: the height of its cell, and how many nodes that has. */
export function firstRow(mesh, tag) {
  const owners = cellsBySide(mesh);
  return facetsOf(mesh, tag).map((facet) => {
    const [cell] = owners.get(keyOf(facet)),
      normal = areaVector(facet.map((v) => mesh.points[v]));
    const rises = cell.map((v) => Math.abs(dot(normal, minus(mesh.points[v], mesh.points[facet[0]]))));
    return { height: Math.max(...rises) / Math.hypot(...normal), nodes: cell.length };
  });
}

export function expectFirstHeights(mesh, tag, height, slack = 1.25) {
  const heights = firstRow(mesh, tag).map((cell) => cell.height);
  expect(Math.min(...heights)).toBeGreaterThan(height / slack);
  expect(Math.max(...heights)).toBeLessThan(height * slack);
}

/**
 * A box of n cells along each axis of its floor (tag 1), with levels at `heights`. The rows below `whole` are
 * quadrilaterals or prisms. The lid has tag 2, the sides across x 3 and 4, those across y in 3D 5 and 6.
 */
export function stacked(dim, n, heights, whole, warp = (point) => point) {
  const floor = Array.from({ length: (n + 1) ** (dim - 1) }, (_, v) =>
    [(v % (n + 1)) / n, Math.floor(v / (n + 1)) / n].slice(0, dim - 1),
  );
  const tiles = floor.flatMap(([x, y = 0], v) =>
    x === 1 || y === 1
      ? []
      : dim === 2
        ? [[v, v + 1]]
        : [
            [v, v + 1, v + n + 2],
            [v, v + n + 1, v + n + 2],
          ],
  );
  const flat = heights.flatMap((height) => floor.map((point) => [...point, height])),
    mesh = { points: flat, cells: [], facets: [], facetTags: [] };
  for (let row = 0; row + 1 < heights.length; row++) {
    for (const tile of tiles) {
      const [lower, upper] = [row, row + 1].map((level) => tile.map((v) => v + level * floor.length));
      const pieces =
        row >= whole
          ? tile.map((_, k) => [...lower.slice(0, k + 1), ...upper.slice(k)])
          : [dim === 2 ? [...lower, ...upper.toReversed()] : [...lower, ...upper]];
      const turned = (cell) =>
        cell.length === 6 ? [...cell.slice(3), ...cell.slice(0, 3)] : [cell[1], cell[0], ...cell.slice(2)];
      mesh.cells.push(...pieces.map((cell) => (isSound(mesh, cell) ? cell : turned(cell))));
    }
  }
  const planes = [
    [dim - 1, 0],
    [dim - 1, heights.at(-1)],
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ];
  for (const [key, [cell, other]] of cellsBySide(mesh)) {
    if (other) continue;
    const facet = shapeOf(mesh, cell)
      .sides.map((side) => side.map((i) => cell[i]))
      .find((side) => keyOf(side) === key);
    mesh.facets.push(facet);
    mesh.facetTags.push(1 + planes.findIndex(([axis, value]) => facet.every((v) => flat[v][axis] === value)));
  }
  return { ...mesh, points: flat.map(warp) };
}

/** From 0: `rows` that grow from a first height, then steps of `step` up to `top`. */
export function levels(first, growth, rows, step, top) {
  const heights = [0];
  for (let row = 0; row < rows; row++) heights.push(heights.at(-1) + first * growth ** row);
  const [start, count] = [heights.at(-1), Math.ceil((top - heights.at(-1)) / step)];
  return [
    ...heights,
    ...Array.from({ length: count }, (_, k) => (k + 1 === count ? top : start + ((top - start) * (k + 1)) / count)),
  ];
}

/** An airfoil of chord 1 with a sharp tail (tag 1), in a grid of triangles out to a far field (tag 2). */
export function airfoilGrid(around, rings) {
  const at = (i, j) => j * around + (i % around),
    mesh = { points: [], cells: [], facets: [], facetTags: [] };
  for (let j = 0; j <= rings; j++) {
    for (let i = 0; i < around; i++) {
      // A lens of two arcs, which opens out into circles.
      const angle = (2 * Math.PI * i) / around,
        out = 0.5 * Math.expm1((3 * j) / rings),
        share = out / (out + 0.2);
      const lens = 0.07 * Math.sin(angle) * Math.sin(angle / 2);
      mesh.points.push([0.5 + (0.5 + out * share) * Math.cos(angle), lens + out * Math.sin(angle)]);
    }
  }
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < rings; j++)
      mesh.cells.push([at(i, j), at(i, j + 1), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i + 1, j)]);
    mesh.facets.push([at(i + 1, 0), at(i, 0)], [at(i, rings), at(i + 1, rings)]);
    mesh.facetTags.push(1, 2);
  }
  return { ...mesh, facetTagNames: { 1: 'body', 2: 'outside' } };
}
