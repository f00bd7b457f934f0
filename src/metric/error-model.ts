// The interpolation error of a regular simplex in the metric s |H|, where the field is quadratic with Hessian H.
// The formulas for one cell are Nadler's (1986) for L2, and Shewchuk's, "What is a good linear finite element?" (2002).
import type { Dim } from '../mesh/mesh.js';

export const NORMS = ['L1', 'L2', 'Linf', 'H1', 'energy'] as const;
export type Norm = (typeof NORMS)[number];

/** A norm, or the largest gradient error at any point. */
export type Objective = Norm | 'gradient';

/** In a cell, the mean of error ** power is K / s ** rate. For a pointwise objective that is the largest error. */
export interface ErrorModel {
  power: number;
  rate: number;
  pointwise: boolean;
  /** Whether the error is the gradient's, so that K also holds the size of H. */
  ofGradient: boolean;
  /** How much of the change in H between neighbours counts as curvature. The worst cell feels it; a mean does not. */
  variation: number;
  /** K where the eigenvalues of H have one sign. */
  bowl: Record<Dim, number>;
  /** K where they differ. The errors along the edges then cancel in part, and larger cells will do. */
  saddle: Record<Dim, number>;
}

const H1: ErrorModel = {
  power: 2,
  rate: 1,
  pointwise: false,
  ofGradient: true,
  variation: 0.1,
  bowl: { 2: 1 / 24, 3: 1 / 40 },
  saddle: { 2: 1 / 12, 3: 7 / 120 },
};

/** Where a saddle's error depends on how the cell is turned, these are means over all turns. */
export const ERROR_MODELS: Record<Objective, ErrorModel> = {
  L1: {
    power: 1,
    rate: 1,
    pointwise: false,
    ofGradient: false,
    variation: 0,
    bowl: { 2: 1 / 8, 3: 3 / 20 },
    saddle: { 2: 0.0375, 3: 0.0556 },
  },
  L2: {
    power: 2,
    rate: 2,
    pointwise: false,
    ofGradient: false,
    variation: 0,
    bowl: { 2: 1 / 60, 3: 13 / 560 },
    saddle: { 2: 1 / 480, 3: 1 / 240 },
  },
  Linf: {
    power: 1,
    rate: 1,
    pointwise: true,
    ofGradient: false,
    variation: 0.4,
    bowl: { 2: 1 / 6, 3: 3 / 16 },
    saddle: { 2: 0.119, 3: 0.136 },
  },
  H1,
  energy: H1,
  gradient: { ...H1, pointwise: true, variation: 0.2, bowl: { 2: 1 / 6, 3: 1 / 8 }, saddle: { 2: 0.348, 3: 0.253 } },
};

const ofCubic = (kind: Objective, rate: number, in2D: number, in3D: number): ErrorModel => ({
  ...ERROR_MODELS[kind],
  rate,
  variation: 0.2,
  bowl: { 2: in2D, 3: in3D },
  saddle: { 2: in2D, 3: in3D },
});

/** For quadratic elements, H is the shape of the field's cubic part. K is a mean over all cubics of that shape. */
const QUADRATIC_MODELS: Record<Objective, ErrorModel> = {
  L1: ofCubic('L1', 1.5, 3.7e-3, 3.1e-3),
  L2: ofCubic('L2', 3, 2.2e-5, 1.5e-5),
  Linf: ofCubic('Linf', 1.5, 7.9e-3, 7.4e-3),
  H1: ofCubic('H1', 2, 7.8e-4, 4.7e-4),
  energy: ofCubic('energy', 2, 7.8e-4, 4.7e-4),
  gradient: ofCubic('gradient', 2, 3.7e-3, 2.6e-3),
};

export const errorModel = (kind: Objective, elementOrder: 1 | 2): ErrorModel =>
  (elementOrder === 1 ? ERROR_MODELS : QUADRATIC_MODELS)[kind];

/**
 * K, given the sum of the eigenvalues of H in the frame where the cell is regular and the largest of them is 1. It
 * passes smoothly from saddle to bowl as an eigenvalue too small to shape the cell changes sign.
 */
export function errorConstant({ bowl, saddle }: ErrorModel, dim: Dim, trace: number): number {
  const ofSaddle = dim - 2;
  const share = Math.max(0, (trace * trace - ofSaddle) / (dim * dim - ofSaddle));
  return saddle[dim] + share * (bowl[dim] - saddle[dim]);
}

/**
 * For the gradient's error the best cells are longer than |H| says: an eigenvalue ratio of |H| squared, in the limit.
 * That holds only if they have no large angle, which the remesher's error stage sees to, and while H turns slowly.
 * These exponents measured best. Among tetrahedra the stage removes far fewer of the large angles.
 */
export const SUPERACCURATE_STRETCH: Record<Dim, number> = { 2: 1.25, 3: 1.05 };
/** The most that this may lower a ratio of eigenvalues by, since the error stage must still be able to align cells. */
const MOST_EXTRA_STRETCH = 8;

/** The ratio of two eigenvalues of the metric, given that of |H| (at most 1) and the exponent. */
export const shapeRatio = (hessianRatio: number, stretch: number): number =>
  stretch === 1 ? hessianRatio : Math.max(hessianRatio ** stretch, hessianRatio / MOST_EXTRA_STRETCH);
