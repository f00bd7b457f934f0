// The reference element and the Lagrange shape functions of each kind of cell.
import { invert } from '../math/invert.js';
import { ELEMENT_KINDS, type KindName } from './elements.js';
import { nodeLists } from './sides.js';

/** Three coordinates, in 2D too. */
export type Point = number[];

const raised = (points: Point[], z: number): Point[] => points.map(([x, y]) => [x, y, z]);
const TRIANGLE = nodeLists('000 100 010');
const SQUARE = nodeLists('00 10 11 01').map(([x, y]) => [2 * x - 1, 2 * y - 1, 0]);

/** For each linear kind: its corners, and for each further node of its quadratic kinds the corners that it lies amid. */
const REFERENCE_ELEMENTS: Partial<Record<KindName, { corners: Point[]; amid: number[][] }>> = {
  line: { corners: nodeLists('000 100'), amid: nodeLists('01') },
  triangle: { corners: TRIANGLE, amid: nodeLists('01 12 20') },
  quadrilateral: { corners: SQUARE, amid: nodeLists('01 12 23 30 0123') },
  tetrahedron: { corners: [...TRIANGLE, [0, 0, 1]], amid: nodeLists('01 12 20 03 13 23') },
  pyramid: { corners: [...SQUARE, [0, 0, 1]], amid: nodeLists('01 12 23 30 04 14 24 34 0123') },
  // The normal of a prism's first triangle points away from its second.
  prism: {
    corners: [...raised(TRIANGLE, 1), ...raised(TRIANGLE, -1)],
    amid: nodeLists('01 12 20 34 45 53 03 14 25 0143 1254 2035'),
  },
  hexahedron: {
    corners: [...raised(SQUARE, -1), ...raised(SQUARE, 1)],
    amid: nodeLists('01 12 23 30 45 56 67 74 04 15 26 37 0473 1265 0154 3267 0123 4567 01234567'),
  },
};

/** For each kind and each of its nodes: the corners that the node lies amid. A corner lists itself alone. */
export const NODE_CORNERS: number[][][] = ELEMENT_KINDS.map(({ linear, nodes }) => {
  const { corners, amid } = REFERENCE_ELEMENTS[linear]!;
  return [...corners.map((_, corner) => [corner]), ...amid].slice(0, nodes);
});

/** Whether a kind's functions include the monomial with these exponents of x, y and z, each up to 2. */
type Span = (a: number, b: number, c: number) => boolean;
const linear: Span = (a, b, c) => a + b + c <= 1;
const quadratic: Span = (a, b, c) => a + b + c <= 2;
const multilinear: Span = (a, b, c) => Math.max(a, b, c) <= 1;
const serendipity: Span = (a, b, c) => (a >> 1) + (b >> 1) + (c >> 1) <= 1;

const SPANS: Record<KindName, Span> = {
  line: linear,
  line3: quadratic,
  triangle: linear,
  triangle6: quadratic,
  quadrilateral: multilinear,
  quadrilateral8: serendipity,
  quadrilateral9: () => true,
  tetrahedron: linear,
  tetrahedron10: quadratic,
  // A pyramid's monomials are divided by (1 - z) to the lesser of a and b (Bergot, Cohen and Duruflé, 2010).
  pyramid: (a, b, c) => Math.max(a, b) + c <= 1,
  pyramid13: (a, b, c) => Math.max(a, b) + c <= 2 && a + b < 4,
  pyramid14: (a, b, c) => Math.max(a, b) + c <= 2,
  prism: (a, b, c) => a + b <= 1 && c <= 1,
  prism15: (a, b, c) => a + b <= (c === 2 ? 1 : 2),
  prism18: (a, b) => a + b <= 2,
  hexahedron: multilinear,
  hexahedron20: serendipity,
  hexahedron27: () => true,
};

/** Whole-number points from 0 to `steps` along each of `dim` axes, x fastest. */
export function lattice(dim: number, steps: number): Point[] {
  const order = steps + 1;
  return Array.from({ length: order ** dim }, (_, k) => [0, 1, 2].map((axis) => Math.floor(k / order ** axis) % order));
}

