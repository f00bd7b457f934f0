import type { Context } from '../runtime/context.js';
import { type Field, type Fields, vertexCount } from '../mesh/mesh.js';
import { refuseMissingValues } from '../mesh/missing-values.js';
import { cellVolume } from '../mesh/simplex.js';
import { quote } from '../words.js';
import { fitToCentres } from './centre-fit.js';
import { namesIn } from './field-names.js';
import { fillCellGaps } from './fill-gaps.js';
import { type OpenedMesh, openRegions, type RecoveryMesh, type RegionField } from './regions.js';

type Name = string | { name: string };
interface Naming {
  field?: Name | Name[];
  adjoint?: Name | Name[];
  metric?: string | string[];
  hessian?: string;
  errorWeight?: string;
  diffusion?: string | number | number[] | number[][];
}

interface CellData {
  mesh: RecoveryMesh;
  fields: Fields;
  cellFields?: Fields;
  /** The user's cell of each simplex, where cells were split. */
  parentCell?: Int32Array;
}

/**
 * The vertex fields, joined by the cell fields that the options name, brought to the vertices within each region: what
 * a finite volume solver needs. Where there is nothing else to choose from, all cell fields join.
 */
export function withCellFields(
  { mesh, fields, cellFields = new Map(), parentCell }: CellData,
  naming: Naming,
  context: Context,
): Fields {
  const options = optionsByField(naming);
  const byDefault =
    (naming.field ?? naming.metric ?? naming.hessian) === undefined &&
    [...fields.keys()].every((name) => options.has(name));
  const joined = new Map(fields);
  let opened: OpenedMesh | undefined;
  for (const [name, given] of cellFields) {
    const option = options.get(name) ?? (byDefault ? 'field' : undefined);
    if (fields.has(name) || option === undefined || option === 'errorWeight') continue;
    // A fit would not keep a tensor definite.
    const isTensor = option !== 'field' && option !== 'adjoint';
    refuseMissingValues(given, name, option, 'cell');
    const { field: cellField, hasData } = fillCellGaps(mesh, given);
    opened ??= openRegions(mesh);
    const means = averageToVertices(opened, cellField);
    const values = isTensor ? means : fitToCentres(opened, cellField, means, parentCell);
    const nodal: RegionField = {
      ...cellField,
      values: values.subarray(0, cellField.width * vertexCount(mesh)),
      byRegion: values,
      hasData,
    };
    joined.set(name, nodal);
    const how = isTensor ? 'averaged' : 'brought';
    context.warn('cell-field-averaged', `Cell field ${quote(name)} was ${how} to the vertices before use.`);
  }
  return joined;
}

/** The option that names each field. */
function optionsByField({
  field = [],
  adjoint = [],
  metric = [],
  hessian,
  diffusion,
  errorWeight,
}: Naming): Map<unknown, string> {
  const named = {
    errorWeight: [errorWeight],
    field: [field].flat().flatMap(namesIn),
    adjoint: [adjoint].flat().flatMap(namesIn),
    metric: [metric].flat(),
    hessian: [hessian],
    diffusion: [diffusion],
  };
  return new Map(Object.entries(named).flatMap(([option, names]) => names.map((name) => [name, option] as const)));
}

/** Weighted by volume. A vertex that no cell uses takes the first cell's value, so that a tensor stays definite. */
function averageToVertices(mesh: RecoveryMesh, { width, values }: Field): Float64Array {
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
  return sums;
}
