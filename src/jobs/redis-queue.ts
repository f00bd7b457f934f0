import { once } from 'node:events';
import { DelayedError, Queue, Worker, type Job } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import type { Config } from './config.js';
import { ServiceError } from './problem.js';
import { RETRY_MS, type Consumer, type JobQueue } from './queue.js';

const NAME = 'jobs';
const COMMAND_MS = 5000;

/** BullMQ refuses an id that could be read as a number. */
const queueId = (id: string): string => `job-${id}`;

/** The queue of a service on many machines. */
export class RedisQueue implements JobQueue {
  readonly #config: Config;
  readonly #log: Logger;
  readonly #connections: Redis[] = [];
  readonly #producer: Redis;
  #queue?: Queue<{ id: string }>;
  #worker?: Worker<{ id: string }>;

  /** `onConnect` is called after every reconnection too: Redis may have come back empty. */
  constructor(config: Config, log: Logger, onConnect: () => void) {
    this.#config = config;
    this.#log = log;
    // A request must fail at once while Redis is away; a worker waits for it.
    this.#producer = this.#connect({ enableOfflineQueue: false, commandTimeout: COMMAND_MS });
    this.#producer.on('ready', () => {
      void this.#queue?.close().catch(() => undefined);
      this.#queue = new Queue(NAME, { connection: this.#producer, prefix: config.redisPrefix });
      this.#queue.on('error', this.#report);
      onConnect();
    });
  }

  /** Resolves once the first attempt to connect has ended, either way. */
  async connected(): Promise<void> {
    await once(this.#producer, 'ready', { signal: AbortSignal.timeout(COMMAND_MS) }).catch(() => undefined);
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
      if (await consumer(job.data.id)) return;
      await job.moveToDelayed(Date.now() + RETRY_MS, token);
      throw new DelayedError();
    };
    this.#worker = new Worker(NAME, process, {
      connection: this.#connect({ maxRetriesPerRequest: null }),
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

  async drain(): Promise<void> {
    await this.#worker?.close().catch(this.#report);
  }

  async close(): Promise<void> {
    for (const connection of this.#connections) connection.disconnect();
    await this.#queue?.close().catch(this.#report);
  }

  #connect(options: RedisOptions): Redis {
    const retryStrategy = (attempt: number): number => Math.min(100 * attempt, RETRY_MS);
    const connection = new Redis(this.#config.redisUrl ?? '', { ...options, retryStrategy });
    this.#connections.push(connection);
    return connection.on('error', this.#report);
  }

  /** Only the message: the error of a failed AUTH holds the password. */
  readonly #report = (error: Error): void => this.#log.warn({ reason: error.message }, 'Redis failed');

  async #use<Value>(action: (queue: Queue<{ id: string }>) => Promise<Value>): Promise<Value> {
    try {
      if (this.#queue && this.#producer.status === 'ready') return await action(this.#queue);
    } catch (error) {
      this.#report(error as Error);
    }
    throw new ServiceError(503, 'queue-unavailable', 'The job queue cannot be reached. Send the request again.');
  }
}
