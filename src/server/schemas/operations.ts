import { Type, type TSchema } from '@sinclair/typebox';
import type { FastifySchema } from 'fastify';
import { NPZ_MEDIA_TYPE, OUTPUT_FORMATS } from '../../formats/index.js';
import { answerFormat, SVG } from '../../operations/answer.js';
import type { Operation } from '../../operations/operation.js';
import { fieldFileOptions } from '../../operations/parts.js';
import { optionsOf } from '../../operations/run.js';
import { plain } from '../../operations/schema-words.js';
import { titleOf } from '../../operations/table.js';
import { DATASET_MEMBERS, oneOf, problems, ref, Warnings } from './shared.js';

const file = (description: string): TSchema => Type.String({ format: 'binary', description });

/** A square with a solution on it: the smallest request that every operation takes. */
const SQUARE = {
  points: [[0, 0], [1, 0], [1, 1], [0, 1]],
  cells: [[0, 1, 2], [0, 2, 3]],
}; // prettier-ignore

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
  const example = {
    mesh: SQUARE,
    fields: { u: [0, 1, 2, 1] },
    ...(operation.extraMeshes?.target && { target: SQUARE }),
  };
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
    ...(answerFormat(operation) === SVG && { svg: Type.String() }),
    ...details,
    ...(!('report' in details) && { warnings: Warnings }),
  };
  return [
    { ...optionsOf(operation), $id: `${title}Options` },
    Type.Object(request, { $id: `${title}Request`, additionalProperties: false, examples: [example] }),
    Type.Object(answer, { $id: `${title}Answer` }),
  ];
}

function form(operation: Operation): TSchema {
  const options = Object.entries(plain(operation.options).properties ?? {}).map(([name, { description = '' }]) => [
    name,
    fieldFileOptions(operation).includes(name)
      ? file(`${description} Or a file that holds it.`)
      : Type.String({ description }),
  ]);
  const optional = {
    solution: Type.Array(file('Fields on the mesh.')),
    ...(Object.fromEntries(options) as Record<string, TSchema>),
    options: Type.String({ description: 'Any of the options, as one JSON object.' }),
  };
  return Type.Object({
    mesh: file('A mesh in any format. Repeat it for a format of several files.'),
    ...extraMeshes(operation, file),
    ...Type.Partial(Type.Object(optional)).properties,
  });
}

export const bodyOf = (operation: Operation): object => ({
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

export const answerOf = (json: TSchema, draws: boolean): object => ({
  description: 'The result: JSON, or the file that `format` names.',
  headers: {
    'Anisomesh-Warnings': Type.String({ description: 'Where the body cannot hold them: the warnings, as JSON.' }),
  },
  content: {
    ...(draws && { [SVG.mediaType]: { schema: Type.String() } }),
    'application/json': { schema: json },
    [NPZ_MEDIA_TYPE]: { schema: file('The members of the JSON answer, as a NumPy archive.') },
    '*/*': { schema: file('A mesh file or a zip archive.') },
  },
});

export const directSchema = (operation: Operation): FastifySchema => ({
  operationId: operation.name,
  tags: ['operations'],
  summary: operation.summary,
  description: 'Any option may also be a query parameter.',
  querystring: WishQuery,
  body: bodyOf(operation),
  response: {
    200: answerOf(ref(`${titleOf(operation)}Answer`), answerFormat(operation) === SVG),
    ...problems(400, 401, 413, 415, 422, 503),
  },
});
