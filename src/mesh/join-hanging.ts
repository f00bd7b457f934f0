// Makes a mesh with hanging nodes conform. Each cell that one lies on becomes a cone from its centre over its sides, as
// its neighbours cut them. A face with hanging nodes on its rim alone becomes a fan from its own centre.
import { placeOf } from './defects.js';
import { appendMeans } from './fields.js';
import type { HangingNodes } from './hanging.js';
import { type Mesh, vertexCount } from './mesh.js';
import { cornerNodes, edgesOf, keyOf, sidesOfCell } from './sides.js';
import type { Split } from './split.js';

interface Simplices {
  nodes: Int32Array;
  tags: Int32Array;
  parents?: Int32Array;
}

export function describeHangingNodes(mesh: Mesh, { vertices, covers }: HangingNodes): string {
  const [[side]] = covers.values();
  const found =
    vertices.length > 0
      ? `Hanging nodes (${vertices.length}, such as vertex ${vertices[0]} at ${placeOf(mesh, [vertices[0]])}) lie on the sides of larger cells.`
      : `Quadrilateral faces (${covers.size}, as near ${placeOf(mesh, side.vertices)}) each lie against two triangles.`;
  return `${found} Remeshing splits those cells, so that the mesh conforms. To keep a crack there, list its facets.`;
}

export function joinHangingNodes(mesh: Mesh, split: Split, hanging: HangingNodes): Split {
  const joiner = new Joiner(mesh, split, hanging);
  const cells = replace({ nodes: split.cells, tags: split.cellTags, parents: split.parentCell }, mesh.dim + 1, (cell) =>
    joiner.cone(cell),
  );
  const facets = replace({ nodes: split.facets, tags: split.facetTags, parents: split.parentFacet }, mesh.dim, (f) =>
    joiner.fan([...new Set(cornerNodes(mesh.facets, f))]),
  );
  return {
    ...split,
    points: appendMeans(mesh.points, mesh.dim, joiner.addedVertices),
    cells: cells.nodes,
    cellTags: cells.tags,
    parentCell: cells.parents,
    facets: facets.nodes,
    facetTags: facets.tags,
    parentFacet: facets.parents,
    addedVertices: joiner.addedVertices,
  };
}

/** Puts new simplices in the place of those of each user's element that `piecesOf` has some for. */
function replace(old: Simplices, width: number, piecesOf: (element: number) => number[][] | undefined): Simplices {
  const [nodes, tags, parents]: number[][] = [[], [], []];
  let pieces: number[][] | undefined;
  old.tags.forEach((tag, simplex) => {
    const parent = old.parents?.[simplex] ?? simplex,
      isFirst = parent !== parents.at(-1);
    if (isFirst) pieces = piecesOf(parent);
    else if (pieces) return;
    for (const piece of pieces ?? [old.nodes.subarray(width * simplex, width * (simplex + 1))]) {
      nodes.push(...piece);
      tags.push(tag);
      parents.push(parent);
    }
  });
  return { nodes: Int32Array.from(nodes), tags: Int32Array.from(tags), parents: Int32Array.from(parents) };
}

class Joiner {
  readonly addedVertices: number[][];
  private readonly mesh: Mesh;
  private readonly split: Split;
  private readonly hanging: HangingNodes;
  private readonly centres = new Map<string, number>();
  /** Marks the corners of the covered sides and the ends of the cut edges, to pass over other cells quickly. */
  private readonly touched: Uint8Array;
  private readonly firstSimplex: Int32Array;

  constructor(mesh: Mesh, split: Split, hanging: HangingNodes) {
    this.mesh = mesh;
    this.split = split;
    this.hanging = hanging;
    this.addedVertices = [...split.addedVertices];
    this.touched = new Uint8Array(vertexCount(mesh));
    for (const cover of hanging.covers.values())
      for (const side of cover) for (const v of side.vertices) this.touched[v] = 1;
    this.firstSimplex = new Int32Array(mesh.cells.kinds.length + 1);
    split.cellTags.forEach(
      (_, simplex) => (this.firstSimplex[(split.parentCell?.[simplex] ?? simplex) + 1] = simplex + 1),
    );
  }

  /** The simplices of a cell, if it must change. */
  cone(cell: number): number[][] | undefined {
    const corners = [...new Set(cornerNodes(this.mesh.cells, cell))];
    if (corners.filter((v) => this.touched[v]).length < 2) return undefined;
    const sides = sidesOfCell(this.mesh.cells, cell);
    const cut = sides.map(
      (side) =>
        this.hanging.covers
          .get(keyOf(side))
          ?.flatMap((other) => this.fan(other.vertices) ?? this.halves(other.cell, other.vertices)) ?? this.fan(side),
    );
    if (cut.every((pieces) => !pieces)) return undefined;
    const centre = this.centreOf(corners);
    return sides.flatMap((side, k) => cut[k] ?? this.halves(cell, side)).map((piece) => [centre, ...piece]);
  }

  /** The triangles of a face that has hanging nodes on its rim. */
  fan(face: number[]): number[][] | undefined {
    if (face.length < 3) return undefined;
    const rim = edgesOf(face).flatMap(([a, b]) => {
      const chain = this.hanging.chains.get(keyOf([a, b]));
      return chain ? (a < b ? chain : chain.toReversed()).slice(0, -1) : [a];
    });
    if (rim.length === face.length) return undefined;
    const centre = this.centreOf(face);
    return edgesOf(rim).map((edge) => [centre, ...edge]);
  }

  /** A side of a cell as its split has it. */
  private halves(cell: number, side: number[]): number[][] {
    if (side.length < 4) return [side];
    const [a, b, c, d] = side;
    for (let simplex = this.firstSimplex[cell]; simplex < this.firstSimplex[cell + 1]; simplex++) {
      const vertices = this.split.cells.subarray(4 * simplex, 4 * simplex + 4);
      if (vertices.includes(a) && vertices.includes(c)) return [[a, b, c], [a, c, d]]; // prettier-ignore
    }
    return [[a, b, d], [b, c, d]]; // prettier-ignore
  }

  private centreOf(corners: number[]): number {
    const key = keyOf(corners);
    if (!this.centres.has(key)) this.centres.set(key, vertexCount(this.mesh) + this.addedVertices.push(corners) - 1);
    return this.centres.get(key)!;
  }
}
