// Fills the room between the wall and the pushed-back mesh with columns of cells.
import { grown, pickRows } from '../../math/arrays.js';
import { KIND } from '../../mesh/elements.js';
import {
  mapVertexArrays,
  type MeshArrays,
  type Simplices,
  type VertexArrays,
  widthOf,
  VERTEX_ARRAYS,
} from '../../remesh/mesh-arrays.js';
import type { Columns } from './columns.js';
import type { Element, WholeCells } from './join.js';
import { creasesOf } from './wall-hessian.js';
import { listAt, rowOf, type Wall } from './wall.js';
import type { WorkingMesh } from './working-mesh.js';

export interface Inserted {
  arrays: MeshArrays;
  wholes: WholeCells;
  /** The new mesh's vertices from the wall up each column, its top included. */
  stacks: number[][];
  /** For each simplex: the facet of the top that it lies under, or -1. */
  under: Int32Array;
}

export interface Layer {
  columns: Columns;
  /** The facets of the mesh that the columns carry, and the column under each of their vertices. */
  top: Wall;
  columnOf: Int32Array;
  /** What the columns' feet were before they rose. */
  feet: VertexArrays;
  /** For each facet of the top: whether its cells are to be joined. */
  whole: (facet: number) => boolean;
}

/** Simplices to add to a list. Each is like one that is there, but for its vertices. */
class Additions {
  readonly nodes: number[] = [];
  readonly models: number[] = [];

  add(nodes: number[], model: number): void {
    this.nodes.push(...nodes);
    this.models.push(model);
  }

  appendTo({ nodes, entity, frozen }: Simplices): Simplices {
    const all = grown(nodes, nodes.length + this.nodes.length),
      rows = Int32Array.from([...entity.keys(), ...this.models]);
    all.set(this.nodes, nodes.length);
    return { nodes: all, entity: pickRows(entity, 1, rows), frozen: pickRows(frozen, 1, rows) };
  }
}

export function insertLayer(mesh: WorkingMesh, layer: Layer): Inserted {
  const { top } = layer,
    { dim } = top,
    additions = mesh.arrays.simplices.map(() => new Additions());
  const { vertices, stacks } = addVertices(mesh.arrays, layer);
  // Periodic copies share a rank, so that both sides are cut alike. A column on a crease leans, so it rises last, and the
  // simplex on the wall has the full first height.
  const pairing = mesh.pairing(top),
    creases = creasesOf(layer.columns.wall);
  const ranks = top.vertices.map((_, v) =>
    Math.min(...pairing.copiesOf(v).map((copy) => copy + creases[layer.columnOf[copy]] * top.vertices.length)),
  );
  const wholes: Element[] = [],
    wholeOf: number[] = [],
    under: number[] = [];
  top.cells.forEach((model, facet) => {
    const corners = Array.from(rowOf(top.nodes, dim, facet));
    forEachRow(corners, stacks, ranks, (lower, upper, simplices) => {
      const whole = layer.whole(facet) ? wholeCell(lower, upper) : undefined;
      if (whole) wholes.push(whole);
      for (const [a, b, ...rest] of simplices) {
        additions[dim - 1].add(dim === 2 ? [b, a, ...rest] : [a, b, ...rest], model);
        wholeOf.push(whole ? wholes.length - 1 : -1);
        under.push(facet);
      }
    });
  });

  // Whatever lies in the wall goes back down to it, and whatever rises from its border is drawn down the columns there.
  const lowered = mesh.arrays.simplices.map(({ nodes, ...rest }, k) => ({
    ...rest,
    nodes: k < dim - 1 ? nodes.slice() : nodes,
  }));
  const onTop = new Set(top.facets);
  for (let level = 1; level < dim; level++) {
    for (let element = 0; element < mesh.count(level); element++) {
      const corners = Array.from(mesh.corners(level, element), (v) => top.numbers[v]);
      if (level === dim - 1 ? onTop.has(element) : isOnWall(top, corners)) {
        lowered[level - 1].nodes.set(
          corners.map((v) => stacks[v][0]),
          (level + 1) * element,
        );
        continue;
      }
      corners.forEach((_, i) => {
        const border = corners.map((__, j) => corners[(i + j) % corners.length]).slice(0, -1);
        if (!isOnWall(top, border)) return;
        forEachRow(border, stacks, ranks, (_lower, _upper, simplices) => {
          // It turns as the element does. A line that ends on the wall runs down to it.
          for (const nodes of simplices)
            additions[level - 1].add(level === 1 && i === 1 ? nodes.reverse() : nodes, element);
        });
      });
    }
  }

  const none = new Array<number>(mesh.count(dim)).fill(-1);
  return {
    arrays: {
      ...mesh.arrays,
      ...vertices,
      simplices: lowered.map((simplices, k) => additions[k].appendTo(simplices)),
      matches: mesh.arrays.matches?.map((list) => matchColumns(list, top, stacks)),
    },
    wholes: {
      cells: wholes,
      origin: new Int32Array(wholes.length).fill(-1),
      wholeOf: Int32Array.from([...none, ...wholeOf]),
    },
    stacks,
    under: Int32Array.from([...none, ...under]),
  };
}

