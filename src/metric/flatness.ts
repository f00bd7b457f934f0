import { cholesky, solveLower, solveUpper } from '../math/cholesky.js';
import type { Field } from '../mesh/mesh.js';
import type { Domain } from './domain.js';

/** A departure from a plane below this share of the range is the rounding of a file with six or seven digits. */
const ROUNDED = 1e-5;

/** Whether one component is constant or linear over the whole domain, but for rounding. */
export function isLinear(domain: Domain, { width, values }: Field, component: number): boolean {
  const { dim, vertices, vertexVolumes } = domain;
  const { points } = domain.mesh;
  const [low, high] = domain.extremes(values, width, component);
  const slack = ROUNDED * (high - low) + 16 * Number.EPSILON * Math.max(-low, high);
  if (high - low <= slack) return true;
  const origin = vertexVolumes.findIndex((share) => share > 0);
  const [terms, plane] = [new Float64Array(dim + 1).fill(1), new Float64Array(dim + 1)];
  const [normal, lower] = [new Float64Array(10), new Float64Array(10)];
  for (let v = 0; v < vertices; v++) {
    if (vertexVolumes[v] === 0) continue;
    for (let i = 0; i < dim; i++) terms[i] = points[dim * v + i] - points[dim * origin + i];
    for (let i = 0, at = 0; i <= dim; i++) {
      plane[i] += terms[i] * (values[width * v + component] - low);
      for (let j = 0; j <= i; j++) normal[at++] += terms[i] * terms[j];
    }
  }
  if (cholesky(dim + 1, normal, 0, lower) === 0) return false;
  solveLower(dim + 1, lower, plane);
  solveUpper(dim + 1, lower, plane);
  for (let v = 0; v < vertices; v++) {
    let departure = values[width * v + component] - low - plane[dim];
    for (let i = 0; i < dim; i++) departure -= plane[i] * (points[dim * v + i] - points[dim * origin + i]);
    if (vertexVolumes[v] > 0 && Math.abs(departure) > slack) return false;
  }
  return true;
}
