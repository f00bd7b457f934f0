import type { KindName } from '../../mesh/elements.js';
import type { FormatSection, GroupLabel } from '../../mesh/mesh.js';

export type NumberList = number[] | Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

/** One row for each item, or all rows end to end. */
export type NumberTable = NumberList | NumberList[];

export type JsonTagGroup = GroupLabel & { tags: number[] };
export type JsonVertexGroup = GroupLabel & { vertices: number[] };

/** A mesh, with the given types for its coordinates, its elements and its lists of integers. Indices start at 0. */
export interface MeshShape<Points, Nodes, Integers> {
  points: Points;
  /** Coordinates a point, where `points` is flat. */
  dimension?: 2 | 3;
  pointTags?: Integers;
  cells?: Nodes;
  /** One kind for all cells or one for each, where the number of indices does not tell. */
  cellKinds?: KindName | KindName[];
  cellTags?: Integers;
  cellTagNames?: Record<string, string>;
  facets?: Nodes;
  facetKinds?: KindName | KindName[];
  facetTags?: Integers;
  facetTagNames?: Record<string, string>;
  edges?: Nodes;
  edgeKinds?: KindName | KindName[];
  edgeTags?: Integers;
  edgeTagNames?: Record<string, string>;
  /** Groups that may overlap. Each holds the elements that have any of its tags. */
  cellGroups?: JsonTagGroup[];
  facetGroups?: JsonTagGroup[];
  edgeGroups?: JsonTagGroup[];
  /** Single points, which remeshing keeps. */
  pointGroups?: JsonVertexGroup[];
  /** The vertices of a line, a face or a region. New vertices between them join the set. */
  nodeSets?: JsonVertexGroup[];
  /** Pairs [copy, source] of vertices, and the 4 by 4 matrix, by rows, that takes a source to its copy. */
  periodicLinks?: { dimension: number; pairs: number[][]; transform?: number[] }[];
  /** Parts of a file that only its own format understands. */
  sections?: FormatSection[];
  /** For points that are yet to be triangulated: [x, y] inside each hole, and [x, y, tag] inside each region. */
  holes?: number[][];
  regions?: number[][];
  corners?: Integers;
  ridges?: Integers;
  required?: { vertices?: Integers; edges?: Integers; facets?: Integers; cells?: Integers };
}

type Written<Points, Nodes, Integers> = MeshShape<Points, Nodes, Integers> & {
  cells: Nodes;
  cellTags: Integers;
  facets: Nodes;
  facetTags: Integers;
};

/** Any mesh that a request may hold. */
export type JsonMesh = MeshShape<NumberTable, NumberTable, NumberList>;
export type NestedMesh = Written<number[][], number[][], number[]>;
export type FlatMesh = Written<Float64Array, Int32Array, Int32Array> & { dimension: 2 | 3 };

/** For each vertex or cell a number, an array, or a full matrix; or all of them end to end. */
export type JsonField = NumberTable | number[][][];
export type NestedFields = Record<string, number[] | number[][]>;
export type FlatFields = Record<string, Float64Array>;

/**
 * Three components in 2D and six in 3D are a symmetric tensor, unless the field is listed as a vector here. An
 * `integer` field holds labels, which are never averaged.
 */
export type FieldKinds = Record<string, 'vector' | 'tensor' | 'integer'>;

export interface DatasetShape<Mesh, Fields> {
  mesh: Mesh;
  fields: Fields;
  cellFields: Fields;
  fieldKinds?: FieldKinds;
  cellFieldKinds?: FieldKinds;
}

export type NestedDataset = DatasetShape<NestedMesh, NestedFields>;
export type FlatDataset = DatasetShape<FlatMesh, FlatFields>;

export interface JsonRequest<Options = Record<string, unknown>> extends Partial<
  DatasetShape<JsonMesh, Record<string, JsonField>>
> {
  mesh: JsonMesh;
  target?: JsonMesh;
  reference?: JsonMesh;
  options?: Options;
  /** Allowed so that an answer is a request; not used. */
  report?: unknown;
  warnings?: unknown;
}
