// Finds the fields that a caller names, and checks that each is fit for its use.
import { InputError } from '../errors.js';
import { cholesky } from '../math/cholesky.js';
import { tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Dim, Field, Fields } from '../mesh/mesh.js';
import { refuseMissingValues } from '../mesh/missing-values.js';
import { beforeWeight, componentOf, namesIn, splitComponent } from '../recovery/field-names.js';
import type { RegionField } from '../recovery/regions.js';
import type { Context } from '../runtime/context.js';
import { quote } from '../words.js';
import { intersectAll } from './intersect.js';
import type { Diffusion, FieldChoice, SolutionSettings } from './solution-settings.js';

export interface WeightedField {
  name: string;
  field: RegionField;
  weight: number;
}

/** A result on the user's own vertices, without any that splitting cells added after them. */
export const nodalField = (values: Float64Array, width: number, tensor: boolean, vertices: number): Field => ({
  width,
  values: values.length > width * vertices ? values.slice(0, width * vertices) : values,
  tensor,
});

const listNames = (fields: Fields): string => [...fields.keys()].map(quote).join(', ');

/** The field that an option names. */
export function namedField(fields: Fields, name: string, option: string): Field {
  const field = fields.get(name);
  if (field) refuseMissingValues(field, name, option);
  if (field) return field;
  const known = fields.size > 0 ? `The vertex fields are ${listNames(fields)}.` : 'The input has no vertex field.';
  throw new InputError(
    'unknown-field',
    `Option \`${option}\` names ${quote(name)}, which is not a vertex field. ${known}`,
  );
}

/** The fields that remain once those that other options name are set aside: the candidates for a default `field`. */
export function solutionFields(
  fields: Fields,
  options: Pick<SolutionSettings, 'hessian' | 'diffusion' | 'errorWeight' | 'adjoint'> & { metric?: unknown },
): Fields {
  const { metric, hessian, diffusion, errorWeight, adjoint = [] } = options;
  const taken = [metric, hessian, diffusion, errorWeight, [adjoint].flat().flatMap(namesIn)].flat();
  return new Map([...fields].filter(([name]) => !taken.includes(name)));
}

/** With a `context`, it warns of a weight that looks like the number of a component. */
export function resolveFields(
  fields: Fields,
  choices: FieldChoice | undefined,
  context?: Context,
  option: string = 'field',
): WeightedField[] {
  return [choices ?? onlyField(fields)].flat().map((choice) => {
    const named = typeof choice === 'string' ? splitWeight(fields, choice, option, context) : choice;
    const { name, component, weight = 1 } = named;
    const part = component === undefined ? partNamed(fields, name) : { name, component };
    if (!part) return { name, field: namedField(fields, name, option), weight };
    const field = componentOf(fields.get(part.name) ?? namedField(fields, part.name, option), part, option);
    refuseMissingValues(field, name, option);
    return { name: component === undefined ? name : `${name}[${component}]`, field, weight };
  });
}

/** A field's own name may look like a component's, so that reading comes first. */
function partNamed(fields: Fields, text: string): ReturnType<typeof splitComponent> {
  const part = fields.has(text) ? undefined : splitComponent(text);
  return part && fields.has(part.name) ? part : undefined;
}

function onlyField(fields: Fields): string {
  if (fields.size === 1) return [...fields.keys()][0];
  if (fields.size === 0) throw new InputError('missing-field', 'The input has no field. Supply a solution.');
  throw new InputError('ambiguous-field', `Choose with option \`field\` among the fields ${listNames(fields)}.`);
}

/** A field's own name may hold a colon, so that reading comes first. */
function splitWeight(
  fields: Fields,
  text: string,
  option: string,
  context?: Context,
): { name: string; component?: number; weight?: number } {
  const name = beforeWeight(text);
  if (fields.has(text) || name === undefined || !(fields.has(name) || partNamed(fields, name))) return { name: text };
  const suffix = text.slice(name.length + 1),
    weight = Number(suffix),
    width = fields.get(name)?.width ?? 1;
  const advice = `To name a component, counting from 0, write ${quote(`${name}[0]`)}.`;
  if (!(weight > 0 && weight < Infinity)) {
    throw new InputError(
      'invalid-option',
      `Option \`${option}\`: the weight in ${quote(text)} must be a positive number.${width > 1 ? ` ${advice}` : ''}`,
    );
  }
  if (width > 1 && /^\d+$/.test(suffix) && weight <= width) {
    context?.warn(
      'weight-or-component',
      `${quote(text)} means all ${width} components of ${quote(name)}, with weight ${weight}. ${advice} ` +
        `To give the weight without this warning, write ${quote(`${text}.0`)}.`,
    );
  }
  return { name, weight };
}

