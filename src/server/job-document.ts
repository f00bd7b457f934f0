import type { Static } from '@sinclair/typebox';
import type { Engine } from '../jobs/engine.js';
import { stateOf, type Job } from '../jobs/records.js';
import type { JobDocument } from './schemas/jobs.js';

const timestamp = (time = Infinity): string | undefined => (time < Infinity ? new Date(time).toISOString() : undefined);

export const jobPath = ({ id }: Job): string => `/v1/jobs/${id}`;

/** A job as its owner sees it. */
export function jobDocument(job: Job, engine: Engine): Static<typeof JobDocument> {
  const { id, envelope, run, end } = job;
  const self = jobPath(job);
  return {
    id,
    operation: envelope.operation,
    requestId: job.requestId,
    state: stateOf(job),
    progress: end?.state === 'succeeded' ? { stage: 'done', fraction: 1 } : run?.progress,
    attempts: run?.attempts ?? 0,
    createdAt: new Date(job.createdAt).toISOString(),
    startedAt: timestamp(run?.startedAt),
    finishedAt: timestamp(end?.finishedAt),
    expiresAt: timestamp(engine.expiryOf(job)),
    warnings: end?.state === 'succeeded' ? end.warnings : undefined,
    error: end?.state === 'failed' ? end.error : undefined,
    links: { self, events: `${self}/events`, result: `${self}/result` },
  };
}
