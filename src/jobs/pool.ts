import type { Logger } from 'pino';
import { Piscina } from 'piscina';
import { threadEntry } from '../package.js';
import { unpackError } from '../runtime/thread-error.js';
import type { Config } from './config.js';
import { outOfMemory, type MemoryGuard } from './memory-guard.js';
import { errorCode, ServiceError } from './problem.js';
import { Slots } from './slots.js';
import type { Progress, ProgressMessage, TaskAnswer, TaskInput, TaskKind, TaskMessage, TaskOutput } from './tasks.js';

export interface RunOptions {
  /** Stops the task, by ending its thread if it has started. The run then rejects with the signal's reason. */
  signal: AbortSignal;
  /** The time budget, counted from the start of the work. */
  seconds: number;
  /** How long to wait for a free thread. */
  waitSeconds?: number;
  /** Waits until every thread is free, and keeps the others idle. */
  alone?: boolean;
  onStart?: () => Promise<void>;
  onProgress?: (progress: Progress) => void;
}

export interface PoolSettings {
  config: Config;
  guard: MemoryGuard;
  log: Logger;
  /** Threads, and how many of them are started before there is work. */
  size: number;
  warm: number;
  entry?: URL;
}

const IDLE_THREAD_MS = 60_000;

const isOutOfMemory = (error: unknown): boolean =>
  errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ||
  (error instanceof RangeError && /allocation failed/.test(error.message));

/** Worker threads that run one task each, within the limits on time and memory. */
export class Pool {
  readonly #piscina: Piscina<TaskMessage, TaskAnswer>;
  readonly #settings: PoolSettings;
  /** Tasks wait here and not in piscina, which does not tell when one starts. */
  readonly #slots: Slots;
  readonly #running = new Map<number, RunOptions>();
  #nextId = 0;

  constructor(settings: PoolSettings) {
    const { config, log, size, warm, entry = threadEntry('jobs/task-thread') } = settings;
    this.#settings = settings;
    this.#slots = new Slots(size);
    this.#piscina = new Piscina({
      filename: entry.href,
      minThreads: warm,
      maxThreads: size,
      idleTimeout: IDLE_THREAD_MS,
      // An idle thread must run its event loop to free what the last task left.
      atomics: 'disabled',
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: 2 * config.maxMemoryMb },
    });
    this.#piscina.on('message', ({ id, ...progress }: ProgressMessage) =>
      this.#running.get(id)?.onProgress?.(progress),
    );
    this.#piscina.on('error', (err: Error) => log.error({ err }, 'an idle worker thread failed'));
  }

  get running(): number {
    return this.#running.size;
  }

  get waiting(): number {
    return this.#slots.waiting;
  }

  async run<Kind extends TaskKind>(kind: Kind, input: TaskInput<Kind>, options: RunOptions): Promise<TaskOutput<Kind>> {
    const task = new AbortController();
    const slots = options.alone ? this.#settings.size : 1;
    const forward = (): void => task.abort(options.signal.reason);
    options.signal.throwIfAborted();
    options.signal.addEventListener('abort', forward);
    try {
      await this.#takeSlots(slots, task, options.waitSeconds);
      try {
        await options.onStart?.();
        return (await this.#execute(kind, input, task, options)) as TaskOutput<Kind>;
      } finally {
        this.#slots.release(slots);
      }
    } finally {
      options.signal.removeEventListener('abort', forward);
    }
  }

  close(): Promise<void> {
    return this.#piscina.destroy();
  }

  async #takeSlots(count: number, task: AbortController, seconds?: number): Promise<void> {
    const giveUp = (): void => task.abort(new ServiceError(503, 'busy', `No worker came free within ${seconds} s.`));
    const timer = seconds === undefined ? undefined : setTimeout(giveUp, 1000 * seconds);
    await this.#slots.take(count, task.signal).finally(() => clearTimeout(timer));
  }

  async #execute(
    kind: TaskKind,
    input: TaskInput<TaskKind>,
    task: AbortController,
    options: RunOptions,
  ): Promise<TaskOutput<TaskKind>> {
    const { config, guard } = this.#settings;
    const { threads, maxInputCells, maxOutputCells, maxInflatedMb } = config;
    const settings = { threads, maxInputCells, maxOutputCells, maxInflatedMb };
    const message = { id: this.#nextId++, kind, input, settings, deadline: Date.now() + 1000 * options.seconds };
    const timer = setTimeout(
      () => task.abort(new ServiceError(422, 'time-limit', `The work passed the limit of ${options.seconds} s.`)),
      1000 * (options.seconds + config.graceSeconds),
    );
    const unwatch = guard.watch(task);
    this.#running.set(message.id, options);
    try {
      const answer = await this.#piscina.run(message, { signal: task.signal });
      if ('output' in answer) return answer.output;
      throw 'problem' in answer ? ServiceError.from(answer.problem) : unpackError(answer.error);
    } catch (error) {
      task.signal.throwIfAborted();
      throw isOutOfMemory(error) ? outOfMemory(config.maxMemoryMb) : error;
    } finally {
      clearTimeout(timer);
      unwatch();
      this.#running.delete(message.id);
    }
  }
}
