import type { NumberArray } from '../math/arrays.js';
import type { Dim } from '../mesh/mesh.js';
import type { Provenance } from '../mesh/provenance.js';

/** Simplices of one dimension, each with the index of the entity (region, patch or run) that it belongs to. */
export interface Simplices {
  nodes: Int32Array;
  entity: Int32Array;
}

/** The mesh between stages, as plain data that can be cut into parts and sent to other threads. */
export interface MeshArrays extends Provenance {
  dim: Dim;
  points: Float64Array;
  /** The dimension of the entity that a vertex may move in: 0 for a corner, `dim` inside a region. */
  classDim: Uint8Array;
  /** See kernel/shared.ts. */
  flags: Uint8Array;
  /** The input element of its entity where a vertex lies; for classDim 0, its input number. Empty if nothing is curved. */
  geometryElement: Int32Array;
  /** By dimension, from 1: [lines, cells] in 2D and [ridges, facets, cells] in 3D. */
  simplices: Simplices[];
  /** For each periodic pair: a vertex on one side, its vertex on the other, and so on. */
  matches?: Int32Array[];
}

export const cellsOf = (arrays: MeshArrays): Simplices => arrays.simplices[arrays.dim - 1];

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
