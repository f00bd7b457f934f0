import { KIND } from '../../mesh/elements.js';

/** The number of each keyword in binary files. */
export const CODES = {
  Dimension: 3,
  Vertices: 4,
  Edges: 5,
  Triangles: 6,
  Quadrilaterals: 7,
  Tetrahedra: 8,
  Prisms: 9,
  Hexahedra: 10,
  Corners: 13,
  Ridges: 14,
  RequiredVertices: 15,
  RequiredEdges: 16,
  RequiredTriangles: 17,
  RequiredQuadrilaterals: 18,
  RequiredTetrahedra: 12,
  TrianglesP2: 24,
  EdgesP2: 25,
  SolAtPyramids: 26,
  QuadrilateralsQ2: 27,
  TetrahedraP2: 30,
  HexahedraQ2: 33,
  Pyramids: 49,
  End: 54,
  SolAtVertices: 62,
  SolAtTriangles: 64,
  SolAtQuadrilaterals: 65,
  SolAtTetrahedra: 66,
  SolAtPrisms: 67,
  SolAtHexahedra: 68,
  PrismsP2: 86,
  PyramidsP2: 87,
} as const;

export type Keyword = keyof typeof CODES;

export interface ElementKeyword {
  keyword: Keyword;
  kind: number;
  required?: Keyword;
  solution?: Keyword;
  /** Nodes after the corners that are left out, unless the file states their order. */
  extraNodes?: number;
}

export const ELEMENT_KEYWORDS: ElementKeyword[] = [
  { keyword: 'Edges', kind: KIND.line, required: 'RequiredEdges' },
  { keyword: 'Triangles', kind: KIND.triangle, required: 'RequiredTriangles', solution: 'SolAtTriangles' },
  {
    keyword: 'Quadrilaterals',
    kind: KIND.quadrilateral,
    required: 'RequiredQuadrilaterals',
    solution: 'SolAtQuadrilaterals',
  },
  { keyword: 'Tetrahedra', kind: KIND.tetrahedron, required: 'RequiredTetrahedra', solution: 'SolAtTetrahedra' },
  { keyword: 'Pyramids', kind: KIND.pyramid, solution: 'SolAtPyramids' },
  { keyword: 'Prisms', kind: KIND.prism, solution: 'SolAtPrisms' },
  { keyword: 'Hexahedra', kind: KIND.hexahedron, solution: 'SolAtHexahedra' },
  { keyword: 'EdgesP2', kind: KIND.line3 },
  { keyword: 'TrianglesP2', kind: KIND.triangle6 },
  { keyword: 'QuadrilateralsQ2', kind: KIND.quadrilateral9 },
  { keyword: 'TetrahedraP2', kind: KIND.tetrahedron10 },
  { keyword: 'PyramidsP2', kind: KIND.pyramid, extraNodes: 9 },
  { keyword: 'PrismsP2', kind: KIND.prism, extraNodes: 12 },
  { keyword: 'HexahedraQ2', kind: KIND.hexahedron, extraNodes: 19 },
];

/** The types of a solution's fields. */
export const [SCALAR, VECTOR, TENSOR, MATRIX] = [1, 2, 3, 4];

export const typeWidth = (type: number, dim: number): number | undefined =>
  [undefined, 1, dim, (dim * (dim + 1)) / 2, dim * dim][type];
