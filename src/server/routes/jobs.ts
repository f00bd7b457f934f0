import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ServiceError } from '../../jobs/problem.js';
import type { Job } from '../../jobs/store.js';
import type { Operation } from '../../operations/operation.js';
import type { Service } from '../service.js';
import { jobDocument, jobPath } from '../job-document.js';
import { acceptsOf, envelopeOf, queryOf, sendAnswer } from '../negotiation.js';
import { JOB_SCHEMAS, submitSchema } from '../schemas/jobs.js';
import { receive } from '../upload.js';

const POLL_MS = 200;
/** Proxies close a stream that stays silent. */
const HEARTBEAT_MS = 15_000;
const MAX_EVENT_STREAMS = 1000;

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

/** The job's document each time that it changes, until the job ends or goes. */
async function* events({ engine, desk }: Service, first: Job, isOpen: () => boolean): AsyncGenerator<string> {
  let [sent, sentAt] = ['', 0];
  for (let job: Job | undefined = first; job && isOpen();) {
    const event = `data: ${JSON.stringify(jobDocument(job, engine))}\n\n`;
    if (event !== sent || Date.now() - sentAt > HEARTBEAT_MS) {
      yield event === sent ? ':\n\n' : event;
      [sent, sentAt] = [event, Date.now()];
    }
    if (job.end) return;
    // A short job should not have to wait for a whole interval.
    await sleep(Math.min(POLL_MS, Math.max(10, (Date.now() - job.createdAt) / 4)));
    job = await desk.find(first.id, first.owner).catch(() => undefined);
  }
}

export function jobRoutes(app: FastifyInstance, service: Service): void {
  const { engine, admission, desk } = service;
  const jobOf = ({ params, owner }: FastifyRequest): Promise<Job> => desk.find((params as { id: string }).id, owner);

  app.get('/v1/jobs/:id', { schema: JOB_SCHEMAS.read }, async (request) => jobDocument(await jobOf(request), engine));

  app.delete('/v1/jobs/:id', { schema: JOB_SCHEMAS.cancel }, async (request, reply) => {
    const cancelled = await desk.cancelOrRemove(await jobOf(request));
    return cancelled ? jobDocument(cancelled, engine) : reply.code(204).send();
  });

  app.get('/v1/jobs/:id/result', { schema: JOB_SCHEMAS.result }, async (request, reply) => {
    const job = await jobOf(request);
    const wanted = { query: queryOf(request), accepts: acceptsOf(request) };
    return sendAnswer(reply, await desk.result(job, wanted, admission.admit(reply)), engine.config.idleSeconds);
  });

  let streams = 0;
  app.get('/v1/jobs/:id/events', { schema: JOB_SCHEMAS.events, exposeHeadRoute: false }, async (request, reply) => {
    const job = await jobOf(request);
    if (streams >= MAX_EVENT_STREAMS) throw new ServiceError(503, 'busy', 'Too many event streams are open.');
    streams++;
    const stream = Readable.from(events(service, job, () => !reply.raw.destroyed)).once('close', () => streams--);
    return reply.headers({ 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' }).send(stream);
  });
}
