import { Type } from '@sinclair/typebox';
import type { FastifySchema } from 'fastify';
import type { Operation } from '../../operations/operation.js';
import { titleOf } from '../../operations/table.js';
import { answerOf, bodyOf, WishQuery } from './operations.js';
import { oneOf, problemRef, problems, ref, Warnings } from './shared.js';

const time = Type.String({ format: 'date-time' });

export const JobDocument = Type.Object(
  {
    id: Type.String(),
    operation: Type.String(),
    state: oneOf(['queued', 'running', 'succeeded', 'failed', 'cancelled']),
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
  querystring: WishQuery,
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

export const JOB_SCHEMAS = {
  read: ofOneJob('getJob', 'The state and progress of a job', { 200: ref('Job', 'The job.') }),
  cancel: ofOneJob('deleteJob', 'Cancel a job, or remove one that has ended', {
    200: ref('Job', 'The job, now ended.'),
    204: Type.Null({ description: 'The job had ended, and is now gone.' }),
  }),
  result: {
    ...ofOneJob('getJobResult', 'The answer of a job in any format, or the problem that ended it', {
      200: answerOf(Type.Object({}, { description: "The operation's answer." }), true),
      ...problems(400, 409, 413, 422, 503),
    }),
    querystring: WishQuery,
  },
  events: ofOneJob('getJobEvents', 'Follow a job as server-sent events', {
    200: {
      description: 'The job document each time that it changes. The stream ends with the job.',
      content: { 'text/event-stream': { schema: Type.String() } },
    },
    ...problems(503),
  }),
};
