import { expect } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { KIND } from '../../src/mesh/elements.js';
import { flagOperation } from '../../src/operations/flag.js';
import { checkOptions } from '../../src/operations/options.js';
import { scoreOperation } from '../../src/operations/score.js';
import { packed, range } from './oracle.js';

function runner(operation) {
  return (input, options = {}, settings = {}) => {
    const context = createContext(settings);
    const outcome = operation.run(input, checkOptions(operation.options, options), context);
    return { ...outcome.details, outcome, warnings: context.warnings.map(({ code }) => code), context };
  };
}

export const score = runner(scoreOperation);
export const flag = runner(flagOperation);

/** A dataset of `[kind, nodes]` cells, with fields given as functions of a point. */
export function datasetOf(points, cells, functions = {}) {
  const elements = (list) => ({
    kinds: Uint8Array.from(list, ([kind]) => KIND[kind]),
    offsets: Int32Array.from(range(list.length + 1), (end) => list.slice(0, end).flatMap(([, nodes]) => nodes).length),
    nodes: Int32Array.from(list.flatMap(([, nodes]) => nodes)),
    tags: new Int32Array(list.length),
  });
  const fields = Object.entries(functions).map(([name, f]) => {
    const values = Float64Array.from(points.flatMap((point, v) => f(point, v)));
    return [name, { width: values.length / points.length, values, tensor: values.length >= 3 * points.length }];
  });
  const dim = points[0].length;
  const mesh = { dim, points: Float64Array.from(points.flat()), cells: elements(cells), facets: elements([]) };
  return { mesh, fields: new Map(fields), cellFields: new Map() };
}

/** The measures of one cell, by name. Tensors are matrices; `hessian` may be one for each vertex. */
export function scoreCell(points, { kind, hessian, diffusion, metric, ...options } = {}) {
  const cells = [[kind ?? (points.length === 3 ? 'triangle' : 'tetrahedron'), range(points.length)]];
  const input = datasetOf(points, cells, {
    ...(hessian && { hessian: (_, v) => packed(Array.isArray(hessian) ? hessian[v] : hessian) }),
    ...(metric && { metric: (_, v) => packed(Array.isArray(metric) ? metric[v] : metric) }),
  });
  const { measures } = score(input, {
    ...options,
    hessian: hessian && 'hessian',
    metric: metric && 'metric',
    diffusion: diffusion && packed(diffusion),
  });
  return Object.fromEntries(Object.entries(measures).map(([name, { values }]) => [name, values[0]]));
}

/** Each named value agrees to a relative tolerance. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  for (const [name, value] of Object.entries(expected)) {
    const message = `${name}: ${actual[name]} should be ${value}`;
    expect(Math.abs(actual[name] - value), message).toBeLessThanOrEqual(tolerance * (Math.abs(value) || 1));
  }
}

const HEIGHT = Math.sqrt(3) / 2;
// prettier-ignore
export const REGULAR = {
  2: [[0, 0], [1, 0], [0.5, HEIGHT]],
  3: [[0, 0, 0], [1, 0, 0], [0.5, HEIGHT, 0], [0.5, HEIGHT / 3, Math.sqrt(2 / 3)]],
};

/** Points from text such as "0 0, 1 0, 0 1". */
export const at = (text) => text.split(',').map((point) => point.trim().split(' ').map(Number));

export const asJson = (value) =>
  JSON.parse(JSON.stringify(value, (_, member) => (ArrayBuffer.isView(member) ? Array.from(member) : member)));
