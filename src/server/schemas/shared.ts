// What the OpenAPI document says of bodies that several routes share. The checks themselves are in src/formats.
import { Type, type TSchema, type TUnsafe } from '@sinclair/typebox';
import type { Warning } from '../../runtime/context.js';
import type { Problem } from '../../jobs/problem.js';
import { ELEMENT_KINDS } from '../../mesh/elements.js';

export const ref = <Value = unknown>(name: string, description?: string): TUnsafe<Value> =>
  Type.Unsafe<Value>({ $ref: `${name}#`, ...(description && { description }) });

export const oneOf = <Word extends string>(words: readonly Word[], description?: string): TUnsafe<Word> =>
  Type.Unsafe<Word>({ type: 'string', enum: words, ...(description && { description }) });

const mapOf = (value: TSchema, description: string): TSchema =>
  Type.Unsafe({ type: 'object', additionalProperties: value, description });

const table = (item: TSchema, description: string): TSchema =>
  Type.Union([Type.Array(Type.Array(item)), Type.Array(item)], { description });
const indices = (description: string): TSchema => Type.Array(Type.Integer({ minimum: 0 }), { description });
const tags = (thing: string): TSchema => Type.Array(Type.Integer(), { description: `One tag for each ${thing}.` });
const groupLabel = { name: Type.Optional(Type.String()), number: Type.Optional(Type.Integer()) };

const elements = (thing: string, description: string): Record<string, TSchema> => ({
  [`${thing}s`]: table(Type.Integer({ minimum: 0 }), description),
  [`${thing}Kinds`]: Type.Union([ref('ElementKind'), Type.Array(ref('ElementKind'))], {
    description: `One kind for all ${thing}s or one for each, where the number of indices does not tell.`,
  }),
  [`${thing}Tags`]: tags(thing),
  [`${thing}TagNames`]: mapOf(Type.String(), `The names of ${thing} tags, by number.`),
  [`${thing}Groups`]: Type.Array(Type.Object({ ...groupLabel, tags: Type.Array(Type.Integer()) }), {
    description: `Groups that may overlap: each holds the ${thing}s that have any of its tags.`,
  }),
});

const vertexGroups = (description: string): TSchema =>
  Type.Array(Type.Object({ ...groupLabel, vertices: indices('Its vertices.') }), { description });

const optionalMeshMembers = Type.Partial(
  Type.Object({
    dimension: Type.Integer({ minimum: 2, maximum: 3, description: 'Coordinates a point, where `points` is flat.' }),
    pointTags: tags('point'),
    ...elements('cell', 'The vertices of each cell. 2D points without cells are triangulated.'),
    ...elements('facet', 'Tagged edges in 2D and tagged faces in 3D, on the boundary or inside.'),
    ...elements('edge', 'Tagged lines of a volume mesh.'),
    corners: indices('Vertices where the boundary has a corner.'),
    ridges: indices('The edges (in 2D, facets) along which the boundary has a crease.'),
    pointGroups: vertexGroups('Named points, which remeshing keeps.'),
    nodeSets: vertexGroups('Named sets of vertices.'),
    periodicLinks: Type.Array(
      Type.Object({
        dimension: Type.Integer({ minimum: 0, maximum: 2 }),
        pairs: Type.Array(indices('A copy and its source.')),
        transform: Type.Optional(Type.Array(Type.Number(), { description: 'A 4 by 4 matrix, row after row.' })),
      }),
      { description: 'The vertices that match across periodic sides.' },
    ),
    sections: Type.Array(
      Type.Object({
        format: Type.String(),
        name: Type.String(),
        text: Type.String(),
        numbered: Type.Optional(Type.Boolean()),
      }),
      { description: 'Parts of a file that are kept as text, to be written in the same format again.' },
    ),
    required: Type.Partial(
      Type.Object(Object.fromEntries(['vertices', 'edges', 'facets', 'cells'].map((part) => [part, indices(part)]))),
      { description: 'What remeshing must leave untouched.' },
    ),
  }),
);

const Mesh = Type.Object(
  { points: table(Type.Number(), 'Two or three coordinates for each vertex.'), ...optionalMeshMembers.properties },
  { $id: 'Mesh', description: 'Indices start at 0. Tables may be nested or flat.', additionalProperties: false },
);

const Field = Type.Union(
  [...(table(Type.Number(), '').anyOf as TSchema[]), Type.Array(table(Type.Number(), 'A matrix.'))],
  {
    $id: 'Field',
    description:
      'A number or an array for each vertex or cell. A symmetric tensor is [xx, xy, yy], [xx, xy, yy, xz, yz, zz], ' +
      'or a full matrix.',
  },
);

const kinds = mapOf(
  oneOf(['vector', 'tensor', 'integer']),
  'Tells a vector from a tensor of the same width, and marks labels.',
);

export const DATASET_MEMBERS = {
  mesh: ref('Mesh'),
  fields: mapOf(ref('Field'), 'Values on the vertices, by name.'),
  cellFields: mapOf(ref('Field'), 'Values on the cells, by name.'),
  fieldKinds: kinds,
  cellFieldKinds: kinds,
};

export const Warnings = Type.Array(ref<Warning>('Warning'), {
  description: 'What to know of a result that is still usable.',
});

export const problemRef = ref<Problem>('Problem');

export const SHARED_SCHEMAS: TSchema[] = [
  {
    ...oneOf(
      ELEMENT_KINDS.map(({ name }) => name),
      "Node order is VTK's.",
    ),
    $id: 'ElementKind',
  },
  Mesh,
  Field,
  Type.Object({ code: Type.String(), message: Type.String() }, { $id: 'Warning' }),
  Type.Object(
    {
      type: Type.String(),
      title: Type.String(),
      status: Type.Integer(),
      code: Type.String({ description: 'Stable, for programs.' }),
      detail: Type.String({ description: 'The cause and its place, for people.' }),
      requestId: Type.Optional(Type.String({ description: "The request's id in the log." })),
    },
    { $id: 'Problem', description: 'An RFC 9457 problem document.' },
  ),
];

const MEANINGS = {
  400: 'The request cannot be read, or an option is wrong.',
  401: 'The service has API keys, and none of them was sent.',
  404: 'There is no such job for this key.',
  409: 'The job has not finished, or was cancelled.',
  410: "The job's stored result is damaged.",
  413: 'The input passes a limit on bytes, cells or memory.',
  415: 'The content type or encoding is not one that the service reads.',
  422: 'The request was read, but cannot be carried out.',
  429: 'The job queue is full. See Retry-After.',
  503: 'The service is busy, draining, out of disk or without its queue. See Retry-After.',
};

export const problems = (...statuses: (keyof typeof MEANINGS)[]): object =>
  Object.fromEntries(
    statuses.map((status) => [
      status,
      { description: MEANINGS[status], content: { 'application/problem+json': { schema: problemRef } } },
    ]),
  );
