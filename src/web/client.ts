import { unzipSync, zipSync } from 'fflate';
import { createContext, type Warning } from '../runtime/context.js';
import { decodeRequest, REQUEST_MEMBERS } from '../formats/json/decode.js';
import { encodeDataset } from '../formats/json/encode.js';
import { decodeNpz, encodeNpz } from '../formats/json/npz.js';
import type { Dataset } from '../mesh/mesh.js';
import type { AdaptReport } from '../operations/adapt/schema.js';
import type { MeasureDescription } from '../scoring/catalogue.js';
import type { OnProgress } from './activity.js';
import type { ApiKey } from './api-key.js';
import type { Parameter } from './option-controls.js';
import { type Download, downloadQuery, type Options } from './request.js';

const NPZ = 'application/x-npz';
const ZIP = { zipSync, unzipSync };
const RECONNECT_MS = 1000;
const MAX_RECONNECTS = 30;
const LOOK_MS = 1000;

export interface Job {
  id: string;
  requestId: string;
  createdAt: string;
  state: 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';
  progress?: { stage: string; fraction: number };
  error?: { detail: string };
}

export interface Answer {
  dataset: Dataset;
  warnings: Warning[];
  report?: AdaptReport;
}

class Unreachable extends Error {}

/** The service's own answer. It is final unless the same request may succeed later. */
export class Refused extends Error {
  constructor(
    message: string,
    readonly isFinal = true,
  ) {
    super(message);
  }
}

async function readNpz(response: Response | Blob): Promise<Record<string, unknown>> {
  return decodeNpz(new Uint8Array(await response.arrayBuffer()), ZIP);
}

export async function readAnswer(response: Response | Blob): Promise<Answer> {
  const members = await readNpz(response);
  const known = Object.entries(members).filter(([name]) => REQUEST_MEMBERS.includes(name));
  const dataset = decodeRequest(
    Object.fromEntries(known),
    createContext({ limits: { maxInputCells: Infinity } }),
  ).input;
  const report = members.report as AdaptReport | undefined;
  return { dataset, report, warnings: report?.warnings ?? (members.warnings as Warning[]) };
}

async function refusal(response: Response): Promise<Error> {
  const problem = (await response.json().catch(() => ({}))) as { detail?: string };
  const wait = response.headers.get('retry-after');
  const detail = problem.detail ?? `The service answered ${response.status} ${response.statusText}.`;
  return new Refused(
    wait ? `${detail} Try again in ${wait} s.` : detail,
    !wait && ![401, 502, 504].includes(response.status),
  );
}

/** The service that served this page. Meshes travel as NumPy archives, which need no parsing. */
export class Client {
  constructor(private readonly key: ApiKey) {}

  async listMeasures(): Promise<MeasureDescription[]> {
    return ((await (await this.send('measures')).json()) as { measures: MeasureDescription[] }).measures;
  }

  /** The options of `adapt`, each with its type and description. */
  async listOptions(): Promise<Parameter[]> {
    const { paths } = (await (await this.send('../openapi.json')).json()) as {
      paths: Record<string, { post: { parameters: Parameter[] } }>;
    };
    return paths['/v1/adapt'].post.parameters;
  }

  async read(body: FormData, signal: AbortSignal): Promise<Answer & { answer: Blob }> {
    const answer = await (await this.send('convert?format=npz', { method: 'POST', body, signal })).blob();
    return { answer, ...(await readAnswer(answer)) };
  }

  /** Says so for as long as `work`, a direct request, has to wait for a worker. */
  async notingWait<Value>(label: string, onProgress: OnProgress, work: Promise<Value>): Promise<Value> {
    let isOver = false;
    const look = async (): Promise<void> => {
      const { waiting } = (await (await this.send('workers')).json()) as { waiting: number };
      if (!isOver) onProgress(waiting > 0 ? `${label}: all workers are busy` : label);
    };
    const timer = setInterval(() => void look().catch(() => undefined), LOOK_MS);
    try {
      return await work;
    } finally {
      isOver = true;
      clearInterval(timer);
    }
  }

