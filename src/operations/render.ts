import { type Static, type TArray, type TInteger, type TNumber, Type } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import type { Mesh } from '../mesh/mesh.js';
import {
  boundingBox,
  type Box,
  boxBetween,
  boxCentre,
  DEFAULT_VIEW,
  dot,
  unit,
  type Vector,
} from '../render/camera.js';
import { type Colouring, colourScale, fieldColouring } from '../render/colours.js';
import type { Cut } from '../render/surface.js';
import { drawMesh } from '../render/svg.js';
import { MEASURES } from '../scoring/catalogue.js';
import { nearestName, quote } from '../words.js';
import { defineOperation, type Input } from './operation.js';
import { measureCells, scoringOptions } from './scoring-options.js';

const DEFAULT_WIDTH = 1000;
const AXES: Record<string, Vector> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

const numbers = (minItems: number, maxItems: number, description?: string): TArray<TNumber> =>
  Type.Array(Type.Number(), { minItems, maxItems, description });
const pixels = (description: string): TInteger => Type.Integer({ minimum: 64, maximum: 4096, description });
const direction = Type.Union([Type.Literal('x'), Type.Literal('y'), Type.Literal('z'), numbers(3, 3)]);

const options = Type.Partial(
  Type.Object(
    {
      color: Type.String({
        description: 'A nodal field, cell field or measure to colour by. Default: `field`, or else the tags.',
      }),
      component: Type.Integer({
        minimum: 0,
        description: 'The component of a vector or tensor to colour by, from 0. Default: its magnitude.',
      }),
      scale: Type.Union([Type.Literal('auto'), Type.Literal('linear'), Type.Literal('log')], {
        description: 'The colour scale. Default: auto, logarithmic for cell values that crowd near zero.',
      }),
      range: numbers(2, 2, 'The values at the two ends of the colour scale. Default: the least and the greatest.'),
      window: numbers(4, 6, 'The box to zoom to: xmin, ymin, xmax, ymax; in 3D xmin, ymin, zmin, xmax, ymax, zmax.'),
      width: pixels(`The width of the picture in pixels. Default: ${DEFAULT_WIDTH}.`),
      height: pixels('The height in pixels, without the legend. Default: what suits the mesh or the window.'),
      view: Type.Union(direction.anyOf, {
        description: `3D: the direction from the mesh to the viewer. Default: ${DEFAULT_VIEW.join(', ')}.`,
      }),
      cut: Type.Union(direction.anyOf, {
        description: "3D: the normal of a cutting plane. What lies on the viewer's side of it is removed.",
      }),
      cutAt: Type.Number({ description: "The plane's coordinate along its unit normal. Default: the mesh's middle." }),
      cutStyle: Type.Union([Type.Literal('flat'), Type.Literal('cells')], {
        description: 'flat slices through the cells; cells leaves them whole. Default: flat.',
      }),
      edges: Type.Boolean({ description: 'Draw the edges. Default: true.' }),
      tags: Type.Boolean({ description: 'Show tags in colour. Default: true.' }),
      legend: Type.Boolean({ description: 'Add the colour bar and the names of tags. Default: true.' }),
      title: Type.String({ description: 'A caption under the drawing.' }),
      ...scoringOptions,
    },
    { additionalProperties: false },
  ),
);
type Options = Static<typeof options>;

const invalid = (option: string, fault: string): InputError =>
  new InputError('invalid-option', `Option "${option}" ${fault}.`);

function unitDirection(option: string, given: string | number[]): Vector {
  const vector = typeof given === 'string' ? AXES[given] : (given as Vector);
  if (vector.every((value) => value === 0)) throw invalid(option, 'must not be the zero vector');
  return unit(vector);
}

function windowBox({ dim }: Mesh, window: number[]): Box {
  const form = dim === 2 ? 'xmin, ymin, xmax, ymax' : 'xmin, ymin, zmin, xmax, ymax, zmax';
  const [low, high] = [window.slice(0, dim), window.slice(dim)];
  if (high.length !== dim || low.some((value, axis) => value >= high[axis])) {
    throw invalid('window', `must be ${form} for this mesh, each minimum below its maximum`);
  }
  return boxBetween(low, high);
}

