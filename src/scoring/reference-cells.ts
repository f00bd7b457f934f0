// The reference element of each kind of cell, and the gradients of its shape functions.
import { ELEMENT_KINDS, type KindName } from '../mesh/elements.js';
import { SOLID_FACES } from '../mesh/solids.js';

type Point = number[];
/** The exponents of x, y and z. */
type Monomial = number[];

interface LinearCell {
  corners: Point[];
  /** Maps the unit square or cube onto all that decides the determinant's range, and keeps it a polynomial. */
  fromCube(u: number, v: number, w: number): Point;
  /** For each further node of the quadratic kinds, the corners that it lies amid. */
  amid: number[][];
}

const lists = (text: string): number[][] => text.split(' ').map((word) => Array.from(word, Number));
const raised = (points: Point[], z: number): Point[] => points.map(([x, y]) => [x, y, z]);
const TRIANGLE = lists('000 100 010');
const SQUARE = lists('00 10 11 01').map(([x, y]) => [2 * x - 1, 2 * y - 1, 0]);

const LINEAR_CELLS: Partial<Record<KindName, LinearCell>> = {
  triangle: { corners: TRIANGLE, fromCube: (u, v) => [u * (1 - v), v, 0], amid: lists('01 12 20') },
  quadrilateral: {
    corners: SQUARE,
    fromCube: (u, v) => [2 * u - 1, 2 * v - 1, 0],
    amid: lists('01 12 23 30 0123'),
  },
  tetrahedron: {
    corners: [...TRIANGLE, [0, 0, 1]],
    fromCube: (u, v, w) => [u * (1 - v) * (1 - w), v * (1 - w), w],
    amid: lists('01 12 20 03 13 23'),
  },
  pyramid: {
    corners: [...SQUARE, [0, 0, 1]],
    // The Jacobian is constant along each line to the apex, so the base decides.
    fromCube: (u, v) => [2 * u - 1, 2 * v - 1, 0],
    amid: [],
  },
  prism: {
    corners: [...raised(TRIANGLE, -1), ...raised(TRIANGLE, 1)],
    fromCube: (u, v, w) => [u * (1 - v), v, 2 * w - 1],
    amid: lists('01 12 20 34 45 53 03 14 25 0143 1254 2035'),
  },
  hexahedron: {
    corners: [...raised(SQUARE, -1), ...raised(SQUARE, 1)],
    fromCube: (u, v, w) => [2 * u - 1, 2 * v - 1, 2 * w - 1],
    amid: lists('01 12 23 30 45 56 67 74 04 15 26 37 0473 1265 0154 3267 0123 4567 01234567'),
  },
};

type Span = (a: number, b: number, c: number) => boolean;
const serendipity: Span = (a, b, c) => (a >> 1) + (b >> 1) + (c >> 1) <= 1;
const multilinear: Span = (a, b, c) => Math.max(a, b, c) <= 1;

/** Which monomials (up to squares in each variable) a kind's map has, and its determinant's degree along each axis. */
const MAPS: Partial<Record<KindName, [span: Span, degree: number]>> = {
  triangle6: [(a, b) => a + b <= 2, 2],
  quadrilateral: [multilinear, 1],
  quadrilateral8: [serendipity, 3],
  quadrilateral9: [() => true, 3],
  tetrahedron10: [(a, b, c) => a + b + c <= 2, 3],
  pyramid: [(a, b, c) => a + b + c <= 1, 1],
  prism: [(a, b, c) => a + b <= 1 && c <= 1, 2],
  prism15: [(a, b, c) => a + b <= (c === 2 ? 1 : 2), 5],
  prism18: [(a, b) => a + b <= 2, 5],
  hexahedron: [multilinear, 2],
  hexahedron20: [serendipity, 5],
  hexahedron27: [() => true, 5],
};

/** xy + xyz has the value and gradient of the pyramid's rational term xy / (1 - z) on the base. */
const PYRAMID_TERM: Monomial[] = lists('110 111');

/** For each kind, the corners round each face. A 2D cell is its own only face. */
export const FACES: number[][][] = ELEMENT_KINDS.map(
  ({ linear }, kind) =>
    SOLID_FACES[kind] ?? lists(linear === 'tetrahedron' ? '123 032 013 021' : linear === 'triangle' ? '012' : '0123'),
);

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
  /** How many nodes the map uses: a quadratic pyramid is mapped by its corners. */
  nodes: number;
  degree: number;
  /** At each point of a lattice of `degree` steps on the cube, for each node, three derivatives. */
  gradients: Float64Array;
  /** Turns values along a line of the lattice into Bernstein coefficients. */
  toBernstein: number[][];
}

/** For every kind but lines and linear simplices, whose Jacobian is constant. */
export function referenceCell(kind: number): ReferenceCell {
  const { name, linear, dim } = ELEMENT_KINDS[kind];
  const cell = LINEAR_CELLS[linear]!;
  const [span, degree] = (MAPS[name] ?? MAPS[linear])!;
  const basis = lattice(dim, 2).flatMap(([a, b, c]) => (span(a, b, c) ? [[[a, b, c]]] : []));
  if (linear === 'pyramid') basis.push(PYRAMID_TERM);
  const middles = cell.amid.map((corners) =>
    [0, 1, 2].map((axis) => corners.reduce((sum, corner) => sum + cell.corners[corner][axis], 0) / corners.length),
  );
  const nodes = [...cell.corners, ...middles].slice(0, basis.length);
  const weights = invert(nodes.map((node) => basis.map((term) => derivative(term, node, -1))));
  const gradients = lattice(dim, degree).flatMap(([i, j, k]) => {
    const point = cell.fromCube(i / degree, j / degree, k / degree);
    const slopes = [0, 1, 2].map((axis) => basis.map((term) => derivative(term, point, axis)));
    return nodes.flatMap((_, node) => slopes.map((row) => row.reduce((sum, s, t) => sum + s * weights[t][node], 0)));
  });
  return { nodes: nodes.length, degree, gradients: Float64Array.from(gradients), toBernstein: toBernstein(degree) };
}

/** Whole-number points from 0 to `steps` along each axis, x fastest. */
function lattice(dim: number, steps: number): Point[] {
  const order = steps + 1;
  return Array.from({ length: order ** dim }, (_, k) => [0, 1, 2].map((axis) => Math.floor(k / order ** axis) % order));
}

/** A sum of monomials, differentiated along `axis`, or its value for axis -1. */
function derivative(term: Monomial[], point: Point, axis: number): number {
  const factor = (power: number, k: number): number =>
    k !== axis ? point[k] ** power : power === 0 ? 0 : power * point[k] ** (power - 1);
  return term.reduce((sum, powers) => sum + powers.map(factor).reduce((a, b) => a * b), 0);
}

function toBernstein(degree: number): number[][] {
  const steps = [...Array(degree + 1).keys()];
  const choose = (k: number): number => (k === 0 ? 1 : (choose(k - 1) * (degree - k + 1)) / k);
  return invert(steps.map((i) => steps.map((k) => choose(k) * (i / degree) ** k * (1 - i / degree) ** (degree - k))));
}

/** Gauss-Jordan elimination; small enough not to load a matrix library on every start. */
function invert(matrix: number[][]): number[][] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => (i === j ? 1 : 0))]);
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    const leading = rows[pivot].map((entry, _, row) => entry / row[k]);
    rows[pivot] = rows[k];
    for (let i = 0; i < size; i++) {
      rows[i] = i === k ? leading : rows[i].map((entry, j, row) => entry - row[k] * leading[j]);
    }
  }
  return rows.map((row) => row.slice(size));
}
