import type { Static, TObject } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import type { Dataset, Fields, Mesh } from '../mesh/mesh.js';

/** Meshes that a request may carry beside `mesh`: JSON members, multipart parts and CLI flags of these names. */
export type ExtraMesh = 'target' | 'reference';

/** Lengths, index ranges and finiteness are already checked; geometry is not. */
export interface Input extends Dataset, Partial<Record<ExtraMesh, Mesh>> {
  /** The fields that came as the file of an option, such as `metric`. They are no part of the solution. */
  optionFields?: string[];
  /** Where points were merged: the caller's number of each vertex. */
  givenNumbers?: Int32Array;
  /** The form of the SU2 restart that the fields came in, if they did. */
  restart?: 'text' | 'binary';
}

export interface Outcome<Details extends object = object> {
  mesh?: Mesh;
  fields?: Fields;
  cellFields?: Fields;
  /** The answer's other members. Typed arrays become JSON arrays. */
  details: Details;
  /** What a mesh file of the result holds, where that is not the members above on `mesh` or the input mesh. */
  asDataset?: () => Dataset;
  /** Set where the answer is a picture. */
  svg?: string;
}

/** All that the library, the CLI and the service know about an operation. */
export interface Operation<Options extends TObject = TObject, Details extends object = object> {
  name: string;
  summary: string;
  /** The one declaration of the options, each with a description: types, checks, OpenAPI and flags come from it. */
  options: Options;
  /** Describes `Outcome.details` for OpenAPI. */
  details: TObject;
  extraMeshes?: Partial<Record<ExtraMesh, { description: string; required: boolean }>>;
  /** `options` has passed the schema. Defaults are not filled in, so that an operation can tell what was given. */
  run(input: Input, options: Static<Options>, context: Context): Outcome<Details>;
}

export const defineOperation = <Options extends TObject, Details extends object>(
  operation: Operation<Options, Details>,
): Operation<Options, Details> => operation;
