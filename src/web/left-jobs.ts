import type { Client, Job } from './client.js';
import { byId, element } from './dom.js';
import { isFromThisBrowser, loadRun, type Run, runsOfTab } from './runs.js';

const REFRESH_MS = 3000;

/** Lists the open jobs that other tabs of this browser started, closed ones too, to be shown here or cancelled. */
export class LeftJobs {
  private timer?: number;
  private listed = '';

  constructor(
    private readonly client: Client,
    private readonly onShow: (run: Run) => void,
  ) {}

  /** Goes on by itself for as long as there are any. */
  async refresh(): Promise<void> {
    const open = await this.client.openJobs().catch(() => []);
    const jobs = open.filter(({ requestId }) => isFromThisBrowser(requestId) && !runsOfTab().includes(requestId));
    clearTimeout(this.timer);
    if (jobs.length > 0) this.timer = setTimeout(() => void this.refresh(), REFRESH_MS);
    // Rebuilding the same list would take the focus from its buttons.
    const listed = jobs.map(({ id, state }) => id + state).join();
    if (listed === this.listed) return;
    this.listed = listed;
    byId('left-jobs').replaceChildren(...(await Promise.all(jobs.map((job) => this.row(job)))));
  }

  private async row({ id, requestId, state, createdAt }: Job): Promise<HTMLElement> {
    const run = await loadRun(requestId);
    const button = (label: string, action: () => unknown): HTMLElement => {
      const onclick = async (): Promise<void> => (await action(), this.refresh());
      return element('button', { className: 'small', onclick: () => void onclick() }, label);
    };
    const subject = run ? ` on ${run.opened.uploads[0].file.name}` : '';
    const text = `A job${subject} that you started at ${new Date(createdAt).toLocaleTimeString()} is still ${state}.`;
    return element(
      'li',
      { className: 'row' },
      element('span', {}, text),
      ...(run ? [button('Show it', () => this.onShow({ ...run, jobId: id }))] : []),
      button('Cancel it', () => this.client.discard(id)),
    );
  }
}
