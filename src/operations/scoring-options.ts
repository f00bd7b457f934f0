// What `score`, `flag` and `render` share: the options that measures depend on, and the problems that they make.
import { type Static, type TObject, Type } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { radiiAbout } from '../mesh/axisymmetric.js';
import { ELEMENT_KINDS, KIND, kindsInUse } from '../mesh/elements.js';
import type { Dataset, Mesh } from '../mesh/mesh.js';
import { checkCellLimit, conformingSplit, prepare, toMesh } from '../mesh/prepare.js';
import { cellDimension, fieldsOnSplit } from '../mesh/split.js';
import { DEFAULT_HARMONIC_MEAN, MEASURES, namedMeasure } from '../scoring/catalogue.js';
import { evaluate } from '../scoring/evaluate.js';
import { recoverHessians } from '../scoring/hessians.js';
import { mirroredCells } from '../scoring/mirrored-cells.js';
import type { Measure } from '../scoring/measure.js';
import { IS_SIMPLEX, type ScoringProblem, type Tensors, withHessian } from '../scoring/problem.js';
import { indicesWhere } from '../scoring/summary.js';
import { withCellFields } from '../recovery/cell-fields.js';
import {
  resolveDiffusion,
  resolveFields,
  resolveHessian,
  resolveMetric,
  solutionFields,
} from '../metric/named-fields.js';
import { axisymmetricOption, fillValueOption } from './data-options.js';
import { diffusionOption, fieldOption, hessianOption, metricOption, noiseOption } from './field-options.js';

export const scoringOptions = {
  field: Type.Optional(fieldOption),
  hessian: Type.Optional(hessianOption),
  metric: Type.Optional(metricOption),
  diffusion: Type.Optional(diffusionOption),
  noise: Type.Optional(noiseOption),
  fillValue: Type.Optional(fillValueOption),
  axisymmetric: Type.Optional(axisymmetricOption),
  clockwise: Type.Optional(
    Type.Boolean({ description: 'Sound cells are listed clockwise, or left-handed in 3D. Default: false.' }),
  ),
  harmonicMeanOf: Type.Optional(
    Type.Array(Type.String(), {
      minItems: 2,
      maxItems: 2,
      description: `The two measures that harmonicMean combines. Default: ${DEFAULT_HARMONIC_MEAN.first}, ${DEFAULT_HARMONIC_MEAN.second}.`,
    }),
  ),
  harmonicWeight: Type.Optional(
    Type.Number({ minimum: 0, maximum: 1, description: 'The weight of the first of them. Default: 0.5.' }),
  ),
};
export type ScoringOptions = Static<TObject<typeof scoringOptions>>;

export type CurvatureSource = 'supplied' | 'recovered' | 'absent';

export interface Scoring {
  /** The input's mesh, or the triangulation of its points. */
  mesh: Mesh;
  /** One for each component of each field. */
  problems: ScoringProblem[];
  curvature: CurvatureSource;
  /** The triangles or tetrahedra, if the mesh has other cells too. */
  simplices?: Int32Array;
}

export const hasField = ({ fields }: Dataset, options: ScoringOptions): boolean =>
  options.hessian !== undefined || options.field !== undefined || solutionFields(fields, options).size > 0;

export function requireField(input: Dataset, options: ScoringOptions, subject: string): void {
  if (hasField(input, options)) return;
  throw new InputError('missing-field', `${subject} needs a field, or a Hessian in option \`hessian\`.`);
}

/** The measures that the input allows. */
export function defaultMeasures(input: Dataset, options: ScoringOptions): Measure[] {
  const { kinds } = input.mesh.cells;
  const someSimplex = kinds.length === 0 || kinds.some((kind) => IS_SIMPLEX[kind]);
  const withField = hasField(input, options);
  return [...MEASURES.values()].filter(
    ({ cells, field, needs }) =>
      (cells === 'all' || (someSimplex && (cells !== 'tetrahedra' || cellDimension(input.mesh) === 3))) &&
      (withField || field === undefined || field === 'optional') &&
      (needs === undefined || options[needs] !== undefined),
  );
}

