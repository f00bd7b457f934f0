import type { Activity, OnProgress } from './activity.js';
import { type Answer, type Client, type Job, Refused } from './client.js';
import { formOf } from './request.js';
import { forgetRun, type Run, saveRun, setRunsOfTab } from './runs.js';

/** An upload that is cut off may still become a job a moment later. */
const LATE_JOB_MS = 1000;

function describeJob({ state, progress }: Job, onProgress: OnProgress): void {
  if (state === 'queued') onProgress('Waiting: all workers are busy');
  else if (state === 'succeeded') onProgress('Fetching the result');
  else onProgress(progress ? `Adapting: ${progress.stage}` : 'Adapting', progress?.fraction);
}

/** The jobs of this tab: at most one whose result it shows, and one that it waits for. Any other is discarded. */
export class OwnJobs {
  shown?: Run;
  pending?: Run;

  constructor(
    private readonly client: Client,
    private readonly activity: Activity,
    private readonly onResult: (answer: Answer) => Promise<void>,
  ) {}

  /** Takes a run to its end, from wherever it has got to. */
  follow(run: Run): Promise<void> {
    return this.activity.run('adapt', 'The mesh cannot be adapted.', async (signal, onProgress) => {
      this.set({ pending: run });
      signal.onabort = () => this.pending === run && this.set({ pending: undefined });
      let answer;
      try {
        answer = await this.resultOf(run, signal, onProgress);
        signal.throwIfAborted();
      } catch (error) {
        const isOver = error instanceof Refused && (error.isFinal || !run.jobId);
        if (isOver && this.pending === run) this.set({ pending: undefined });
        if (isOver || !run.jobId) throw error;
        throw new Error(`${(error as Error).message} The job is kept: reload the page to pick it up.`, {
          cause: error,
        });
      }
      this.activity.cancel('download');
      this.set({ shown: run, pending: undefined });
      await this.onResult(answer);
    });
  }

  /** For a reload: a result that the tab showed, and then the run that it waited for. */
  async followInTurn(runs: Run[]): Promise<void> {
    for (const run of runs) {
      if (!this.pending && (!this.shown || runs.includes(this.shown))) await this.follow(run);
    }
  }

  discardAll(): void {
    for (const kind of ['adapt', 'download']) this.activity.cancel(kind);
    this.set({ shown: undefined, pending: undefined });
  }

  private async resultOf(run: Run, signal: AbortSignal, onProgress: OnProgress): Promise<Answer> {
    onProgress(run.jobId ? 'Looking for the job' : 'Sending the files');
    if (!run.jobId) {
      await saveRun(run);
      run.jobId = await this.client.submit(formOf(run.opened.uploads, run.options), run.id, signal);
      signal.throwIfAborted();
      await saveRun(run);
    }
    return this.client.result(run.jobId, (job) => describeJob(job, onProgress), signal);
  }

  private set(change: Partial<Pick<OwnJobs, 'shown' | 'pending'>>): void {
    const before = [this.shown, this.pending];
    Object.assign(this, change);
    const kept = [this.shown, this.pending].flatMap((run) => run?.id ?? []);
    setRunsOfTab(kept);
    for (const run of before) if (run && !kept.includes(run.id)) void this.discard(run);
  }

  /** Should this fail, the job is listed among those left behind, and in the end expires. */
  private async discard({ id, jobId }: Run): Promise<void> {
    void forgetRun(id);
    if (jobId) return this.client.discard(jobId);
    await new Promise((resolve) => setTimeout(resolve, LATE_JOB_MS));
    const jobs = await this.client.openJobs().catch(() => []);
    for (const job of jobs) if (job.requestId === id) await this.client.discard(job.id);
  }
}
