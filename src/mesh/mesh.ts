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
  /** Vertices where the boundary has a corner. */
  corners?: Int32Array;
  /** Indices of the lines (`edges` of a volume mesh, else `facets`) along which the boundary has a crease. */
  ridges?: Int32Array;
  /** Indices of what remeshing must leave untouched. */
  required?: { vertices?: Int32Array; edges?: Int32Array; facets?: Int32Array; cells?: Int32Array };
  /** The z of a 2D mesh that came with three coordinates, and is written with three again. */
  planeZ?: number;
}

/** `width` numbers for each vertex or cell. A tensor is symmetric, stored as xx xy yy [xz yz zz]. */
export interface Field {
  width: number;
  values: Float64Array;
  /** Tells a tensor from a vector of the same width. */
  tensor: boolean;
}

/** A map, since names are users' text and their order matters. */
export type Fields = Map<string, Field>;

export interface Dataset {
  mesh: Mesh;
  fields: Fields;
  cellFields: Fields;
}

/** Triangles in the plane or tetrahedra in space, `dim + 1` vertices a cell: what the numerical core works on. */
export interface SimplexMesh {
  dim: Dim;
  points: Float64Array;
  cells: Int32Array;
  cellTags: Int32Array;
  /** `dim` vertices a facet. */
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
