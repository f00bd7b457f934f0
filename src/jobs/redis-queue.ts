import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DelayedError, Queue, Worker, type Job } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import type { Config } from './config.js';
import { ServiceError } from './problem.js';
import { RETRY_MS, type Consumer, type JobQueue } from './queue.js';

const NAME = 'jobs';
const COMMAND_MS = 5000;
/** BullMQ waits up to this long in one blocking command. */
const BLOCKING_MS = 10_000;

/** BullMQ refuses an id that could be read as a number. */
const queueId = (id: string): string => `job-${id}`;

/** After a failover the old primary keeps its connections, as a replica. Only a new one reaches its successor. */
const isDemoted = ({ message }: Error): boolean => /READONLY|UNBLOCKED|MASTERDOWN/.test(message);

/** The queue of a service on many machines. */
export class RedisQueue implements JobQueue {
  readonly #config: Config;
  readonly #log: Logger;
  readonly #connections: Redis[] = [];
  readonly #producer: Redis;
  readonly #running = new Set<Promise<boolean>>();
  #queue?: Queue<{ id: string }>;
  #worker?: Worker<{ id: string }>;
  #timer?: NodeJS.Timeout;
  #refill?: () => void;
  /** Set by whatever may have cost Redis an id. */
  #mayLackJobs = true;

  constructor(config: Config, log: Logger) {
    this.#config = config;
    this.#log = log;
    // A request must fail at once while Redis is away; a worker waits for it.
    this.#producer = this.#connect({
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      commandTimeout: COMMAND_MS,
      socketTimeout: COMMAND_MS,
    });
    this.#producer.on('ready', () => {
      void this.#queue?.close().catch(() => undefined);
      this.#queue = new Queue(NAME, { connection: this.#producer, prefix: config.redisPrefix, skipMetasUpdate: true });
      this.#queue.on('error', this.#report);
      this.#mayLackJobs = true;
    });
  }

  /**
   * Checks Redis from now on, which also finds a connection that has gone silent. `refill` is called each time that
   * Redis takes writes again. Resolves once the first attempt to connect has ended, either way.
   */
  async watch(refill: () => void): Promise<void> {
    const check = (): Promise<void> => this.check().catch(() => undefined);
    this.#refill = refill;
    this.#timer = setInterval(() => void check(), RETRY_MS).unref();
    await once(this.#producer, 'ready', { signal: AbortSignal.timeout(COMMAND_MS) }).then(check, () => undefined);
  }

  /** A replica, or a Redis that is full, answers every read, so this writes. */
  async check(): Promise<void> {
    await this.#use(() => this.#producer.set(`${this.#config.redisPrefix}:writable`, 1, 'PX', COMMAND_MS));
    if (this.#mayLackJobs) this.#refill?.();
    this.#mayLackJobs = false;
  }

  async add(id: string): Promise<void> {
    await this.#use((queue) =>
      queue.add('job', { id }, { jobId: queueId(id), removeOnComplete: true, removeOnFail: true }),
    );
  }

  async remove(id: string): Promise<void> {
    await this.#use((queue) => queue.remove(queueId(id)));
  }

  waiting(): Promise<number> {
    return this.#use((queue) => queue.getJobCountByTypes('waiting', 'delayed'));
  }

  consume(consumer: Consumer, concurrency: number): void {
    const { lockSeconds, redisPrefix } = this.#config;
    const process = async (job: Job<{ id: string }>, token?: string): Promise<void> => {
      const running = this.#worker?.closing ? Promise.resolve(false) : consumer(job.data.id);
      this.#running.add(running);
      if (await running.finally(() => this.#running.delete(running))) return;
      await job.moveToDelayed(Date.now() + RETRY_MS, token);
      throw new DelayedError();
    };
    this.#worker = new Worker(NAME, process, {
      connection: this.#connect({ maxRetriesPerRequest: null, socketTimeout: BLOCKING_MS + COMMAND_MS }),
      prefix: redisPrefix,
      concurrency,
      lockDuration: Math.ceil(1000 * lockSeconds),
      stalledInterval: Math.ceil(500 * lockSeconds),
      runRetryDelay: RETRY_MS,
      // The store counts the attempts.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    this.#worker.on('error', this.#report);
  }

  /** BullMQ's `close` waits for Redis without end. The store already has the jobs' ends, so a short wait will do. */
  async drain(): Promise<void> {
    const closed = this.#worker?.close().catch(this.#report);
    await Promise.all(this.#running);
    await Promise.race([closed, sleep(RETRY_MS, undefined, { ref: false })]);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    for (const connection of this.#connections) connection.disconnect();
    await this.#queue?.close().catch(this.#report);
  }

  #connect(options: RedisOptions): Redis {
    const retryStrategy = (attempt: number): number => Math.min(100 * attempt, RETRY_MS);
    const connection = new Redis(this.#config.redisUrl ?? '', {
      ...options,
      retryStrategy,
      reconnectOnError: isDemoted,
    });
    this.#connections.push(connection);
    return connection.on('error', this.#report);
  }

  /** Only the message: the error of a failed AUTH holds the password. */
  readonly #report = (error: Error): void => {
    this.#mayLackJobs = true;
    this.#log.warn({ reason: error.message }, 'Redis failed');
  };

  async #use<Value>(action: (queue: Queue<{ id: string }>) => Promise<Value>): Promise<Value> {
    try {
      if (this.#queue && this.#producer.status === 'ready') return await action(this.#queue);
    } catch (error) {
      this.#report(error as Error);
    }
    throw new ServiceError(503, 'queue-unavailable', 'The job queue takes no jobs now. Send the request again.');
  }
}
