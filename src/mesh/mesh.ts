import type { Elements } from './elements.js';

export type Dim = 2 | 3;

/** A mesh as users and files have it: any kinds of cell, in any orientation. Indices start at 0. */
export interface Mesh {
  /** Coordinates a point. Cells of dimension 2 with `dim` 3 are a curved surface. */
  dim: Dim;
  points: Float64Array;
  /** Empty for a cloud of points. */
  cells: Elements;
  /** Tagged elements one dimension below the cells, on the boundary or inside. */
  facets: Elements;
  /** Tagged lines of a volume mesh. Remeshing keeps their course and their tags. */
  edges?: Elements;
  pointTags?: Int32Array;
  cellTagNames?: Map<number, string>;
  facetTagNames?: Map<number, string>;
  edgeTagNames?: Map<number, string>;
  cellGroups?: TagGroup[];
  facetGroups?: TagGroup[];
  edgeGroups?: TagGroup[];
  /** Single points, such as Gmsh's physical points. Remeshing neither moves them nor adds to them. */
  pointGroups?: VertexGroup[];
  /** The vertices of a line, a face or a region, as in Abaqus and Exodus. New vertices between them join the set. */
  nodeSets?: VertexGroup[];
  periodicLinks?: PeriodicLink[];
  sections?: FormatSection[];
  /** For points that are yet to be triangulated: [x, y] inside each hole, and [x, y, tag] inside each region. */
  holes?: number[][];
  regions?: number[][];
  /** Vertices where the boundary has a corner. */
  corners?: Int32Array;
  /** Indices of the lines (`edges` of a volume mesh, else `facets`) along which the boundary has a crease. */
  ridges?: Int32Array;
  /** Set if adaptation found all the corners, ridges and edges itself. A format that lacks them then loses no user's data. */
  onlyFoundMarks?: boolean;
  /** Indices of what remeshing must leave untouched. */
  required?: { vertices?: Int32Array; edges?: Int32Array; facets?: Int32Array; cells?: Int32Array };
  /** The z of a 2D mesh that came with three coordinates, and is written with three again. */
  planeZ?: number;
}

/** What a file calls a group: a name, a number or both. */
export interface GroupLabel {
  name?: string;
  number?: number;
}

/**
 * The elements that have any of some tags. An element has one tag but may be in many groups, as a Gmsh entity may be
 * in many physical groups. Remeshing keeps the extent of each tag, and so that of each group.
 */
export interface TagGroup extends GroupLabel {
  tags: Int32Array;
}

export interface VertexGroup extends GroupLabel {
  vertices: Int32Array;
}

/** Vertices of one point, curve or surface that are copies of those of another, as in Gmsh's $Periodic. */
export interface PeriodicLink {
  /** 0 for points, 1 for curves, 2 for surfaces. */
  dimension: number;
  /** A copy, then its source, and so on. */
  pairs: Int32Array;
  /** The 4 by 4 affine matrix, by rows, that takes a source to its copy. */
  transform?: Float64Array;
}

/** A part of a file that only its own format understands, such as SU2's AOA_OFFSET. It is written back as it came. */
export interface FormatSection {
  format: string;
  name: string;
  text: string;
  /** Set where the text holds numbers of vertices or cells, so that it does not fit a changed mesh. */
  numbered?: boolean;
}

/** `width` numbers for each vertex or cell. A tensor is symmetric, stored as xx xy yy [xz yz zz]. */
export interface Field {
  width: number;
  values: Float64Array;
  /** Tells a tensor from a vector of the same width. */
  tensor: boolean;
  /** The values are labels, such as a material's number: never averaged, and written as integers. */
  integer?: boolean;
  /** The number that stands for "no data", if the caller named one. It may be NaN. */
  fillValue?: number;
}

/** A map, since names are users' text and their order matters. */
export type Fields = Map<string, Field>;

export interface Dataset {
  mesh: Mesh;
  fields: Fields;
  cellFields: Fields;
}

/** Triangles or tetrahedra: what the numerical core works on. */
export interface SimplexMesh {
  /** The dimension of the space: coordinates a point. */
  dim: Dim;
  /** The dimension of the cells: 2 for a surface in space. It may be left out where it is `dim`; see `cellDimOf`. */
  cellDim?: number;
  points: Float64Array;
  /** `cellDim + 1` vertices a cell. */
  cells: Int32Array;
  cellTags: Int32Array;
  /** `cellDim` vertices a facet. */
  facets: Int32Array;
  facetTags: Int32Array;
}

/**
 * A simplex mesh that passed validation: cells are positively oriented, every boundary facet is listed, no facet is
 * listed twice, and each is a side of a cell. Vertices that no cell uses may remain.
 */
export interface CheckedMesh extends SimplexMesh {
  /** At `(dim + 1) * cell + i`: the cell across the side opposite the cell's vertex i, or -1 on the boundary. */
  neighbours: Int32Array;
}

export const vertexCount = ({ dim, points }: { dim: Dim; points: Float64Array }): number => points.length / dim;

export const cellDimOf = ({ dim, cellDim }: Pick<SimplexMesh, 'dim' | 'cellDim'>): number => cellDim ?? dim;