  /** One value for each cell; NaN where the measure does not apply. */
  async measure(dataset: Dataset, name: string, options: Options, signal: AbortSignal): Promise<Float64Array> {
    const request = { ...encodeDataset(dataset, dataset.mesh, 'rows'), options: { ...options, measures: [name] } };
    const body = new Blob([encodeNpz(request, ZIP) as Uint8Array<ArrayBuffer>], { type: NPZ });
    const answer = await readNpz(await this.send('score?format=npz', { method: 'POST', body, signal }));
    const { values } = (answer.measures as Record<string, { values: Float64Array }>)[name];
    for (const cell of answer.notApplicable as Int32Array) values[cell] = NaN;
    return values;
  }

  /** Starts `adapt` as a job, and gives its id. The same `requestId` gives the same job. */
  async submit(body: FormData, requestId: string, signal: AbortSignal): Promise<string> {
    const headers = { 'x-request-id': requestId, 'idempotency-key': requestId };
    return ((await (await this.send('jobs/adapt', { method: 'POST', body, headers, signal })).json()) as Job).id;
  }

  /** Waits for a job's end. */
  async result(id: string, onChange: (job: Job) => void, signal: AbortSignal): Promise<Answer> {
    const { state, error } = await this.follow(id, onChange, signal);
    if (state !== 'succeeded') throw new Refused(error?.detail ?? 'The job was cancelled.');
    return readAnswer(await this.send(`jobs/${id}/result?format=npz`, { signal }));
  }

  async openJobs(): Promise<Job[]> {
    return ((await (await this.send('jobs?state=queued,running&limit=1000')).json()) as { jobs: Job[] }).jobs;
  }

  async download(id: string, format: Download, signal: AbortSignal): Promise<{ file: Blob; warnings: Warning[] }> {
    const response = await this.send(`jobs/${id}/result${downloadQuery(format)}`, { signal });
    const warnings = JSON.parse(response.headers.get('anisomesh-warnings') ?? '[]') as Warning[];
    return { file: await response.blob(), warnings };
  }

  /** Cancels or removes a job. Should that fail, the job expires by itself. */
  async discard(id: string): Promise<void> {
    await this.send(`jobs/${id}`, { method: 'DELETE', keepalive: true }).catch(() => undefined);
  }

  /** Jobs outlive a restart of the service, so a broken stream is opened again. */
  private async follow(id: string, onChange: (job: Job) => void, signal: AbortSignal): Promise<Job> {
    for (let failures = 0; ; failures++) {
      try {
        for await (const job of this.events(id, signal)) {
          failures = 0;
          onChange(job);
          if (job.state !== 'queued' && job.state !== 'running') return job;
        }
      } catch (error) {
        if (!(error instanceof Unreachable) || failures >= MAX_RECONNECTS) throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
    }
  }

  /** Server-sent events, read by hand because EventSource cannot send a key. */
  private async *events(id: string, signal: AbortSignal): AsyncGenerator<Job> {
    const { body } = await this.send(`jobs/${id}/events`, { signal });
    const reader = body!.pipeThrough(new TextDecoderStream()).getReader();
    for (let unfinished = ''; ;) {
      const { value } = await reader.read().catch(() => ({ value: undefined }));
      if (value === undefined) return;
      const lines = (unfinished + value).split('\n');
      unfinished = lines.pop()!;
      for (const line of lines) if (line.startsWith('data:')) yield JSON.parse(line.slice('data:'.length)) as Job;
    }
  }

  private async send(path: string, init: RequestInit & { headers?: Record<string, string> } = {}): Promise<Response> {
    const headers = { ...init.headers, ...(this.key.value && { authorization: `Bearer ${this.key.value}` }) };
    const response = await fetch(`v1/${path}`, { ...init, headers }).catch(() => {
      init.signal?.throwIfAborted();
      const upload = init.body instanceof FormData ? ' If a file has changed since you chose it, open it again.' : '';
      throw new Unreachable(`The service cannot be reached.${upload}`);
    });
    if (response.status === 401 && (await this.key.ask())) return this.send(path, init);
    if (!response.ok) throw await refusal(response);
    return response;
  }
}
