import type { NumberArray } from '../math/arrays.js';
import type { Dim } from '../mesh/mesh.js';
import type { Provenance } from '../mesh/provenance.js';

/** Simplices of one dimension, each with the index of the entity (region, patch or run) that it belongs to. */
export interface Simplices {
  nodes: Int32Array;
  entity: Int32Array;
  /** 1 for each that must come out untouched. */
  frozen: Uint8Array;
}

/**
 * The mesh between stages, as plain data that can be cut into parts and sent to other threads. Any negative `origin`
 * means "no input vertex", and is kept while the vertex stays in place, so a caller can label frozen vertices with it.
 */
export interface MeshArrays extends Provenance {
  /** The dimension of the space: how many coordinates a point has. */
  dim: Dim;
  /** The dimension of the cells: 2 for triangles, 3 for tetrahedra. */
  cellDim: Dim;
  points: Float64Array;
  /** The dimension of the entity that a vertex may move in: 0 for a corner, `cellDim` inside a region. */
  classDim: Uint8Array;
  /** See kernel/shared.ts. */
  flags: Uint16Array;
  /** The input element of its entity where a vertex lies; for classDim 0, its input number. Empty if nothing is curved. */
  geometryElement: Int32Array;
  /** By dimension, from 1: [lines, cells] for triangles and [ridges, facets, cells] for tetrahedra. */
  simplices: Simplices[];
  /** For each periodic pair: a vertex on one side, its vertex on the other, and so on. */
  matches?: Int32Array[];
}

export const cellsOf = (arrays: MeshArrays): Simplices => arrays.simplices[arrays.cellDim - 1];

/** Simplices of one dimension with each array changed. `width` is its numbers for each simplex. */
export const mapSimplexArrays = (
  { nodes, entity, frozen }: Simplices,
  simplexDim: number,
  change: <Numbers extends NumberArray>(array: Numbers, width: number) => Numbers,
): Simplices => ({ nodes: change(nodes, simplexDim + 1), entity: change(entity, 1), frozen: change(frozen, 1) });

/** The arrays that have a row for each vertex. */
export const VERTEX_ARRAYS = ['points', 'classDim', 'flags', 'backgroundCell', 'geometryElement', 'origin'] as const;

export type VertexArrays = Pick<MeshArrays, (typeof VERTEX_ARRAYS)[number]>;

/** The same mesh, each changed. `width` is its numbers for each vertex. */
export function mapVertexArrays(
  arrays: Omit<MeshArrays, 'simplices'>,
  change: <Numbers extends NumberArray>(array: Numbers, width: number) => Numbers,
): VertexArrays {
  const entries = VERTEX_ARRAYS.map((name) => [name, change(arrays[name], widthOf(arrays, name))]);
  return Object.fromEntries(entries) as VertexArrays;
}

export const widthOf = (arrays: Pick<MeshArrays, 'dim' | 'geometryElement'>, name: keyof VertexArrays): number =>
  name === 'points' ? arrays.dim : name === 'geometryElement' && arrays.geometryElement.length === 0 ? 0 : 1;
