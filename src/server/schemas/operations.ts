import { Type, type TSchema } from '@sinclair/typebox';
import type { FastifySchema } from 'fastify';
import { NPZ_MEDIA_TYPE, OUTPUT_FORMATS } from '../../formats/index.js';
import { answerFormat, SVG } from '../../operations/answer.js';
import type { Operation } from '../../operations/operation.js';
import { fieldFileOptions } from '../../operations/parts.js';
import { optionsOf } from '../../operations/run.js';
import { describeWithDefault, plain, variantsOf, type Schema } from '../../operations/schema-words.js';
import { ANSWER_MEMBERS, titleOf } from '../../operations/table.js';
import { forOpenApi } from './openapi.js';
import { DATASET_MEMBERS, oneOf, problems, ref, Warnings } from './shared.js';

const file = (description: string): TSchema => Type.String({ format: 'binary', description });

/** A grid of 4 by 4 points, with a field that curves much more in y than in x. */
function exampleOf({ options, extraMeshes }: Operation): object {
  const points = [0, 1, 2, 3].flatMap((y) => [0, 1, 2, 3].map((x) => [x, y]));
  const wanted = { vertices: 200, tolerance: 1 };
  const option = (['vertices', 'tolerance'] as const).find((name) => name in options.properties);
  const target = { points: [[1, 1], [2, 1], [1.5, 2.5]], cells: [[0, 1, 2]] }; // prettier-ignore
  return {
    mesh: { points },
    fields: { u: points.map(([x, y]) => x * x + 25 * y * y) },
    ...(extraMeshes?.target && { target }),
    ...(option && { options: { [option]: wanted[option] } }),
  };
}

function extraMeshes(
  { extraMeshes = {} }: Operation,
  schema: (description: string) => TSchema,
): Record<string, TSchema> {
  return Object.fromEntries(
    Object.entries(extraMeshes).map(([name, { description, required }]) => [
      name,
      required ? schema(description) : Type.Optional(schema(description)),
    ]),
  );
}

const optionalDataset = Type.Partial(Type.Object(DATASET_MEMBERS)).properties;

/** The named schemas of one operation. */
export function operationSchemas(operation: Operation): TSchema[] {
  const title = titleOf(operation);
  const { properties: details } = operation.details;
  const ignored = Type.Optional(Type.Unknown({ description: 'Not used. It lets an answer serve as a request.' }));
  const request = {
    ...optionalDataset,
    mesh: DATASET_MEMBERS.mesh,
    ...extraMeshes(operation, (description) => ref('Mesh', description)),
    options: Type.Optional(ref(`${title}Options`)),
    report: ignored,
    warnings: ignored,
  };
  const answer = {
    ...optionalDataset,
    ...Object.fromEntries((ANSWER_MEMBERS[operation.name] ?? []).map((name) => [name, DATASET_MEMBERS[name]])),
    ...(answerFormat(operation) === SVG && { svg: Type.String() }),
    ...details,
    ...(!('report' in details) && { warnings: Warnings }),
  };
  return [
    { ...forOpenApi(optionsOf(operation)), $id: `${title}Options` },
    Type.Object(request, { $id: `${title}Request`, additionalProperties: false, examples: [exampleOf(operation)] }),
    forOpenApi(Type.Object(answer, { $id: `${title}Answer` })),
  ];
}

/** The form has the files, and leaves the options to the query, where each has a type. */
function form(operation: Operation): TSchema {
  const optionFiles = fieldFileOptions(operation).map((name): [string, TSchema] => [
    name,
    file(`A file that holds the field for the option \`${name}\`.`),
  ]);
  const optional = {
    solution: file('Fields on the mesh. Repeat it for more files.'),
    ...Object.fromEntries(optionFiles),
    // Without an example, the page at /docs would fill in the word "string".
    options: Type.String({ description: 'Any of the options, as one JSON object.', examples: ['{}'] }),
  };
  return Type.Object(
    {
      mesh: file('A mesh in any format. Repeat it for a format of several files.'),
      ...extraMeshes(operation, file),
      ...Type.Partial(Type.Object(optional)).properties,
    },
    { description: 'Each option may also be a text part of its own.' },
  );
}

export const bodyOf = (operation: Operation): object => ({
  required: true,
  content: {
    'application/json': { schema: ref(`${titleOf(operation)}Request`) },
    'multipart/form-data': { schema: form(operation) },
    [NPZ_MEDIA_TYPE]: { schema: file('The members of a JSON request, as a NumPy archive.') },
    'application/octet-stream': { schema: file('A mesh file in any format. Options then go in the query.') },
  },
});

export const WishQuery = Type.Partial(
  Type.Object({
    format: oneOf([...OUTPUT_FORMATS, SVG.name], 'Answer with a file in this format; svg is for render.'),
    archive: oneOf(['zip'], "Answer with all the format's files and report.json, in one archive."),
  }),
);

/** An option as a query parameter. Lists and objects are text there, written as for the CLI. */
function asParameter(schema: Schema): TSchema {
  const [variants, description] = [variantsOf(schema), describeWithDefault(schema)];
  if (variants.every((variant) => typeof variant.const === 'string'))
    return oneOf(
      variants.map((variant) => variant.const as string),
      description,
    );
  if (variants.every(({ type }) => type === 'number' || type === 'integer' || type === 'boolean'))
    return variants.length > 1 ? Type.Number({ description }) : forOpenApi(schema as TSchema);
  const isList = variants.some(({ type }) => type === 'array');
  return Type.String({ description: isList ? `${description} Write a list with commas, or in JSON.` : description });
}

export function querySchema(operation: Operation): TSchema {
  const options = Object.entries(plain(optionsOf(operation)).properties ?? {});
  const parameters = Object.fromEntries(options.map(([name, schema]) => [name, Type.Optional(asParameter(schema))]));
  return Type.Object({ ...WishQuery.properties, ...parameters });
}

const PICTURE = { [SVG.mediaType]: { schema: Type.String() } };

export const answerOf = (json: TSchema, pictures?: 'usually' | 'sometimes'): object => ({
  description: 'The result: JSON, or the file that `format` names.',
  headers: {
    'Anisomesh-Warnings': Type.String({ description: 'Where the body cannot hold them: the warnings, as JSON.' }),
  },
  // Generated clients take the first type for the usual one.
  content: {
    ...(pictures === 'usually' && PICTURE),
    'application/json': { schema: json },
    ...(pictures && PICTURE),
    [NPZ_MEDIA_TYPE]: { schema: file('The members of the JSON answer, as a NumPy archive.') },
    '*/*': { schema: file('A mesh file or a zip archive.') },
  },
});

export const directSchema = (operation: Operation): FastifySchema => ({
  operationId: operation.name,
  tags: ['operations'],
  summary: operation.summary,
  description: 'An option in the query overrides the same one in the body.',
  querystring: querySchema(operation),
  body: bodyOf(operation),
  response: {
    200: answerOf(ref(`${titleOf(operation)}Answer`), answerFormat(operation) === SVG ? 'usually' : undefined),
    ...problems(400, 401, 413, 415, 422, 503),
  },
});
