import { connectedPieces, type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';

/** Sets of cells, each of which must keep its integral. */
export interface Groups {
  count: number;
  ofCell: Int32Array;
  /** -1 for a vertex that several groups share, or that no cell uses. */
  ofVertex: Int32Array;
}

/** What conservative nodal transfer needs to know of the target, whatever the field. */
export interface LumpedMesh {
  corners: number;
  cells: Int32Array;
  /** Each cell's volume over its number of corners, and the sum of these at each vertex. */
  cornerMasses: Float64Array;
  masses: Float64Array;
  around: VertexLists;
  pieces: Groups;
  /** The pieces, cut by cell tags where those count. */
  regions: Groups;
}

export function lumpMesh(mesh: SimplexMesh, byRegion: boolean): LumpedMesh {
  const { dim, points, cells, cellTags } = mesh;
  const corners = dim + 1,
    vertices = vertexCount(mesh);
  const cornerMasses = new Float64Array(cellTags.length),
    masses = new Float64Array(vertices);
  for (let cell = 0; cell < cornerMasses.length; cell++) {
    cornerMasses[cell] = Math.abs(cellVolume(dim, points, cells, cell)) / corners;
    for (let i = 0; i < corners; i++) masses[cells[corners * cell + i]] += cornerMasses[cell];
  }
  const { count, ofVertex } = connectedPieces(cells, corners, vertices);
  const pieces = { count, ofVertex, ofCell: cellTags.map((_, cell) => ofVertex[cells[corners * cell]]) };
  const around = verticesAroundVertices(cells, corners, vertices);
  return { corners, cells, cornerMasses, masses, around, pieces, regions: byRegion ? cutByTags(mesh, pieces) : pieces };
}

function cutByTags({ dim, cells, cellTags }: SimplexMesh, pieces: Groups): Groups {
  const numbers = new Map<number, number>();
  const ofCell = cellTags.map((tag, cell) => {
    const key = tag * pieces.count + pieces.ofCell[cell];
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  });
  const ofVertex = new Int32Array(pieces.ofVertex.length).fill(-1);
  for (let at = 0; at < cells.length; at++) ofVertex[cells[at]] = ofCell[Math.floor(at / (dim + 1))];
  for (let at = 0; at < cells.length; at++)
    if (ofVertex[cells[at]] !== ofCell[Math.floor(at / (dim + 1))]) ofVertex[cells[at]] = -1;
  return { count: numbers.size, ofCell, ofVertex };
}

/** Adds the mass matrix of linear elements, times `factor` times x, to `out`. */
export function addMassProduct(
  { corners, cells, cornerMasses }: LumpedMesh,
  factor: number,
  x: Float64Array,
  out: Float64Array,
): void {
  for (let cell = 0, base = 0; cell < cornerMasses.length; cell++, base += corners) {
    const weight = (factor * cornerMasses[cell]) / (corners + 1);
    let sum = 0;
    for (let at = base; at < base + corners; at++) sum += x[cells[at]];
    for (let at = base; at < base + corners; at++) out[cells[at]] += weight * (sum + x[cells[at]]);
  }
}
