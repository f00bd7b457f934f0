import { byId } from './dom.js';

export function showError(title: string, error: unknown): void {
  byId('error-title').textContent = title;
  byId('error-detail').textContent = error instanceof Error ? error.message : String(error);
  byId('error').hidden = false;
  byId('error').scrollIntoView({ block: 'nearest' });
}

export const clearError = (): void => void (byId('error').hidden = true);

/** For screen readers: what sighted users see happen. */
export const announce = (text: string): void => void (byId('announcement').textContent = text);

interface Task {
  label: string;
  fraction?: number;
  controller: AbortController;
}

export type OnProgress = (label: string, fraction?: number) => void;

/** The progress bar and its Cancel button. One task of each kind runs at a time, and the newest is shown. */
export class Activity {
  private readonly tasks = new Map<string, Task>();

  constructor() {
    byId('dismiss').onclick = clearError;
    byId('cancel').onclick = () => this.cancelNewest();
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.cancelNewest());
  }

  /** `work` must throw once `signal` is aborted. Any other failure is shown under the title `failure`. */
  async run(
    kind: string,
    failure: string,
    work: (signal: AbortSignal, onProgress: OnProgress) => Promise<void>,
  ): Promise<void> {
    this.cancel(kind);
    const task: Task = { label: '', controller: new AbortController() };
    const { signal } = task.controller;
    this.tasks.set(kind, task);
    try {
      await work(signal, (label, fraction) => {
        Object.assign(task, { label, fraction });
        this.show();
      });
    } catch (error) {
      if (!signal.aborted) showError(failure, error);
    }
    if (this.tasks.get(kind) === task) this.tasks.delete(kind);
    this.show();
  }

  isRunning(kind: string): boolean {
    return this.tasks.has(kind);
  }

  cancel(kind: string): void {
    this.tasks.get(kind)?.controller.abort();
    this.tasks.delete(kind);
    this.show();
  }

  private cancelNewest(): void {
    const kind = [...this.tasks.keys()].at(-1);
    if (kind === undefined) return;
    this.cancel(kind);
    announce('Cancelled.');
  }

  private show(): void {
    const task = [...this.tasks.values()].findLast(({ label }) => label);
    const [label, bar] = [byId('activity-label'), byId<HTMLProgressElement>('progress')];
    byId('activity').hidden = !task;
    if (!task) return;
    if (label.textContent !== task.label) label.textContent = task.label;
    if (!task.fraction) bar.removeAttribute('value');
    else bar.value = task.fraction;
  }
}
