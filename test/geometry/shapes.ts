import { cellNeighbours } from '../../src/mesh/neighbours.js';
import { findFeatures } from '../../src/geometry/features.js';
import { buildBoundaryModel } from '../../src/geometry/boundary-model.js';
import { grid, pointOf } from '../support/grids.js';

export const oneTag = () => 1;

/** A rotation that leaves no axis in place. */
export function tilt([x, y, z]) {
  const turn = (u, v, by) => [u * Math.cos(by) - v * Math.sin(by), u * Math.sin(by) + v * Math.cos(by)];
  [x, y] = turn(x, y, 0.53);
  return z === undefined ? [x, y] : [x, ...turn(y, z, 0.81)];
}

/** Merges the vertices that coincide and that `joins` accepts, and drops the facets that this closes. */
export function weld(mesh, joins = (point) => point.length > 0) {
  const { dim } = mesh;
  const first = new Map();
  const merged = (v) => {
    const key = pointOf(mesh, v)
      .map((x) => Math.round(x * 1e9) + 0)
      .join();
    if (!first.has(key)) first.set(key, v);
    return joins(pointOf(mesh, v)) ? first.get(key) : v;
  };
  const cells = mesh.cells.map(merged);
  const facets = Array.from(mesh.facetTags, (tag, f) => ({
    tag,
    nodes: Array.from(mesh.facets.subarray(dim * f, dim * f + dim), merged),
  }));
  const copies = new Map();
  const name = ({ nodes }) => nodes.toSorted().join();
  for (const facet of facets) copies.set(name(facet), (copies.get(name(facet)) ?? 0) + 1);
  const kept = facets.filter((facet) => copies.get(name(facet)) === 1);
  return {
    ...mesh,
    cells,
    facets: Int32Array.from(kept.flatMap(({ nodes }) => nodes)),
    facetTags: Int32Array.from(kept, ({ tag }) => tag),
    neighbours: cellNeighbours(dim, cells, mesh.points.length / dim),
  };
}

/** Radii 1 (tag 1) and 2 (tag 2); in 3D a tube along z. `spacing` moves the vertices round the circles. */
export function annulus(dim, sides, { spacing = (t) => t, length = 1, share = 1 } = {}) {
  const warp = ([r, t, ...z]) => {
    const angle = 2 * Math.PI * share * spacing(t);
    return [(1 + r) * Math.cos(angle), (1 + r) * Math.sin(angle), ...z.map((h) => h * length)];
  };
  return weld(grid(dim, [2, sides, 3].slice(0, dim), { warp }));
}

/** The unit ball with one tag, stretched by `axes`. */
export function ball(n, axes = [1, 1, 1]) {
  const warp = (p) => {
    const q = p.map((x) => 2 * x - 1);
    const scale = Math.max(...q.map(Math.abs)) / (Math.hypot(...q) || 1);
    return q.map((x, axis) => x * scale * axes[axis]);
  };
  return grid(3, n, { warp, side: oneTag });
}

/** Radii 2 and 1 about the z axis. */
export function torus(round, across) {
  const warp = ([s, t, u]) => {
    const [r, a, b] = [0.5 + s / 2, 2 * Math.PI * t, 2 * Math.PI * u];
    return [(2 + r * Math.cos(b)) * Math.cos(a), (2 + r * Math.cos(b)) * Math.sin(a), r * Math.sin(b)];
  };
  return weld(grid(3, [1, round, across], { warp }));
}

/** A box with one tag whose top, at height 1 + `top(x[, y])`, is warped. */
export const roofed = (dim, n, top) =>
  grid(dim, n, { side: oneTag, warp: (p) => p.with(dim - 1, p[dim - 1] * (1 + top(...p))) });

/** The vertices of the facets with this tag. */
export const verticesOfTag = (mesh, tag) => [
  ...new Set(mesh.facets.filter((_, k) => mesh.facetTags[Math.floor(k / mesh.dim)] === tag)),
];

export const shapeOf = (mesh, reference) => buildBoundaryModel(mesh, findFeatures(mesh, { smooth: true }), reference);

/** With one tag: what lies between a bore of radius 0.5 along z and a `profile` of pairs of radius and height. */
export function revolved(profile, sides) {
  const warp = ([s, t, u]) => {
    const [radius, z] = profile[Math.round(u * (profile.length - 1))];
    const r = 0.5 + s * (radius - 0.5);
    return [r * Math.cos(2 * Math.PI * t), r * Math.sin(2 * Math.PI * t), z];
  };
  return weld(grid(3, [2, sides, profile.length - 1], { warp, side: oneTag }));
}
