import type { Norm } from './error-model.js';

export const METHODS = ['hessian', 'curvature', 'curvature-isotropic', 'deformation'] as const;

type WeightedName = string | { name: string; weight?: number };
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
  conditioning?: number;
  heightScale?: number;
  noise?: number;
  /** Whether the error stage will follow. On noise it chases what is not there. */
  minimiseError?: boolean | 'unlessNoisy';
}