/** Nodal Hessians. */
export function resolveHessian(dim: Dim, fields: Fields, name: string): Float64Array {
  return tensorsOf(dim, namedField(fields, name, 'hessian'), `Field ${quote(name)} (option \`hessian\`)`);
}

/** A nodal metric. It may be the field's own array. */
export function resolveMetric(dim: Dim, fields: Fields, option: string | string[]): Float64Array {
  const metrics = [option].flat().map((name) => {
    const field = namedField(fields, name, 'metric');
    return positiveTensors(dim, field, `Field ${quote(name)} (option \`metric\`)`, (size) => 1 / (size * size));
  });
  const metric = metrics.length > 1 ? metrics[0].slice() : metrics[0];
  for (const other of metrics.slice(1)) intersectAll(dim, metric, other);
  return metric;
}

/** A nodal diffusion tensor, also where the option is a constant. */
export function resolveDiffusion(dim: Dim, fields: Fields, option: Diffusion, vertices: number): Float64Array {
  if (typeof option === 'string') {
    const field = namedField(fields, option, 'diffusion');
    return positiveTensors(dim, field, `Field ${quote(option)} (option \`diffusion\`)`, (value) => value);
  }
  const values = Float64Array.from([option].flat(2));
  const constant = { width: values.length, values, tensor: true };
  const tensor = positiveTensors(dim, constant, 'Option `diffusion`', (value) => value);
  const nodal = new Float64Array(tensor.length * vertices);
  for (let k = 0; k < nodal.length; k++) nodal[k] = tensor[k % tensor.length];
  return nodal;
}

type Site = 'vertex' | 'cell';

const place = ({ width, values }: Field, row: number, site: Site): string =>
  values.length > width ? ` at ${site} ${row} (counting from 0)` : '';

function tensorsOf(dim: Dim, field: Field, subject: string, site: Site = 'vertex'): Float64Array {
  const width = tensorWidth(dim);
  if (field.width === width) return field.values;
  if (field.width !== dim * dim) {
    throw new InputError(
      'not-a-tensor',
      `${subject} has ${field.width} components, but a symmetric tensor in ${dim}D has ${width}.`,
    );
  }
  const tensors = new Float64Array((field.values.length / field.width) * width);
  for (let v = 0; v < tensors.length / width; v++) {
    const matrix = field.values.subarray(field.width * v, field.width * (v + 1));
    const slack = 1e-6 * Math.hypot(...matrix);
    for (let i = 0; i < dim; i++) {
      for (let j = 0; j <= i; j++) {
        if (Math.abs(matrix[dim * i + j] - matrix[dim * j + i]) > slack) {
          throw new InputError('not-symmetric', `${subject} is not symmetric${place(field, v, site)}.`);
        }
        tensors[width * v + tensorIndex(i, j)] = matrix[dim * i + j];
      }
    }
  }
  return tensors;
}

/** A scalar field stands for the identity times `eigenvalueOf` its value. */
export function positiveTensors(
  dim: Dim,
  field: Field,
  subject: string,
  eigenvalueOf: (scalar: number) => number,
  site: Site = 'vertex',
): Float64Array {
  const width = tensorWidth(dim);
  const refuse = (row: number): never => {
    const found = field.values.subarray(field.width * row, field.width * (row + 1)).join(', ');
    const fault = field.width === 1 ? 'is not a usable positive number' : 'is not positive definite';
    throw new InputError('not-positive-definite', `${subject} ${fault}${place(field, row, site)}: ${found}.`);
  };
  if (field.width === 1) {
    const tensors = new Float64Array(width * field.values.length);
    field.values.forEach((scalar, v) => {
      const eigenvalue = eigenvalueOf(scalar);
      if (!(scalar > 0 && eigenvalue > 0 && eigenvalue < Infinity)) refuse(v);
      for (let i = 0; i < dim; i++) tensors[width * v + tensorIndex(i, i)] = eigenvalue;
    });
    return tensors;
  }
  const tensors = tensorsOf(dim, field, subject, site);
  const factor = new Float64Array(width);
  for (let at = 0; at < tensors.length; at += width) {
    if (cholesky(dim, tensors, at, factor) <= 4 * Number.EPSILON) refuse(at / width);
  }
  return tensors;
}
