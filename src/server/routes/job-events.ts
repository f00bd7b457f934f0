import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { ServiceError } from '../../jobs/problem.js';
import type { Job } from '../../jobs/records.js';
import { jobDocument } from '../job-document.js';
import { JOB_SCHEMAS } from '../schemas/jobs.js';
import type { Service } from '../service.js';
import { Shares } from '../../jobs/shares.js';
import { jobOf } from './jobs.js';

const POLL_MS = 200;
/** Proxies close a stream that stays silent. */
const HEARTBEAT_MS = 15_000;
const MAX_EVENT_STREAMS = 1000;
/** The id of a job's last event. An EventSource sends it back when it reconnects, and stops only if it gets 204. */
const LAST_EVENT = 'end';

/** The job's document each time that it changes, until the job ends or goes. */
async function* events({ engine, desk }: Service, first: Job, isOpen: () => boolean): AsyncGenerator<string> {
  let [sent, sentAt] = ['', 0];
  for (let job: Job | undefined = first; job && isOpen();) {
    const event = `data: ${JSON.stringify(jobDocument(job, engine))}\n${job.end ? `id: ${LAST_EVENT}\n` : ''}\n`;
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

export function jobEventsRoute(app: FastifyInstance, service: Service): void {
  const streams = new Shares(MAX_EVENT_STREAMS, service.engine.config);
  app.get('/v1/jobs/:id/events', { schema: JOB_SCHEMAS.events, exposeHeadRoute: false }, async (request, reply) => {
    const job = await jobOf(service, request);
    if (job.end && request.headers['last-event-id'] === LAST_EVENT) return reply.code(204).send();
    const leave = streams.take(request.owner);
    if (!leave) throw new ServiceError(503, 'busy', 'Too many event streams are open.');
    const stream = Readable.from(events(service, job, () => !reply.raw.destroyed)).once('close', leave);
    return reply.headers({ 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' }).send(stream);
  });
}
