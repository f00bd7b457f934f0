import type { Context } from '../runtime/context.js';
import { type Field, type Fields, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { quote } from '../words.js';

type Simplices = Pick<SimplexMesh, 'dim' | 'points' | 'cells'>;
type Name = string | { name: string };
interface Naming {
  field?: Name | Name[];
  metric?: string | string[];
  hessian?: string;
  diffusion?: string | number | number[] | number[][];
}

/**
 * The vertex fields, joined by the cell fields that the options name, averaged to the vertices: what a finite volume
 * solver needs. Where there is nothing else to choose from, all cell fields join.
 */
export function withCellFields(
  { mesh, fields, cellFields = new Map() }: { mesh: Simplices; fields: Fields; cellFields?: Fields },
  { field, metric, hessian, diffusion }: Naming,
  context: Context,
): Fields {
  const names = [field, metric, hessian, diffusion].flat().flatMap((choice) => {
    if (typeof choice === 'string') return [choice, choice.replace(/:[^:]*$/, '')];
    return typeof choice === 'object' && 'name' in choice ? [choice.name] : [];
  });
  const byDefault = fields.size === 0 && (field ?? metric ?? hessian) === undefined;
  const joined = new Map(fields);
  for (const [name, values] of cellFields) {
    if (fields.has(name) || !(byDefault || names.includes(name))) continue;
    joined.set(name, averageToVertices(mesh, values));
    context.warn('cell-field-averaged', `Cell field ${quote(name)} was averaged to the vertices before use.`);
  }
  return joined;
}

/** Weighted by volume. A vertex that no cell uses takes the first cell's value, so that a tensor stays definite. */
function averageToVertices(mesh: Simplices, { width, values, tensor }: Field): Field {
  const { dim, points, cells } = mesh;
  const volumes = new Float64Array(vertexCount(mesh));
  const sums = new Float64Array(width * volumes.length);
  for (let cell = 0, at = 0; at < cells.length; cell++) {
    const volume = Math.abs(cellVolume(dim, points, cells, cell));
    for (let i = 0; i <= dim; i++, at++) {
      volumes[cells[at]] += volume;
      for (let k = 0; k < width; k++) sums[width * cells[at] + k] += volume * values[width * cell + k];
    }
  }
  for (let k = 0; k < sums.length; k++) {
    const volume = volumes[Math.floor(k / width)];
    sums[k] = volume > 0 ? sums[k] / volume : values[k % width];
  }
  return { width, values: sums, tensor };
}