/** Gathers what the measures need, and no more; refuses those that the input cannot give. */
export function prepareScoring(
  input: Dataset,
  measures: Measure[],
  options: ScoringOptions,
  context: Context,
): Scoring {
  const mesh = meshToScore(input, context);
  const [first, second] = options.harmonicMeanOf ?? [DEFAULT_HARMONIC_MEAN.first, DEFAULT_HARMONIC_MEAN.second];
  const parts = [first, second].map(harmonicPart);
  const used = measures.some(({ name }) => name === 'harmonicMean') ? [...measures, ...parts] : measures;
  for (const measure of used) checkAllowed(measure, input, mesh, options);
  warnOfKinds(mesh, used, context);
  const { hessians, curvature } = chooseHessians({ ...input, mesh }, used, options, context);
  const shared = {
    mesh,
    diffusion: options.diffusion === undefined ? undefined : diffusionOf(input, options.diffusion),
    metric: options.metric === undefined ? undefined : nodal(resolveMetric(mesh.dim, input.fields, options.metric)),
    radii: options.axisymmetric && radiiAbout(options.axisymmetric, mesh),
    clockwise: options.clockwise,
    mirrored: mirroredCells(mesh, options.clockwise),
    harmonicMean: { first, second, weight: options.harmonicWeight ?? DEFAULT_HARMONIC_MEAN.weight },
  };
  const { kinds } = mesh.cells;
  const isMixed = ELEMENT_KINDS.some((_, kind) => !IS_SIMPLEX[kind] && kinds.includes(kind));
  const simplices = isMixed ? indicesWhere(kinds.length, (cell) => IS_SIMPLEX[kinds[cell]]) : undefined;
  return { mesh, problems: hessians.map((hessian) => withHessian(shared, hessian)), curvature, simplices };
}

/** One measure for each cell of `mesh`: `INFINITE` where it is infinite, and NaN where it does not apply. */
export function measureCells(
  input: Dataset,
  name: string,
  options: ScoringOptions,
  context: Context,
): { mesh: Mesh; values: Float64Array; better: Measure['better'] } {
  const measure = namedMeasure(name, 'color');
  const { mesh, problems } = prepareScoring(input, [measure], options, context);
  const [values] = evaluate(problems, [name], context);
  if (measure.cells !== 'all') {
    for (let cell = 0; cell < values.length; cell++) if (!IS_SIMPLEX[mesh.cells.kinds[cell]]) values[cell] = NaN;
  }
  return { mesh, values, better: measure.better };
}

const nodal = (values: Float64Array): Tensors => ({ values, per: 'vertex' });

function meshToScore(input: Dataset, context: Context): Mesh {
  const { mesh } = input;
  checkCellLimit(mesh.cells.kinds.length, 'The mesh has', context);
  // `prepare` triangulates bare points, and refuses what has neither area nor volume.
  return mesh.cells.kinds.length > 0 && cellDimension(mesh) > 1 ? mesh : toMesh(prepare(input, context).mesh, mesh);
}

function harmonicPart(name: string): Measure {
  const measure = namedMeasure(name, 'harmonicMeanOf');
  if (measure.better === 'higher' && name !== 'harmonicMean') return measure;
  throw new InputError(
    'invalid-option',
    `Option \`harmonicMeanOf\` takes two other measures for which higher is better, so not "${name}".`,
  );
}

function checkAllowed(
  { name, cells, field, needs }: Measure,
  input: Dataset,
  mesh: Mesh,
  options: ScoringOptions,
): void {
  if (field === 'required') requireField(input, options, name);
  if (needs === 'metric' && options.metric === undefined) {
    throw new InputError('missing-option', `${name} needs option \`metric\`.`);
  }
  const fits = cells === 'all' || mesh.cells.kinds.some((kind) => IS_SIMPLEX[kind]);
  if (fits && (cells !== 'tetrahedra' || cellDimension(mesh) === 3)) return;
  const kinds = cells === 'tetrahedra' ? cells : 'triangles and tetrahedra';
  throw new InputError('measure-not-applicable', `${name} is defined for ${kinds}, and the mesh has none.`);
}

