// What the Jacobian measures need of each kind of cell: its faces, its regular shape, and a lattice of gradients.
import { invert } from '../math/invert.js';
import { ELEMENT_KINDS, type KindName } from '../mesh/elements.js';
import { lattice, type Point, shapeFunctionsOf } from '../mesh/shape-functions.js';
import { CELL_SIDES, CORNER_COUNTS } from '../mesh/sides.js';

/** A pyramid's Jacobian has a limit along each line to the apex, but no value there. So it is sampled just below. */
const BELOW_APEX = 1 - 1e-9;

/** Maps the unit square or cube onto each reference element, so that the Jacobian determinant stays a polynomial. */
const FROM_CUBE: Partial<Record<KindName, (u: number, v: number, w: number) => Point>> = {
  triangle: (u, v) => [u * (1 - v), v, 0],
  quadrilateral: (u, v) => [2 * u - 1, 2 * v - 1, 0],
  tetrahedron: (u, v, w) => [u * (1 - v) * (1 - w), v * (1 - w), w],
  pyramid: (u, v, w) => {
    const z = Math.min(w, BELOW_APEX);
    return [(2 * u - 1) * (1 - z), (2 * v - 1) * (1 - z), z];
  },
  prism: (u, v, w) => [u * (1 - v), v, 2 * w - 1],
  hexahedron: (u, v, w) => [2 * u - 1, 2 * v - 1, 2 * w - 1],
};

/** The degree of that polynomial along each axis. */
const DETERMINANT_DEGREES: Partial<Record<KindName, number>> = {
  triangle6: 2,
  quadrilateral: 1,
  quadrilateral8: 3,
  quadrilateral9: 3,
  tetrahedron10: 3,
  pyramid: 1,
  pyramid13: 5,
  pyramid14: 5,
  prism: 2,
  prism15: 5,
  prism18: 5,
  hexahedron: 2,
  hexahedron20: 5,
  hexahedron27: 5,
};

/** For each kind, the corners round each face. A 2D cell is its own only face. */
export const FACES: number[][][] = ELEMENT_KINDS.map(({ dim }, kind) =>
  dim === 3 ? CELL_SIDES[kind] : [[...Array(CORNER_COUNTS[kind]).keys()]],
);

/** For each kind, its edges as pairs of corners, the lower one first. */
export const EDGES: Int8Array[] = FACES.map((faces) => {
  const pairs = faces.flatMap((face) => face.map((corner, i) => [corner, face[(i + 1) % face.length]].sort()));
  return Int8Array.from([...new Map(pairs.map((pair) => [pair.join(), pair])).values()].flat());
});

/** Matrices are stored by columns. */
export const IDENTITY: Float64Array = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
const FROM_EQUILATERAL = [1, 0, 0, -1 / Math.sqrt(3), 2 / Math.sqrt(3), 0];
const REGULAR_MAPS: Partial<Record<KindName, number[]>> = {
  triangle: [...FROM_EQUILATERAL, 0, 0, 1],
  tetrahedron: [...FROM_EQUILATERAL, -1 / Math.sqrt(6), -1 / Math.sqrt(6), Math.sqrt(1.5)],
  prism: [...FROM_EQUILATERAL, 0, 0, 2],
  pyramid: [1, 0, 0, 0, 1, 0, 0, 0, Math.SQRT1_2],
};

/** For each kind, the map to its reference element from the cell whose edges are all equal. */
export const FROM_REGULAR = ELEMENT_KINDS.map(({ linear }) => Float64Array.from(REGULAR_MAPS[linear] ?? IDENTITY));

export interface ReferenceCell {
  nodes: number;
  degree: number;
  /** At each point of a lattice of `degree` steps on the cube, for each node, three derivatives. */
  gradients: Float64Array;
  /** Turns values along a line of the lattice into Bernstein coefficients. */
  toBernstein: number[][];
}

/** For every kind but lines and linear simplices, whose Jacobian is constant. */
export function referenceCell(kind: number): ReferenceCell {
  const { name, linear, dim, nodes } = ELEMENT_KINDS[kind];
  const degree = DETERMINANT_DEGREES[name]!,
    functions = shapeFunctionsOf(kind);
  const gradients = lattice(dim, degree).flatMap(([i, j, k]) => {
    functions.differentiate(FROM_CUBE[linear]!(i / degree, j / degree, k / degree));
    return [...functions.gradients];
  });
  return { nodes, degree, gradients: Float64Array.from(gradients), toBernstein: toBernstein(degree) };
}

export function toBernstein(degree: number): number[][] {
  const steps = [...Array(degree + 1).keys()];
  const choose = (k: number): number => (k === 0 ? 1 : (choose(k - 1) * (degree - k + 1)) / k);
  return invert(steps.map((i) => steps.map((k) => choose(k) * (i / degree) ** k * (1 - i / degree) ** (degree - k))));
}
