// Tsukerman's shape matrices: their columns are a cell's unit edge vectors, or its unit normals.
import type { Cell } from '../cell.js';
import type { MeasureGroup } from '../measure.js';
import { singularValuesOf } from '../simplex-geometry.js';

const edgeSigma = ({ dim, shape }: Cell): number =>
  shape.volume === 0 ? 0 : singularValuesOf(dim, shape.edges, shape.edgeCount, shape.lengths).smallest;

const edgeTrace = ({ dim, shape }: Cell): number =>
  shape.volume === 0 ? Infinity : singularValuesOf(dim, shape.edges, shape.edgeCount, shape.lengths).inverseSquares;

const estimate = ({ shape }: Cell, flatness: number): number =>
  shape.volume === 0 ? Infinity : shape.longest * Math.sqrt(flatness * Math.abs(shape.volume));

export const SHAPE_MATRICES: MeasureGroup = {
  title: 'Edge and face shape matrices',
  measures: [
    {
      name: 'edgeShapeSigmaMin',
      description:
        'The least singular value of the matrix of unit edge vectors: √(3/2) on the regular triangle, √2 on the regular tetrahedron. Thin cells without large angles keep it near 1.',
      better: 'higher',
      of: edgeSigma,
    },
    {
      name: 'faceShapeSigmaMin',
      description: 'The least singular value of the matrix of unit normals, a stricter test than is needed.',
      better: 'higher',
      of: ({ dim, shape }) =>
        shape.volume === 0 ? 0 : singularValuesOf(dim, shape.normals, dim + 1, shape.sides).smallest,
    },
    {
      name: 'edgeShapeTrace',
      description: 'Σ 1/σ² over the singular values of the edge matrix, a smooth stand-in for 1/σmin².',
      better: 'lower',
      of: edgeTrace,
    },
    {
      name: 'edgeShapeEstimate',
      description: "The cell's H1 error up to a constant of the field: ℓmax √V / σmin.",
      better: 'lower',
      of: (cell) => estimate(cell, 1 / edgeSigma(cell) ** 2),
    },
    {
      name: 'edgeShapeTraceEstimate',
      description: 'The same with the trace in place of 1/σmin².',
      better: 'lower',
      of: (cell) => estimate(cell, edgeTrace(cell)),
    },
  ],
};
