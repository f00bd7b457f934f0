import type { Warning } from '../runtime/context.js';
import type { OptionTexts } from '../operations/option-text.js';
import type { ComputeSettings } from '../operations/settings.js';
import type { PackedError } from '../runtime/thread-error.js';
import type { Problem } from './problem.js';

/** Bytes as they came over the wire: small ones in memory, others in a file. */
export type Spooled = { bytes: Uint8Array } | { path: string };

/** What is needed, beside its bytes, to read a request. */
export interface Envelope {
  operation: string;
  contentType: string;
  gzip: boolean;
  query: OptionTexts;
}

/** What the client's headers say that it takes. */
export interface Accepts {
  gzip: boolean;
  npz: boolean;
}

export interface Reply {
  headers: Record<string, string>;
  /** Missing if the body is in the file at the task's `spoolPath`. */
  chunks?: Uint8Array[];
}

export interface Progress {
  stage: string;
  fraction: number;
}

interface Request {
  envelope: Envelope;
  body: Spooled;
}

/** What a worker thread can be asked to do, and what each gives. All parsing and printing happens there. */
export interface Tasks {
  /** A direct request, from its bytes to those of its answer. */
  answer: (task: Request & { accepts: Accepts; spoolPath: string }) => Reply;
  /** Refuses a job that cannot be read, or whose options do not fit it; gives a digest of what it asks for. */
  check: (task: Request) => string;
  /** Runs a job, and writes its result to a file. */
  compute: (task: Request & { resultPath: string }) => Warning[];
  /** Turns the file of a result into an answer. */
  deliver: (task: { resultPath: string; query: OptionTexts; accepts: Accepts; spoolPath: string }) => Reply;
}
export type TaskKind = keyof Tasks;
export type TaskInput<Kind extends TaskKind> = Parameters<Tasks[Kind]>[0];
export type TaskOutput<Kind extends TaskKind> = ReturnType<Tasks[Kind]>;

export interface TaskMessage<Kind extends TaskKind = TaskKind> {
  id: number;
  kind: Kind;
  input: TaskInput<Kind>;
  settings: ComputeSettings;
  deadline: number;
}

/** Errors lose their class between threads, so refusals and failures travel as values. */
export type TaskAnswer<Kind extends TaskKind = TaskKind> =
  { output: TaskOutput<Kind> } | { problem: Problem } | { error: PackedError };

export interface ProgressMessage extends Progress {
  id: number;
}
