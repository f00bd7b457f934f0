import { pickRows } from '../math/arrays.js';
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
  /** Where boundaries are curved: the input element of its entity where a vertex lies; for rank 0, its input number. */
  anchor: Int32Array;
  /** The vertex's number in the mesh that this one was made from, or -1 for a new vertex. */
  origin: Int32Array;
  /** By dimension, from 1: [lines, cells] in 2D and [ridges, facets, cells] in 3D. */
  simplices: Simplices[];
  /** For each periodic pair: a vertex on one side, its vertex on the other, and so on. */
  matches?: Int32Array[];
}

export const cellsOf = (draft: Draft): Simplices => draft.simplices[draft.dim - 1];

export type DraftVertices = Omit<Draft, 'simplices'>;

export function pickVertices(from: DraftVertices, vertices: Int32Array): DraftVertices {
  return {
    dim: from.dim,
    points: pickRows(from.points, from.dim, vertices),
    rank: pickRows(from.rank, 1, vertices),
    flags: pickRows(from.flags, 1, vertices),
    host: pickRows(from.host, 1, vertices),
    anchor: pickRows(from.anchor, 1, vertices),
    origin: pickRows(from.origin, 1, vertices),
  };
}
