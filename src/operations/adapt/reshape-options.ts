import { type Static, type TBoolean, Type } from '@sinclair/typebox';
import { LevelSetOptions } from './level-set-options.js';

const flag = (description: string): TBoolean => Type.Boolean({ default: false, description });

export const ReshapeOptions = Type.Partial(
  Type.Object({
    ...LevelSetOptions.properties,
    untangle: flag('First mend flat and inverted simplices by moving inner vertices, in place of refusing the mesh.'),
    innerVertices: flag('Leave no simplex with all its vertices on the boundary, as Stokes solvers need.'),
    oldNumbers: flag(
      "Add the fields `oldVertex` and `oldCell`: the input's number of each vertex and cell that is unchanged, else -1.",
    ),
  }),
);
export type ReshapeOptions = Static<typeof ReshapeOptions>;