function warnOfKinds(mesh: Mesh, measures: Measure[], context: Context): void {
  const counts = [...kindsInUse(mesh.cells)];
  const warn = (code: string, concerns: (name: string, isSimplex: boolean) => boolean, text: string): void => {
    const found = counts.filter(([name]) => concerns(name, IS_SIMPLEX[KIND[name as keyof typeof KIND]]));
    if (found.length > 0) context.warn(code, `${text} (${found.map(([name, n]) => `${name}: ${n}`).join(', ')}).`);
  };
  if (measures.every(({ cells, ofOthers }) => cells === 'all' && !ofOthers)) return;
  warn(
    'quadratic-cells-reduced',
    (name) => /\d/.test(name),
    'All but the Jacobian measures use only the corners of quadratic cells, and the values there',
  );
  if (measures.every(({ cells }) => cells === 'all')) return;
  warn(
    'measure-not-applicable',
    (_, isSimplex) => !isSimplex,
    'Measures for triangles and tetrahedra pass over cells of other kinds',
  );
}

/** A Hessian or a diffusion tensor may also be a cell field. */
const isCellField = ({ fields, cellFields }: Dataset, name: string): boolean =>
  !fields.has(name) && cellFields.has(name);

function diffusionOf(input: Dataset, option: NonNullable<ScoringOptions['diffusion']>): Tensors {
  const per = typeof option !== 'string' ? 'mesh' : isCellField(input, option) ? 'cell' : 'vertex';
  return { values: resolveDiffusion(input.mesh.dim, per === 'cell' ? input.cellFields : input.fields, option, 1), per };
}

function chooseHessians(
  input: Dataset,
  measures: Measure[],
  options: ScoringOptions,
  context: Context,
): { hessians: (Tensors | undefined)[]; curvature: CurvatureSource } {
  const { mesh, fields, cellFields } = input;
  if (options.hessian !== undefined) {
    if (options.field !== undefined) context.warn('unused-option', 'Option `field` has no effect beside `hessian`.');
    const per = isCellField(input, options.hessian) ? 'cell' : 'vertex';
    const values = resolveHessian(mesh.dim, per === 'cell' ? cellFields : fields, options.hessian);
    return { hessians: [{ values, per }], curvature: 'supplied' };
  }
  if (hasField(input, options) && measures.some(({ field }) => field !== undefined)) {
    return { hessians: recovered(input, options, context), curvature: 'recovered' };
  }
  if (options.field !== undefined) {
    resolveFields(new Map([...cellFields, ...fields]), options.field);
    context.warn('unused-option', 'Option `field` has no effect on the measures in use.');
  }
  if (measures.some(({ field }) => field === 'expected')) {
    context.warn('unit-curvature', 'There is no field, so bounds are those for a curvature of 1 in every direction.');
  }
  return { hessians: [undefined], curvature: 'absent' };
}

function recovered(input: Dataset, options: ScoringOptions, context: Context): Tensors[] {
  const { field: choice, noise } = options;
  const split = conformingSplit(input.mesh, context);
  const onSplit = { mesh: split, parentCell: split.parentCell, ...fieldsOnSplit(input, split) };
  const candidates =
    choice === undefined
      ? solutionFields(onSplit.fields, options)
      : split.cellDim === split.dim
        ? withCellFields(onSplit, { field: choice }, context)
        : onSplit.fields;
  return resolveFields(candidates, choice, context).flatMap(({ name, field, weight }) =>
    recoverHessians(input.mesh.cells, split, field, { name, noise }, context).map((tensors) =>
      weight === 1 ? tensors : { ...tensors, values: tensors.values.map((entry) => weight * entry) },
    ),
  );
}
