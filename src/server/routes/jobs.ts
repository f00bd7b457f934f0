import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { InputError } from '../../errors.js';
import { ServiceError } from '../../jobs/problem.js';
import { stateOf, type Job } from '../../jobs/records.js';
import type { Operation } from '../../operations/operation.js';
import { optionsFromText } from '../../operations/option-text.js';
import { OPERATION_NAMES } from '../../operations/table.js';
import { jobDocument, jobPath } from '../job-document.js';
import { acceptsOf, envelopeOf, queryOf } from '../negotiation.js';
import { DEFAULT_PAGE_SIZE, JOB_SCHEMAS, JobListQuery, submitSchema } from '../schemas/jobs.js';
import type { Service } from '../service.js';
import { receive } from '../upload.js';

function idempotencyKeyOf({ headers }: FastifyRequest): string | undefined {
  const key = headers['idempotency-key'];
  if (key === undefined || (typeof key === 'string' && key.length >= 1 && key.length <= 255)) return key;
  throw new ServiceError(400, 'invalid-header', 'Idempotency-Key must have 1 to 255 characters.');
}

/** POST /v1/jobs/<operation>. */
export function submitRoute(app: FastifyInstance, { engine, admission, desk }: Service, operation: Operation): void {
  app.post(`/v1/jobs/${operation.name}`, { schema: submitSchema(operation) }, async (request, reply) => {
    const submission = {
      owner: request.owner,
      requestId: request.id,
      envelope: envelopeOf(request, operation.name),
      idempotencyKey: idempotencyKeyOf(request),
      save: async (path: string) => void (await receive(request.raw, engine.config, path, false)),
    };
    const { job, replayed } = await desk.submit(submission, admission.admit(reply));
    if (replayed) reply.header('idempotent-replayed', 'true');
    return reply.code(202).header('location', jobPath(job)).send(jobDocument(job, engine));
  });
}

const idOf = ({ params }: FastifyRequest): string => (params as { id: string }).id;

export const jobOf = ({ desk }: Service, request: FastifyRequest): Promise<Job> =>
  desk.find(idOf(request), request.owner);

/** Sorts as text in the order of creation. A page that starts after it is not upset by jobs that come and go. */
const cursorOf = ({ createdAt, id }: Job): string => `${`${createdAt}`.padStart(16, '0')}-${id}`;

function listQueryOf(request: FastifyRequest): JobListQuery {
  try {
    return optionsFromText(JobListQuery, queryOf(request));
  } catch (error) {
    throw error instanceof InputError ? new ServiceError(400, error.code, error.message) : error;
  }
}

async function listJobs({ engine, desk }: Service, request: FastifyRequest): Promise<object> {
  const { state, limit = DEFAULT_PAGE_SIZE, after } = listQueryOf(request);
  const found = (await desk.list(request.owner))
    .filter((job) => (!state || state.includes(stateOf(job))) && (!after || cursorOf(job) < after))
    .sort((a, b) => (cursorOf(a) < cursorOf(b) ? 1 : -1));
  const jobs = found.slice(0, limit).map((job) => jobDocument(job, engine));
  return { jobs, next: found.length > limit ? cursorOf(found[limit - 1]) : undefined };
}

/** /v1/jobs/adapt is no job's address, but a route that takes another method. */
function onRequest(request: FastifyRequest, reply: FastifyReply, done: () => void): void {
  if (OPERATION_NAMES.includes(idOf(request))) reply.callNotFound();
  else done();
}

export function jobRoutes(app: FastifyInstance, service: Service): void {
  const { engine, admission, answers, desk } = service;

  app.get('/v1/jobs', { schema: JOB_SCHEMAS.list }, (request) => listJobs(service, request));

  app.get('/v1/jobs/:id', { schema: JOB_SCHEMAS.read, onRequest }, async (request) =>
    jobDocument(await jobOf(service, request), engine),
  );

  app.delete('/v1/jobs/:id', { schema: JOB_SCHEMAS.cancel, onRequest }, async (request, reply) => {
    const cancelled = await desk.cancelOrRemove(await jobOf(service, request));
    return cancelled ? jobDocument(cancelled, engine) : reply.code(204).send();
  });

  app.get('/v1/jobs/:id/result', { schema: JOB_SCHEMAS.result }, async (request, reply) => {
    const job = await jobOf(service, request);
    const wanted = { query: queryOf(request), accepts: acceptsOf(request, job.envelope.operation) };
    const terms = admission.admit(reply);
    return answers.send(reply, (spoolPath) => desk.result(job, { ...wanted, spoolPath }, terms));
  });
}
