import { Type, type Static } from '@sinclair/typebox';
import type { FastifySchema } from 'fastify';
import { JOB_STATES } from '../../jobs/records.js';
import type { Operation } from '../../operations/operation.js';
import { OPERATION_NAMES, titleOf } from '../../operations/table.js';
import { answerOf, bodyOf, querySchema, WishQuery } from './operations.js';
import { oneOf, problemRef, problems, ref, Warnings } from './shared.js';

const time = Type.String({ format: 'date-time' });

export const JobDocument = Type.Object(
  {
    id: Type.String(),
    operation: Type.String(),
    requestId: Type.String({ description: 'The `X-Request-Id` of the request that made the job.' }),
    state: oneOf(JOB_STATES),
    progress: Type.Optional(
      Type.Object({
        stage: Type.String(),
        fraction: Type.Number({ description: 'The share of the stage that is done.' }),
      }),
    ),
    attempts: Type.Integer({ description: 'How often the job was started.' }),
    createdAt: time,
    startedAt: Type.Optional(time),
    finishedAt: Type.Optional(time),
    expiresAt: Type.Optional(time),
    warnings: Type.Optional(Warnings),
    error: Type.Optional(problemRef),
    links: Type.Object({ self: Type.String(), events: Type.String(), result: Type.String() }),
  },
  { $id: 'Job' },
);

export const submitSchema = (operation: Operation): FastifySchema => ({
  operationId: `submit${titleOf(operation)}`,
  tags: ['jobs'],
  summary: `Run ${operation.name} as a job`,
  querystring: querySchema(operation),
  headers: Type.Object({
    'Idempotency-Key': Type.Optional(
      Type.String({ maxLength: 255, description: 'The same request under the same key gives the same job.' }),
    ),
  }),
  body: bodyOf(operation),
  response: {
    202: {
      description: 'The job is stored, and will be run.',
      headers: { Location: Type.String({ description: "The job's address." }) },
      content: { 'application/json': { schema: ref('Job') } },
    },
    ...problems(400, 401, 413, 415, 422, 429, 503),
  },
});

const ofOneJob = (operationId: string, summary: string, response: object): FastifySchema => ({
  operationId,
  tags: ['jobs'],
  summary,
  params: Type.Object({ id: Type.String() }),
  response: { ...response, ...problems(401, 404) },
});

const anyAnswer = Type.Union(
  OPERATION_NAMES.map((name) => ref(`${titleOf({ name })}Answer`)),
  { description: "The answer of the job's operation." },
);

export const DEFAULT_PAGE_SIZE = 100;

export const JobListQuery = Type.Partial(
  Type.Object({
    state: Type.Array(Type.Union(JOB_STATES.map((state) => Type.Literal(state))), {
      description: 'Only the jobs in these states.',
    }),
    limit: Type.Integer({
      minimum: 1,
      maximum: 1000,
      description: `The most jobs to give. Default: ${DEFAULT_PAGE_SIZE}.`,
    }),
    after: Type.String({ pattern: '^\\d{16}-[0-9a-f]{32}$', description: 'The `next` of the page before.' }),
  }),
);
export type JobListQuery = Static<typeof JobListQuery>;

const JobList = Type.Object(
  {
    jobs: Type.Array(ref('Job')),
    next: Type.Optional(Type.String({ description: 'If there are more jobs: the `after` that gives them.' })),
  },
  { description: 'One page of jobs, the newest first.' },
);

export const JOB_SCHEMAS = {
  list: {
    operationId: 'listJobs',
    tags: ['jobs'],
    summary: "The jobs of the request's API key",
    querystring: JobListQuery,
    response: { 200: JobList, ...problems(400, 401) },
  },
  read: ofOneJob('getJob', 'The state and progress of a job', { 200: ref('Job', 'The job.') }),
  cancel: ofOneJob('deleteJob', 'Cancel a job, or remove one that has ended', {
    200: ref('Job', 'The job, now ended.'),
    204: Type.Null({ description: 'The job had ended, and is now gone.' }),
  }),
  result: {
    ...ofOneJob('getJobResult', 'The answer of a job in any format, or the problem that ended it', {
      200: answerOf(anyAnswer, 'sometimes'),
      ...problems(400, 409, 410, 413, 422, 503),
    }),
    querystring: WishQuery,
  },
  events: ofOneJob('getJobEvents', 'Follow a job as server-sent events', {
    200: {
      description: 'The job document each time that it changes. The stream ends with the job.',
      content: { 'text/event-stream': { schema: Type.String() } },
    },
    204: Type.Null({ description: '`Last-Event-ID` is that of the last event, so there is nothing more to send.' }),
    ...problems(503),
  }),
};