const isOnWall = ({ neighbours }: Wall, [a, b]: number[]): boolean =>
  a >= 0 && (b === undefined || listAt(neighbours, a).includes(b));

/** Each foot is what the top's vertex was before it rose. Those above it are inside the domain or on a side. */
function addVertices(
  arrays: MeshArrays,
  { columns, top, columnOf, feet }: Layer,
): { vertices: VertexArrays; stacks: number[][] } {
  const { dim } = arrays,
    point = new Float64Array(3);
  let count = arrays.classDim.length;
  const stacks = Array.from(top.vertices, (v, k) => [...columns.heightsAt(columnOf[k]).map(() => count++), v]);
  const vertices = mapVertexArrays(arrays, (array, width) => grown(array, width * count));
  stacks.forEach((stack, k) => {
    const column = columnOf[k];
    for (const name of VERTEX_ARRAYS) {
      const width = widthOf(arrays, name);
      for (const v of name === 'points' ? stack.slice(0, 1) : stack)
        vertices[name].set(feet[name].subarray(width * column, width * (column + 1)), width * v);
    }
    columns.heightsAt(column).forEach((height, row) => {
      const v = stack[row + 1];
      [vertices.origin[v], vertices.classDim[v], vertices.flags[v]] = [-1, dim, 0];
      columns.pointAt(column, height, point, 0);
      if (v !== top.vertices[k]) vertices.points.set(point.subarray(0, dim), dim * v);
    });
  });
  return { vertices, stacks };
}

/**
 * Visits the rows over some vertices of the top, with the simplices that fill each: a face, then the vertex that takes
 * one of its corners a level up. Corners rise in the order of their ranks, so that neighbours agree on every diagonal
 * (Dompierre et al., 1999).
 */
function forEachRow(
  corners: number[],
  stacks: number[][],
  ranks: Int32Array,
  visit: (lower: number[], upper: number[], simplices: number[][]) => void,
): void {
  const order = [...corners.keys()].sort((i, j) => ranks[corners[i]] - ranks[corners[j]] || corners[i] - corners[j]);
  const levelAt = (level: number): number[] => corners.map((v) => stacks[v][Math.min(level, stacks[v].length - 1)]);
  for (let row = 0; corners.some((v) => row + 1 < stacks[v].length); row++) {
    const [lower, upper] = [levelAt(row), levelAt(row + 1)],
      face = [...lower];
    const simplices = order
      .filter((i) => lower[i] !== upper[i])
      .map((i) => {
        const simplex = [...face, upper[i]];
        face[i] = upper[i];
        return simplex;
      });
    visit(lower, upper, simplices);
  }
}

/** The cell between two levels, in VTK's order, unless it is a simplex. A prism with one ended column is a pyramid. */
function wholeCell(lower: number[], upper: number[]): Element | undefined {
  const ended = [...lower.keys()].filter((i) => lower[i] === upper[i]);
  const cell = (kind: number, nodes: number[]): Element => ({ kind, nodes: Int32Array.from(nodes) });
  if (ended.length >= lower.length - 1) return undefined;
  if (lower.length === 2) return cell(KIND.quadrilateral, [lower[1], lower[0], upper[0], upper[1]]);
  if (ended.length === 0) return cell(KIND.prism, [...lower.toReversed(), ...upper.toReversed()]);
  const [a, b] = [(ended[0] + 1) % 3, (ended[0] + 2) % 3];
  return cell(KIND.pyramid, [lower[a], upper[a], upper[b], lower[b], lower[ended[0]]]);
}

function matchColumns(matches: Int32Array, { numbers }: Wall, stacks: number[][]): Int32Array {
  const pairs = Array.from(matches);
  for (let k = 0; k < matches.length; k += 2) {
    const [a, b] = [stacks[numbers[matches[k]]], stacks[numbers[matches[k + 1]]]];
    if (a && b) a.slice(0, -1).forEach((v, level) => pairs.push(v, b[level]));
  }
  return Int32Array.from(pairs);
}
