import type { Axis } from '../mesh/axisymmetric.js';
import type { Norm } from './error-model.js';

export const METHODS = ['hessian', 'curvature', 'curvature-isotropic', 'deformation'] as const;

type WeightedName = string | { name: string; component?: number; weight?: number };
export type FieldChoice = WeightedName | WeightedName[];
/** A field's name, or a constant: a number, a symmetric tensor or a matrix. */
export type Diffusion = string | number | number[] | number[][];

/** Which fields shape the mesh, and how their error is measured. */
export interface SolutionSettings {
  field?: FieldChoice;
  hessian?: string;
  method?: (typeof METHODS)[number];
  norm?: Norm;
  diffusion?: Diffusion;
  errorWeight?: string;
  axisymmetric?: Axis;
  adjoint?: FieldChoice;
  elementOrder?: 1 | 2;
  conditioning?: number;
  heightScale?: number;
  noise?: number;
  /** Whether the error stage will follow. On noise it chases what is not there. */
  minimiseError?: boolean | 'unlessNoisy';
}

/** A goal's error is bounded in the norm of the problem's own energy. */
export function normOf({ norm = 'L2', adjoint, diffusion }: SolutionSettings): Norm {
  if (adjoint === undefined) return norm;
  return diffusion === undefined ? 'H1' : 'energy';
}
