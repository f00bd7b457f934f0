// The options that name fields, shared by every operation that reads a solution.
import { Type } from '@sinclair/typebox';

const fieldChoice = Type.Union([
  Type.String(),
  Type.Object(
    {
      name: Type.String(),
      component: Type.Optional(Type.Integer({ minimum: 0 })),
      weight: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
    },
    { additionalProperties: false },
  ),
]);

export const fieldOption = Type.Union([...fieldChoice.anyOf, Type.Array(fieldChoice, { minItems: 1 })], {
  description:
    'The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", ' +
    '{ name, component, weight }, or a list of these. Default: the only field.',
});

export const adjointOption = Type.Union(fieldOption.anyOf, {
  description:
    'The field or fields that hold the adjoint solution of a goal, such as a force or a mean. The mesh then lowers ' +
    'the error in that goal, and `tolerance` bounds it.',
});

export const hessianOption = Type.String({
  description: 'The tensor field that holds the Hessian, which is then not recovered.',
});

export const metricOption = Type.Union([Type.String(), Type.Array(Type.String(), { minItems: 1 })], {
  description:
    'The field that holds the metric: a positive definite tensor, or a scalar size. Several, such as those of ' +
    'successive time steps, are intersected.',
});

export const diffusionOption = Type.Union(
  [
    Type.String(),
    Type.Number({ exclusiveMinimum: 0 }),
    Type.Array(Type.Number()),
    Type.Array(Type.Array(Type.Number())),
  ],
  {
    description:
      "The PDE's diffusion tensor: a number, [xx, xy, yy], [xx, xy, yy, xz, yz, zz], a full matrix, or the name " +
      'of a field. Default: the identity.',
  },
);

export const noiseOption = Type.Number({
  minimum: 0,
  description:
    "The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. " +
    'Default: estimated from the field.',
});

export const heightScaleOption = Type.Number({
  exclusiveMinimum: 0,
  description:
    'The length that one unit of the field stands for on the solution surface. Default: that which makes the ' +
    "field's range as tall as the domain's diagonal is long.",
});