function chooseCut(mesh: Mesh, { cut, cutAt, cutStyle }: Options, view: Vector): Cut | undefined {
  if (cut === undefined) return undefined;
  const normal = unitDirection('cut', cut);
  const { low, high } = boundingBox(mesh.dim, mesh.points);
  const middle = dot(normal, boxCentre({ low, high }));
  const reach = normal.reduce((sum, share, axis) => sum + (Math.abs(share) * (high[axis] - low[axis])) / 2, 0);
  const at = cutAt ?? middle;
  if (Math.abs(at - middle) > reach * (1 + 1e-9)) {
    throw invalid('cutAt', `misses the mesh, which reaches from ${middle - reach} to ${middle + reach}`);
  }
  const sign = dot(normal, view) < 0 ? -1 : 1;
  return { normal: normal.map((share) => sign * share) as Vector, at: sign * at, flat: cutStyle !== 'cells' };
}

/** The values to show, and the mesh that they lie on: a measure triangulates bare points. */
function chooseColouring(input: Input, name: string, given: Options, context: Context): [Colouring, Mesh] {
  const { fields, cellFields } = input;
  const { component } = given;
  const field = fields.get(name) ?? cellFields.get(name);
  if (!field && !MEASURES.has(name)) {
    const names = [...fields.keys(), ...cellFields.keys()];
    const nearest = nearestName(name, [...names, ...MEASURES.keys()]);
    const listed = names.length > 0 ? `The fields are ${names.map(quote).join(', ')}.` : 'The input has no field.';
    const advice = nearest === undefined ? listed : `Did you mean ${quote(nearest)}?`;
    throw new InputError(
      'unknown-field',
      `Option "color" names ${quote(name)}, which is no field or measure. ${advice}`,
    );
  }
  const width = field?.width ?? 1;
  if (component !== undefined && component >= width) {
    throw invalid('component', `must be below ${width}, the number of components of ${quote(name)}`);
  }
  if (field) return [fieldColouring(name, fields.has(name) ? 'vertex' : 'cell', field, component), input.mesh];
  const { mesh, values } = measureCells(input, name, given, context);
  return [{ name, at: 'cell', values }, mesh];
}

function warnOfUnused(
  { mesh, fields, cellFields }: Input,
  given: Options,
  color: string | undefined,
  context: Context,
): void {
  const ofMeasures = Object.keys(scoringOptions).filter((name) => name !== 'field' || given.field !== color);
  const needs: [need: string, met: boolean, options: string[]][] = [
    ['a 3D mesh', mesh.dim === 3, ['view', 'cut']],
    ['"cut"', given.cut !== undefined, ['cutAt', 'cutStyle']],
    ['"color"', color !== undefined, ['component', 'scale', 'range']],
    ['a measure in "color"', color !== undefined && !fields.has(color) && !cellFields.has(color), ofMeasures],
  ];
  for (const [need, met, names] of needs) {
    for (const name of met ? [] : names.filter((option) => given[option as keyof Options] !== undefined)) {
      context.warn('unused-option', `Option "${name}" has no effect without ${need}.`);
    }
  }
}

export const renderOperation = defineOperation({
  name: 'render',
  summary: 'Draw a mesh as an SVG picture, coloured by its tags, a field or a measure',
  options,
  details: Type.Object({
    width: Type.Integer({ description: 'Of the picture, in pixels.' }),
    height: Type.Integer({ description: 'Of the picture with its legend, in pixels.' }),
  }),
  run(input, given, context) {
    const color = given.color ?? (typeof given.field === 'string' ? given.field : undefined);
    warnOfUnused(input, given, color, context);
    const [colouring, mesh] =
      color === undefined ? [undefined, input.mesh] : chooseColouring(input, color, given, context);
    const view = mesh.dim === 3 ? unitDirection('view', given.view ?? DEFAULT_VIEW) : AXES.z;
    const { svg, width, height, blank } = drawMesh(mesh, {
      width: given.width ?? DEFAULT_WIDTH,
      height: given.height,
      window: given.window && windowBox(mesh, given.window),
      view,
      cut: mesh.dim === 3 ? chooseCut(mesh, given, view) : undefined,
      shown: colouring && { ...colouring, scale: colourScale([colouring], given) },
      edges: given.edges ?? true,
      tags: given.tags ?? true,
      legend: given.legend ?? true,
      title: given.title,
    });
    if (blank)
      context.warn('blank-picture', 'The picture is blank: no part of the mesh is left by the window and the cut.');
    return { svg, details: { width, height } };
  },
});
