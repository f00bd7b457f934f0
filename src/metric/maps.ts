// The maps to the spaces in which the best cell is regular, from Shewchuk, "What Is a Good Linear Finite Element?"
// (2002), §2.2 and §3.2. Both are symmetric tensors.
import { Eigen, mapEigenvalues, tensorWidth } from '../math/symmetric.js';

/** E, with E² the tensor over its largest eigenvalue: it shrinks the directions in which cells may be long. */
export function eMaps(dim: number, tensors: Float64Array): Float64Array {
  const eigen = new Eigen(dim);
  const { values } = eigen;
  const maps = new Float64Array(tensors.length);
  for (let at = 0; at < tensors.length; at += tensorWidth(dim)) {
    eigen.decompose(tensors, at);
    const largest = Math.max(Math.abs(values[0]), Math.abs(values[1]), Math.abs(values[dim - 1]));
    for (let k = 0; k < dim; k++) values[k] = largest > 0 ? Math.sqrt(Math.abs(values[k]) / largest) : 1;
    eigen.compose(maps, at);
  }
  return maps;
}

/** F, the inverse root of the diffusion tensor: it turns the PDE's operator into the Laplacian. */
export const fMaps = (dim: number, diffusion: Float64Array): Float64Array =>
  mapEigenvalues(dim, diffusion, (value) => 1 / Math.sqrt(value));
