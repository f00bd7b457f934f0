// SU2 reads a restart by position, and never looks at the names of its columns.
import { InputError } from '../../errors.js';
import type { Dataset, Fields } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { type Columns, columnsToCloud, withCoordinates } from '../columns.js';
import type { RestartForm, StoredDataset } from '../format.js';
import { quoteAll } from '../io/text.js';
import { asLinear, withoutUnusedPoints } from '../reduce.js';

const components = (vector: string): string[] => [vector, ...[...'xyz'].map((axis) => `${vector}_${axis}`)];

/** The unknowns of the compressible and the incompressible solver, and then those of the turbulence models. */
const COMPRESSIBLE = ['Density', ...components('Momentum'), 'Energy'];
const INCOMPRESSIBLE = ['Pressure', ...components('Velocity'), 'Temperature'];
const TURBULENT = ['Nu_Tilde', 'Turb_Kin_Energy', 'Omega', 'LM_gamma', 'LM_Re_t'];

/** The unknowns of the flow among the fields, in SU2's order. */
function flowUnknowns(fields: Fields): string[] {
  const holds = ([scalar, vector, x]: string[]): boolean => fields.has(scalar) && (fields.has(vector) || fields.has(x));
  const [scalar, vector, ...rest] = [COMPRESSIBLE, INCOMPRESSIBLE].find(holds) ?? [];
  const asVector = !fields.has(rest[0]);
  return [scalar, ...(asVector ? [vector] : []), ...rest].filter((name) => fields.has(name));
}

/** Whether the fields start as a restart of a flow does. */
export function isFlowState(fields: Fields): boolean {
  const [first, second = ''] = fields.keys();
  return (first === 'Density' && second === 'Momentum_x') || (first === 'Pressure' && second === 'Velocity_x');
}

/** Other programs sort fields by name. A restart's own order stands, as it may have unknowns that are not listed here. */
function inSolverOrder({ fields, restart }: StoredDataset, context: Context): Fields {
  const [names, flow] = [[...fields.keys()], flowUnknowns(fields)];
  if (restart || flow.slice(0, 2).every((name, k) => names[k] === name)) return fields;
  const first = [...flow, ...TURBULENT.filter((name) => fields.has(name))];
  context.warn('columns-reordered', `SU2 reads a restart by position, so ${quoteAll(first)} are written first.`);
  return new Map([...first, ...names].map((name) => [name, fields.get(name)!]));
}

/** The cells and points that SU2 can take. A restart must lose the same points as its mesh. */
export const forSu2 = (dataset: StoredDataset, context: Context): StoredDataset => ({
  ...dataset,
  ...withoutUnusedPoints(asLinear(dataset, context), context),
});

/** The coordinates, then the fields. */
export function restartColumns(given: StoredDataset, context: Context): Columns {
  const dataset = forSu2(given, context);
  if (dataset.fields.size === 0) throw new InputError('no-fields', 'there are no nodal fields to write as a restart');
  return withCoordinates(dataset.mesh.points, dataset.mesh.dim, inSolverOrder(dataset, context));
}

export function restartAlone(table: Columns, restart: RestartForm, context: Context): StoredDataset {
  const cloud: Dataset = columnsToCloud(table, context);
  const advice = 'Give the .su2 file as the mesh, and this one as the solution';
  context.warn(
    'restart-without-mesh',
    `An SU2 restart has only points, so the mesh's cells and markers are missing. ${advice}.`,
  );
  return { ...cloud, restart };
}
