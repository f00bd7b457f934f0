// Finds the fields that a caller names, and checks that each is fit for its use.
import { InputError } from '../errors.js';
import { cholesky } from '../math/cholesky.js';
import { tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Dim, Field, Fields } from '../mesh/mesh.js';
import { quote } from '../words.js';
import { intersectAll } from './intersect.js';
import type { Diffusion, FieldChoice } from './solution-settings.js';

export interface WeightedField {
  name: string;
  field: Field;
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
  options: { metric?: unknown; hessian?: unknown; diffusion?: unknown },
): Fields {
  const taken = [options.metric, options.hessian, options.diffusion].flat();
  return new Map([...fields].filter(([name]) => !taken.includes(name)));
}

export function resolveFields(fields: Fields, option: FieldChoice | undefined): WeightedField[] {
  return [option ?? onlyField(fields)].flat().map((choice) => {
    const { name, weight = 1 } = typeof choice === 'string' ? splitWeight(fields, choice) : choice;
    return { name, field: namedField(fields, name, 'field'), weight };
  });
}

function onlyField(fields: Fields): string {
  if (fields.size === 1) return [...fields.keys()][0];
  if (fields.size === 0) throw new InputError('missing-field', 'The input has no field. Supply a solution.');
  throw new InputError('ambiguous-field', `Choose with option \`field\` among the fields ${listNames(fields)}.`);
}

/** A field's own name may hold a colon, so that reading comes first. */
function splitWeight(fields: Fields, text: string): { name: string; weight?: number } {
  const colon = text.lastIndexOf(':');
  if (fields.has(text) || colon < 0 || !fields.has(text.slice(0, colon))) return { name: text };
  const weight = Number(text.slice(colon + 1));
  if (!(weight > 0 && weight < Infinity)) {
    throw new InputError('invalid-option', `Option \`field\`: the weight in ${quote(text)} must be a positive number.`);
  }
  return { name: text.slice(0, colon), weight };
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
