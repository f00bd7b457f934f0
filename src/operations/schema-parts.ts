// Pieces that several schemas are made of.
import { type TLiteral, type TNumber, type TSchema, type TUnion, Type } from '@sinclair/typebox';

export const tag = Type.Union([Type.Integer(), Type.String()]);
export const Change = Type.Object({ before: Type.Number(), after: Type.Number() });
export const described = <Schema extends TSchema>(schema: Schema, description: string): Schema => ({
  ...schema,
  description,
});
export const number = (description: string): TNumber => Type.Number({ description });

export const oneOf = <Name extends string>(
  names: readonly Name[],
  description: string,
  byDefault: Name,
): TUnion<TLiteral<Name>[]> =>
  Type.Union(
    names.map((name) => Type.Literal(name)),
    { description, default: byDefault },
  );
