// A field's derivatives may jump where two regions meet, as between two materials, so each region is recovered alone.
import { grown, pickRows } from '../math/arrays.js';
import { type Field, type SimplexMesh, vertexCount } from '../mesh/mesh.js';

/** Cells may have either orientation. Without tags they are one region. */
export type RecoveryMesh = Pick<SimplexMesh, 'dim' | 'points' | 'cells'> & Partial<Pick<SimplexMesh, 'cellTags'>>;

/** A mesh cut open along the borders between its regions. Cells and vertices keep their numbers. */
export interface OpenedMesh extends RecoveryMesh {
  /** A vertex on a border has a copy for each further region, numbered after all vertices. These are their originals. */
  copied: Int32Array;
}

/** A nodal field that may have come from the cells, and so may itself jump between regions. */
export interface RegionField extends Field {
  /** If it came from the cells: its values on the opened mesh. */
  byRegion?: Float64Array;
  /** If those cells had gaps, which are now filled: 0 at the vertices near them, else 1. */
  hasData?: Uint8Array;
}

/** A mesh of one region shares its arrays with the result. */
export function openRegions(mesh: RecoveryMesh, nodesPerCell: number = mesh.dim + 1): OpenedMesh {
  const { dim, points, cells, cellTags } = mesh;
  if (!cellTags?.some((tag) => tag !== cellTags[0])) return { dim, points, cells, copied: new Int32Array(0) };
  const count = vertexCount(mesh),
    opened = cells.slice();
  const firstCell = new Int32Array(count).fill(-1),
    copies = new Map<string, number>(),
    originals: number[] = [];
  for (let at = 0; at < cells.length; at++) {
    const v = cells[at],
      cell = Math.floor(at / nodesPerCell);
    if (firstCell[v] < 0) firstCell[v] = cell;
    if (cellTags[firstCell[v]] === cellTags[cell]) continue;
    const key = `${v} ${cellTags[cell]}`;
    if (!copies.has(key)) copies.set(key, count + originals.push(v) - 1);
    opened[at] = copies.get(key)!;
  }
  const copied = Int32Array.from(originals);
  return { dim, points: withCopies({ copied }, points, dim), cells: opened, cellTags, copied };
}

/** Nodal rows on the opened mesh: each copy has its original's. */
export function withCopies({ copied }: Pick<OpenedMesh, 'copied'>, rows: Float64Array, width: number): Float64Array {
  if (copied.length === 0) return rows;
  const longer = grown(rows, rows.length + width * copied.length);
  pickRows(rows, width, copied, longer.subarray(rows.length));
  return longer;
}

export const fieldByRegion = (mesh: OpenedMesh, { width, values, tensor, byRegion }: RegionField): Field => ({
  width,
  values: byRegion ?? withCopies(mesh, values, width),
  tensor,
});

/** The number of vertices before the mesh was opened. */
export const originalCount = (mesh: OpenedMesh): number => vertexCount(mesh) - mesh.copied.length;

/** Returns the function that gives each original vertex the row of its copy of the greatest `strength`. */
export function strongestSide(
  mesh: OpenedMesh,
  strength: (vertex: number) => number,
): (rows: Float64Array) => Float64Array {
  if (mesh.copied.length === 0) return (rows) => rows;
  const count = originalCount(mesh),
    chosen = new Int32Array(count).map((_, v) => v);
  mesh.copied.forEach((v, copy) => {
    if (strength(count + copy) > strength(chosen[v])) chosen[v] = count + copy;
  });
  return (rows) => pickRows(rows, rows.length / vertexCount(mesh), chosen);
}

/** For each vertex of the opened mesh: the same vertex in another region, or itself if it is on no border. */
export function acrossBorders(mesh: OpenedMesh): Int32Array {
  const count = originalCount(mesh),
    across = new Int32Array(vertexCount(mesh)).map((_, v) => v);
  mesh.copied.forEach((v, copy) => {
    across[count + copy] = v;
    across[v] = count + copy;
  });
  return across;
}
