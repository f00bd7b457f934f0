import { InputError } from '../errors.js';
import { type Dim, vertexCount } from './mesh.js';
import { extentOf } from './sizes.js';

/** The coordinate axis that a 2D mesh turns about. */
export type Axis = 'x' | 'y';

/** Vertices on the axis may pass it by this share of the greatest radius: the rounding of single precision. */
const AXIS_ROUND_OFF = 1e-6;

/** Each vertex's distance from the axis. An integral over the solid is that over the mesh, weighted by 2π times this. */
export function radiiAbout(axis: Axis, mesh: { dim: Dim; points: Float64Array }): Float64Array {
  if (mesh.dim !== 2) throw new InputError('invalid-option', 'Option `axisymmetric` needs a 2D mesh.');
  const radial = axis === 'x' ? 1 : 0,
    { min, max } = extentOf(mesh);
  const [low, high] = [min[radial], max[radial]];
  if (Math.min(-low, high) > AXIS_ROUND_OFF * (high - low)) {
    throw new InputError(
      'invalid-option',
      `Option \`axisymmetric\`: the mesh must lie on one side of the ${axis} axis, but its ${'xy'[radial]} runs from ${low} to ${high}.`,
    );
  }
  return new Float64Array(vertexCount(mesh)).map((_, v) => Math.abs(mesh.points[2 * v + radial]));
}
