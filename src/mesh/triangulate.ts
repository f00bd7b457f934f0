import Delaunator from 'delaunator';
import type { Context } from '../context.js';
import { InputError } from '../errors.js';
import type { Mesh } from './mesh.js';
import { type Split, splitIntoSimplices } from './split.js';

/** The Delaunay triangulation of a mesh's points. */
export function triangulate(mesh: Mesh, _options: object, context: Context): Split {
  const cells = Int32Array.from(new Delaunator(mesh.points).triangles);
  if (cells.length === 0) throw new InputError('collinear-points', 'The points lie on one line.');
  context.progress('triangulate', 1);
  return { ...splitIntoSimplices(mesh), cells, cellTags: new Int32Array(cells.length / 3) };
}
