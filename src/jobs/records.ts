// What the job store's files hold, and how to tell one that is damaged.
import { Type, type TSchema } from '@sinclair/typebox';
import { Check } from '@sinclair/typebox/value';
import type { Warning } from '../runtime/context.js';
import { readJson } from './durable.js';
import type { Problem } from './problem.js';
import type { Envelope, Progress } from './tasks.js';

/** What was asked. Never changes. */
export interface JobRecord {
  id: string;
  /** A digest of the API key, or '' where there are none. */
  owner: string;
  requestId: string;
  createdAt: number;
  envelope: Envelope;
  fingerprint: string;
  /** That of the server which accepted the job. Earlier releases did not store it. */
  retentionSeconds?: number;
}

/** What the attempts so far have come to. */
export interface JobHistory {
  attempts: number;
  /** How many attempts died with their process while no other job ran in it. */
  deaths: number;
  /** How many died beside another job, which may have been the cause. */
  sharedDeaths?: number;
}

/** The history, and the attempt that is under way if there is one. */
export interface JobRun extends JobHistory {
  startedAt?: number;
  /** Tells the attempt from any that another process starts. */
  attemptId?: string;
  hasNeighbours?: boolean;
  progress?: Progress;
}

export type Verdict =
  { state: 'succeeded'; warnings: Warning[] } | { state: 'failed'; error: Problem } | { state: 'cancelled' };

export type JobEnd = Verdict & { finishedAt: number };

export interface Job extends JobRecord {
  run?: JobRun;
  end?: JobEnd;
}

export const JOB_STATES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];

export const stateOf = ({ run, end }: Job): JobState => end?.state ?? (run?.startedAt ? 'running' : 'queued');

/** The range of a Date. */
const time = Type.Number({ minimum: 0, maximum: 8e15 });
const count = Type.Integer({ minimum: 0 });

export const RECORD_SHAPE = Type.Object({
  id: Type.String(),
  owner: Type.String(),
  createdAt: time,
  envelope: Type.Object({ operation: Type.String() }),
});
export const RUN_SHAPE = Type.Object({ attempts: count, deaths: count, startedAt: Type.Optional(time) });
export const END_SHAPE = Type.Union([
  Type.Object({ state: Type.Union([Type.Literal('succeeded'), Type.Literal('cancelled')]), finishedAt: time }),
  Type.Object({ state: Type.Literal('failed'), error: Type.Object({ status: count }), finishedAt: time }),
]);

/** Undefined if the file is missing or damaged. */
export async function readSound<Value>(path: string, shape: TSchema): Promise<Value | undefined> {
  const value = await readJson(path).catch((error: unknown) => {
    if (!(error instanceof SyntaxError)) throw error;
  });
  return Check(shape, value) ? (value as Value) : undefined;
}
