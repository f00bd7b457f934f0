import type { MeshArrays } from '../mesh-arrays.js';

/** The simplices numbered `from` up to `to`; or with an `order`, those that it lists at these places. */
export interface SimplexRange {
  from: number;
  to: number;
  order?: Int32Array;
}

/** The `owner` of a vertex whose cells lie in several parts. */
export const SHARED = 0xffff;

/** What one job works on. */
export interface MeshPart {
  arrays: MeshArrays;
  /** By dimension from 1. */
  ranges: SimplexRange[][];
  /** The vertices numbered below this are final. */
  settled: number;
  /** For each vertex, if there are other parts. */
  owner?: Uint16Array;
}

/**
 * What becomes of a part. Its vertices come by zone: the band, which a later job works on again; the seam to other
 * parts; the core, which is final; and the rim, which was so before. Those of seam and rim have their number in the
 * whole mesh in place of their `origin`.
 */
export interface Piece extends MeshArrays {
  /** Where each zone starts, and where the last ends. */
  zones: number[];
  /** By dimension from 1: how many simplices have a vertex in the band or on the seam. They come first. */
  inBand: number[];
}

/** How many vertices, and simplices of each dimension from 1. */
export interface Counts {
  vertices: number;
  simplices: number[];
}
