import { Type } from '@sinclair/typebox';
import { InputError } from '../errors.js';
import type { VertexLists } from '../mesh/adjacency.js';
import { type Field, type Fields, vertexCount } from '../mesh/mesh.js';
import { isMissing } from '../mesh/missing-values.js';
import { prepare } from '../mesh/prepare.js';
import { Domain } from '../metric/domain.js';
import { recoverDerivatives, recoveryGraph } from '../recovery/derivatives.js';
import {
  localDeformation,
  principalCurvatures,
  type SolutionSurface,
  solutionSurface,
  surfaceNormals,
} from '../recovery/surface.js';
import { fillGaps } from '../recovery/fill-gaps.js';
import { quote } from '../words.js';
import { withCellFields } from '../recovery/cell-fields.js';
import { nodalField, resolveFields } from '../metric/named-fields.js';
import { fillValueOption } from './data-options.js';
import { fieldOption, heightScaleOption, noiseOption } from './field-options.js';
import { defineOperation } from './operation.js';

export const recoverOperation = defineOperation({
  name: 'recover',
  summary: 'Recover nodal gradients and Hessians, and the normals, curvatures and deformation of the solution surface.',
  options: Type.Object(
    {
      field: Type.Optional(fieldOption),
      heightScale: Type.Optional(heightScaleOption),
      noise: Type.Optional(noiseOption),
      fillValue: Type.Optional(fillValueOption),
    },
    { additionalProperties: false },
  ),
  details: Type.Object({
    heightScales: Type.Array(Type.Object({ field: Type.String(), heightScale: Type.Number() }), {
      description: "The height scale of each field's solution surface.",
    }),
  }),
  run(input, options, context) {
    const prepared = prepare(input, context);
    const domain = new Domain(prepared.mesh);
    const { mesh, around } = domain;
    const graph = recoveryGraph(mesh, around);
    const chosen = resolveFields(withCellFields(prepared, options, context), options.field, context);
    const fields: Fields = new Map();
    const heightScales = chosen.map(({ name, field: given }) => {
      const { field } = fillGaps(mesh, given, context);
      const derivatives = recoverDerivatives(mesh, field, context, { graph, noise: options.noise, name });
      const heightScale = options.heightScale ?? domain.defaultHeightScale(field);
      for (let component = 0; component < field.width; component++) {
        const suffix = (chosen.length > 1 ? `_${name}` : '') + (field.width > 1 ? `_${component}` : '');
        const surface = solutionSurface(mesh, field, derivatives, component, heightScale);
        for (const [quantity, values] of Object.entries(quantitiesOf(surface, around))) {
          if (fields.has(quantity + suffix)) throw nameClash(quantity + suffix);
          const width = values.length / domain.vertices;
          markGaps(values, width, given, component);
          fields.set(quantity + suffix, nodalField(values, width, quantity === 'hessian', vertexCount(input.mesh)));
        }
      }
      return { field: name, heightScale };
    });
    return { fields, details: { heightScales } };
  },
});

/** Where the field has no data, neither has anything recovered from it. */
function markGaps(rows: Float64Array, rowWidth: number, { width, values, fillValue }: Field, component: number): void {
  for (let v = 0; fillValue !== undefined && width * v < values.length; v++)
    if (isMissing(values[width * v + component], fillValue)) rows.fill(fillValue, rowWidth * v, rowWidth * (v + 1));
}

function quantitiesOf(surface: SolutionSurface, around: VertexLists): Record<string, Float64Array> {
  const always = {
    gradient: surface.gradients,
    hessian: surface.hessians,
    normal: surfaceNormals(surface),
    deformation: localDeformation(surface, around).gaps,
  };
  if (surface.dim === 3) return always;
  const { curvatures, directions } = principalCurvatures(surface);
  return {
    ...always,
    principalCurvatures: curvatures,
    principalDirection1: directions[0],
    principalDirection2: directions[1],
  };
}

const nameClash = (name: string): InputError =>
  new InputError('duplicate-field', `Two results would be named ${quote(name)}. Recover those fields one at a time.`);
