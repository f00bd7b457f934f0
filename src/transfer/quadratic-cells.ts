// Reads fields through the shape functions of quadratic cells, which may be curved.
import { cross, dot } from '../math/vectors.js';
import { ELEMENT_KINDS, type Elements, KIND } from '../mesh/elements.js';
import type { Locator } from '../mesh/locate.js';
import type { Field, SimplexMesh } from '../mesh/mesh.js';
import { type ShapeFunctions, shapeFunctionsOf } from '../mesh/shape-functions.js';
import { SIMPLEX_EDGES } from '../mesh/simplex.js';

/** The simplices of a mesh, with the cells that they were cut from if any of those is quadratic. */
export interface SplitMesh {
  mesh: SimplexMesh;
  quadraticCells: Elements;
  /** The cell of each simplex, unless they have the same numbers. */
  parentCell?: Int32Array;
}

/** Newton's method starts near the answer and converges quadratically; what needs more steps has none. */
const NEWTON_STEPS = 12;
/** A step this short, in reference coordinates, leaves an error of its square, or the coordinates' own round-off. */
const NEWTON_TOLERANCE = 1e-8;
/** Each hop lands in the right cell unless the cells on the way curve differently. */
const MOST_HOPS = 4;
/** A point this little outside a reference element lies on its side. */
export const ON_SIDE = 1e-7;

export class QuadraticCells {
  /** Set by `start`, `invert` and `find`: the nodes of the current cell, and their shape functions at the point. */
  nodes: Int32Array = new Int32Array(0);
  functions!: ShapeFunctions;

  private readonly split: SplitMesh;
  private kind = 0;
  private readonly reference = new Float64Array(3);
  private readonly gap = new Float64Array(3);
  /** The Jacobian's three columns, and the rows of its adjugate. */
  private readonly columns = new Float64Array(9);
  private readonly adjugate = new Float64Array(9);

  constructor(split: SplitMesh) {
    this.split = split;
  }

  /** Goes to the point of a simplex's cell that answers to barycentric coordinates, were the cell straight. */
  start(simplex: number, weights: ArrayLike<number>, at: number): void {
    const { mesh, quadraticCells, parentCell } = this.split,
      { reference } = this;
    const cell = parentCell?.[simplex] ?? simplex;
    this.kind = quadraticCells.kinds[cell];
    this.nodes = quadraticCells.nodes.subarray(quadraticCells.offsets[cell], quadraticCells.offsets[cell + 1]);
    this.functions = shapeFunctionsOf(this.kind);
    const places = this.functions.nodes;
    reference.fill(0);
    for (let i = 0; i <= mesh.dim; i++) {
      const local = this.nodes.indexOf(mesh.cells[(mesh.dim + 1) * simplex + i]);
      // A vertex that splitting added lies near the centre.
      for (const place of local < 0 ? places : [places[local]])
        for (let k = 0; k < 3; k++) reference[k] += (weights[at + i] * place[k]) / (local < 0 ? places.length : 1);
    }
    this.functions.evaluate(reference);
  }

  /** Moves to a point in space by Newton's method. Returns how far outside the cell it lies; Infinity on failure. */
  invert(coordinates: Float64Array, at: number): number {
    const { reference, functions, gap, adjugate, nodes } = this,
      { dim, points } = this.split.mesh;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      for (let k = 0; k < dim; k++) {
        gap[k] = 0;
        for (let n = 0; n < nodes.length; n++)
          gap[k] += functions.values[n] * (coordinates[at + k] - points[dim * nodes[n] + k]);
      }
      const determinant = this.setAdjugate();
      let longest = 0;
      for (let k = 0; k < dim; k++) {
        const change = dot(adjugate, 3 * k, gap, 0) / determinant;
        reference[k] += change;
        longest = Math.max(longest, Math.abs(change));
      }
      functions.evaluate(reference);
      if (longest <= NEWTON_TOLERANCE) return functions.distanceOutside(reference);
    }
    return Infinity;
  }

  /**
   * As `invert`, but goes on to other cells. Cells on a curved wall may be thinner than their sag, and then the straight
   * simplex that holds a point belongs to a cell several layers away.
   */
  find(coordinates: Float64Array, at: number, simplex: number, locator: Locator): number {
    let outside = this.invert(coordinates, at);
    for (let hop = 0; hop < MOST_HOPS && outside > ON_SIDE && outside < Infinity; hop++) {
      const next = locator.near(this.straightened(), 0, simplex);
      if (next === simplex) break;
      this.start((simplex = next), locator.weights, 0);
      outside = this.invert(coordinates, at);
    }
    return outside;
  }

  /** Where the current reference point would lie if the cell were straight. */
  private straightened(): Float64Array {
    const { dim, points } = this.split.mesh,
      linear = shapeFunctionsOf(KIND[ELEMENT_KINDS[this.kind].linear]);
    linear.evaluate(this.reference);
    return new Float64Array(dim).map((_, k) =>
      linear.values.reduce((sum, value, n) => sum + value * points[dim * this.nodes[n] + k], 0),
    );
  }

  /** Returns the Jacobian's determinant. */
  private setAdjugate(): number {
    const { columns, adjugate, nodes, functions } = this,
      { dim, points } = this.split.mesh;
    functions.differentiate(this.reference);
    columns.fill(0);
    if (dim === 2) columns[8] = 1;
    for (let n = 1; n < nodes.length; n++) {
      for (let k = 0; k < dim; k++) {
        const offset = points[dim * nodes[n] + k] - points[dim * nodes[0] + k];
        for (let j = 0; j < dim; j++) columns[3 * j + k] += functions.gradients[3 * n + j] * offset;
      }
    }
    for (let j = 0; j < 3; j++) cross(columns, 3 * ((j + 1) % 3), columns, 3 * ((j + 2) % 3), adjugate, 3 * j);
    return dot(adjugate, 0, columns, 0);
  }
}

/** Further outside a cell than this share of its width, its quadratic says little about the field. */
export const MOST_EXTRAPOLATION = 0.25;

/**
 * For each simplex, each of its edges and each component: by how much the field at the edge's middle exceeds the mean at
 * its ends. With its values at the corners, that gives a quadratic on the simplex.
 */
export function midEdgeExcess(split: SplitMesh, { width, values }: Field, excess: Float64Array): Float64Array {
  const { dim, points, cells, cellTags } = split.mesh,
    edges = SIMPLEX_EDGES[dim];
  const quadratic = new QuadraticCells(split),
    weights = new Float64Array(4),
    middle = new Float64Array(3);
  for (let simplex = 0, at = 0; simplex < cellTags.length; simplex++) {
    for (let e = 0; e < edges.length; e += 2) {
      const a = cells[(dim + 1) * simplex + edges[e]],
        b = cells[(dim + 1) * simplex + edges[e + 1]];
      weights.fill(0);
      weights[edges[e]] = weights[edges[e + 1]] = 0.5;
      for (let k = 0; k < dim; k++) middle[k] = (points[dim * a + k] + points[dim * b + k]) / 2;
      quadratic.start(simplex, weights, 0);
      if (quadratic.invert(middle, 0) > MOST_EXTRAPOLATION) quadratic.start(simplex, weights, 0);
      const { nodes, functions } = quadratic;
      for (let k = 0; k < width; k++, at++) {
        const mean = (values[width * a + k] + values[width * b + k]) / 2;
        for (let n = 0; n < nodes.length; n++)
          excess[at] += functions.values[n] * (values[width * nodes[n] + k] - mean);
      }
    }
  }
  return excess;
}
