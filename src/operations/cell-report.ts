// What `score` and `flag` both report: the defective cells, and per-cell results as a dataset.
import type { Context } from '../runtime/context.js';
import type { Dataset, Field } from '../mesh/mesh.js';
import type { Measure } from '../scoring/measure.js';
import { IS_SIMPLEX } from '../scoring/problem.js';
import { indicesWhere } from '../scoring/summary.js';
import { quote } from '../words.js';
import type { Outcome } from './operation.js';
import type { CurvatureSource, Scoring } from './scoring-options.js';

export interface CellReport {
  cells: number;
  curvature: CurvatureSource;
  inverted: Int32Array;
  flat: Int32Array;
  notApplicable: Int32Array;
}

/** The measure whose sign tells inverted and flat cells. */
export const VALIDITY = 'jacobianRatio';

/** The cells that a measure applies to, or undefined for all. */
export function cellsOf({ cells }: Measure, { simplices }: Scoring): Int32Array | undefined {
  return cells === 'all' ? undefined : simplices;
}

export function reportCells(
  scoring: Scoring,
  measures: Measure[],
  validity: Float64Array,
  context: Context,
): CellReport {
  const { kinds } = scoring.mesh.cells;
  const cells = kinds.length;
  const inverted = indicesWhere(cells, (cell) => validity[cell] < 0),
    flat = indicesWhere(cells, (cell) => validity[cell] === 0);
  const some = (found: Int32Array): string =>
    `${found.length} of ${cells} (counting from 0: ${found.subarray(0, 5).join(', ')}${found.length > 5 ? ', …' : ''})`;
  if (inverted.length > 0) {
    const hint =
      2 * inverted.length > cells ? ' If the mesh lists its cells the other way round, see `clockwise`.' : '';
    context.warn('inverted-cells', `Inverted cells: ${some(inverted)}.${hint}`);
  }
  if (flat.length > 0) context.warn('flat-cells', `Flat cells: ${some(flat)}. Infinite values are given as 1e300.`);
  const passedOver = measures.some((measure) => cellsOf(measure, scoring));
  const notApplicable = indicesWhere(passedOver ? cells : 0, (cell) => !IS_SIMPLEX[kinds[cell]]);
  return { cells, curvature: scoring.curvature, inverted, flat, notApplicable };
}

/** The members of an outcome that carry the mesh: as cell data, and in the answer if the cells are not the user's. */
export function withCellData(
  input: Dataset,
  { mesh }: Scoring,
  { notApplicable, cells }: CellReport,
  arrays: () => [string, ArrayLike<number>][],
  context: Context,
): Pick<Outcome, 'mesh' | 'asDataset'> {
  const asDataset = (): Dataset => {
    const data = arrays();
    if (notApplicable.length > 0) {
      data.push(['notApplicable', Array.from(mesh.cells.kinds, (kind) => (IS_SIMPLEX[kind] ? 0 : 1))]);
    }
    const cellFields = new Map(input.cellFields);
    for (const [name, array] of data) {
      if (cellFields.has(name)) context.warn('field-replaced', `The result replaces the cell field ${quote(name)}.`);
      const values = array instanceof Float64Array ? array : Float64Array.from(array);
      cellFields.set(name, { width: values.length / cells, values, tensor: false } satisfies Field);
    }
    return { mesh, fields: input.fields, cellFields };
  };
  return { ...(mesh !== input.mesh && { mesh }), asDataset };
}
