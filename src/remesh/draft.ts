import type { NumberArray } from '../math/arrays.js';
import type { Dim } from '../mesh/mesh.js';

/** Simplices of one dimension, each with the index of the entity (region, patch or run) that it belongs to. */
export interface Simplices {
  nodes: Int32Array;
  entity: Int32Array;
}

/** The mesh between stages, as plain data that can be cut into parts and sent to other threads. */
export interface Draft {
  dim: Dim;
  points: Float64Array;
  /** The dimension of the entity that a vertex may move in: 0 for a corner, `dim` inside a region. */
  rank: Uint8Array;
  /** See kernel/shared.ts. */
  flags: Uint8Array;
  /** The input cell that holds each vertex. */
  host: Int32Array;
  /** The input element of its entity where a vertex lies; for rank 0, its input number. Empty if nothing is curved. */
  anchor: Int32Array;
  /** The vertex's number in the input mesh, or -1 if it is new or has moved. */
  origin: Int32Array;
  /** By dimension, from 1: [lines, cells] in 2D and [ridges, facets, cells] in 3D. */
  simplices: Simplices[];
  /** For each periodic pair: a vertex on one side, its vertex on the other, and so on. */
  matches?: Int32Array[];
}

export const cellsOf = (draft: Draft): Simplices => draft.simplices[draft.dim - 1];

/** The arrays that have a row for each vertex. */
export const VERTEX_ARRAYS = ['points', 'rank', 'flags', 'host', 'anchor', 'origin'] as const;

export type VertexArrays = Pick<Draft, (typeof VERTEX_ARRAYS)[number]>;

/** The same arrays, each changed. `width` is its numbers for each vertex. */
export function mapVertexArrays(
  draft: Omit<Draft, 'simplices'>,
  change: <Numbers extends NumberArray>(array: Numbers, width: number) => Numbers,
): VertexArrays {
  const entries = VERTEX_ARRAYS.map((name) => [name, change(draft[name], widthOf(draft, name))]);
  return Object.fromEntries(entries) as VertexArrays;
}

export const widthOf = (draft: Pick<Draft, 'dim' | 'anchor'>, name: keyof VertexArrays): number =>
  name === 'points' ? draft.dim : name === 'anchor' && draft.anchor.length === 0 ? 0 : 1;
