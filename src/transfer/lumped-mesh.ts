import { connectedPieces, type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';

/** Each step leaves less than 0.4 of the error, and the error to begin with is only that of interpolation. */
const SOLVER_STEPS = 8;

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
  /** Periodic partners are one vertex here, the first of them. */
  cells: Int32Array;
  /** Each cell's volume over its number of corners, and the sum of these at each vertex. */
  cornerMasses: Float64Array;
  masses: Float64Array;
  /** For an axisymmetric mesh: the radius at each corner of each cell. */
  cornerRadii?: Float64Array;
  /** What each vertex's value counts for in the integral. These are the masses, unless the radius weights it. */
  integralWeights: Float64Array;
  around: VertexLists;
  pieces: Groups;
  /** The pieces, cut by cell tags where those count. */
  regions: Groups;
}

export function lumpMesh(
  mesh: SimplexMesh,
  byRegion: boolean,
  radii?: Float64Array,
  firstPartner?: Int32Array,
): LumpedMesh {
  const { dim, points, cellTags } = mesh;
  const corners = dim + 1,
    vertices = vertexCount(mesh);
  const cells = firstPartner ? mesh.cells.map((v) => firstPartner[v]) : mesh.cells;
  const cornerMasses = new Float64Array(cellTags.length),
    masses = new Float64Array(vertices);
  for (let cell = 0; cell < cornerMasses.length; cell++) {
    cornerMasses[cell] = Math.abs(cellVolume(dim, points, mesh.cells, cell)) / corners;
    for (let i = 0; i < corners; i++) masses[cells[corners * cell + i]] += cornerMasses[cell];
  }
  const { count, ofVertex } = connectedPieces(cells, corners, vertices);
  const pieces = { count, ofVertex, ofCell: cellTags.map((_, cell) => ofVertex[cells[corners * cell]]) };
  const lumped: LumpedMesh = {
    corners,
    cells,
    cornerMasses,
    masses,
    cornerRadii: radii && Float64Array.from(mesh.cells, (v) => radii[v]),
    integralWeights: radii ? new Float64Array(vertices) : masses,
    around: verticesAroundVertices(cells, corners, vertices),
    pieces,
    regions: byRegion ? cutByTags({ ...mesh, cells }, pieces) : pieces,
  };
  if (radii)
    cells.forEach((v, at) => (lumped.integralWeights[v] += cornerWeight(lumped, Math.floor(at / corners), at)));
  return lumped;
}

/** The integral over a cell of the hat function of the corner listed at `at`, weighted by the radius if there is one. */
export function cornerWeight({ cornerMasses, cornerRadii: radii }: LumpedMesh, cell: number, at: number): number {
  if (!radii) return cornerMasses[cell];
  return (cornerMasses[cell] * (radii[at] + radii[3 * cell] + radii[3 * cell + 1] + radii[3 * cell + 2])) / 4;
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

/**
 * Solves with the mass matrix by the heavy-ball method (Polyak, 1964). Its best parameters are known in advance: scaled
 * by the lumped masses, the matrix has its eigenvalues in [1 / (dim + 2), 1] on any mesh (Wathen, 1987).
 */
export function solveMassMatrix(mesh: LumpedMesh, load: Float64Array): Float64Array {
  const { masses } = mesh,
    root = Math.sqrt(1 / (mesh.corners + 1));
  const stepSize = 4 / (1 + root) ** 2,
    momentum = ((1 - root) / (1 + root)) ** 2;
  const [x, residual, velocity] = [0, 1, 2].map(() => new Float64Array(masses.length));
  for (let step = 0; step <= SOLVER_STEPS; step++) {
    residual.set(load);
    if (step > 0) addMassProduct(mesh, -1, x, residual);
    for (let v = 0; v < x.length; v++) {
      if (masses[v] === 0) continue;
      // The plain first step makes the total right, and no later one changes it.
      if (step === 0) x[v] = residual[v] / masses[v];
      else x[v] += velocity[v] = (stepSize * residual[v]) / masses[v] + momentum * velocity[v];
    }
  }
  return x;
}