const power = (x: number, exponent: number): number => (exponent <= 0 ? 1 : exponent === 1 ? x : x * x);

export class ShapeFunctions {
  /** Where the nodes lie in the reference element. */
  readonly nodes: Point[];
  /** Set by `evaluate`: one for each node. */
  readonly values: Float64Array;
  /** Set by `differentiate`: three for each node. */
  readonly gradients: Float64Array;

  private readonly shape: KindName;
  private readonly exponents: number[][];
  /** For each monomial, its coefficient in each node's function. */
  private readonly coefficients: number[][];

  constructor(kind: number) {
    const { name, linear: shape, dim } = ELEMENT_KINDS[kind],
      { corners } = REFERENCE_ELEMENTS[shape]!;
    this.shape = shape;
    this.nodes = NODE_CORNERS[kind].map((amid) =>
      [0, 1, 2].map((axis) => amid.reduce((sum, corner) => sum + corners[corner][axis], 0) / amid.length),
    );
    this.exponents = lattice(dim, 2).filter(([a, b, c]) => SPANS[name](a, b, c));
    this.coefficients = invert(this.nodes.map((node) => this.exponents.map((_, term) => this.monomial(term, node))));
    this.values = new Float64Array(this.nodes.length);
    this.gradients = new Float64Array(3 * this.nodes.length);
  }

  evaluate(point: ArrayLike<number>): void {
    const { values, coefficients } = this;
    values.fill(0);
    for (let term = 0; term < values.length; term++) {
      const value = this.monomial(term, point);
      for (let node = 0; node < values.length; node++) values[node] += value * coefficients[term][node];
    }
  }

  differentiate(point: ArrayLike<number>): void {
    const { gradients, coefficients, exponents } = this,
      [x, y, z] = [point[0], point[1], point[2]];
    gradients.fill(0);
    for (let term = 0; term < exponents.length; term++) {
      const [a, b, c] = exponents[term],
        divisions = this.divisionsOf(term),
        factor = power(inverseHeight(z), divisions);
      const alongX = factor * a * power(x, a - 1) * power(y, b) * power(z, c),
        alongY = factor * b * power(x, a) * power(y, b - 1) * power(z, c),
        alongZ =
          factor * power(x, a) * power(y, b) * (c * power(z, c - 1) + divisions * inverseHeight(z) * power(z, c));
      for (let node = 0; node < exponents.length; node++) {
        gradients[3 * node] += alongX * coefficients[term][node];
        gradients[3 * node + 1] += alongY * coefficients[term][node];
        gradients[3 * node + 2] += alongZ * coefficients[term][node];
      }
    }
  }

  /** How far a point lies outside the reference element, as a share of its width; 0 or less inside. */
  distanceOutside(point: ArrayLike<number>): number {
    const [x, y, z] = [point[0], point[1], point[2]],
      across = Math.max(Math.abs(x), Math.abs(y));
    if (this.shape === 'pyramid') return Math.max(-z, (across + z - 1) / 2);
    if (this.shape === 'prism') return Math.max(-x, -y, x + y - 1, (Math.abs(z) - 1) / 2);
    if (this.shape === 'quadrilateral' || this.shape === 'hexahedron') return (Math.max(across, Math.abs(z)) - 1) / 2;
    return Math.max(-x, -y, -z, x + y + z - 1);
  }

  private divisionsOf(term: number): number {
    return this.shape === 'pyramid' ? Math.min(this.exponents[term][0], this.exponents[term][1]) : 0;
  }

  private monomial(term: number, point: ArrayLike<number>): number {
    const exponents = this.exponents[term];
    const product = power(point[0], exponents[0]) * power(point[1], exponents[1]) * power(point[2], exponents[2]);
    return product * power(inverseHeight(point[2]), this.divisionsOf(term));
  }
}

/** At a pyramid's apex the terms that this multiplies vanish. */
const inverseHeight = (z: number): number => (z === 1 ? 0 : 1 / (1 - z));

const made: ShapeFunctions[] = [];

export const shapeFunctionsOf = (kind: number): ShapeFunctions => (made[kind] ??= new ShapeFunctions(kind));
