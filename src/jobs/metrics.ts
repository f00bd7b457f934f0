import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Config } from './config.js';
import type { Pool } from './pool.js';
import type { JobQueue } from './queue.js';

const SECONDS = [0.005, 0.025, 0.1, 0.5, 2, 10, 60, 300, 1800];

/** The Prometheus metrics of one process. No label holds anything that a client chose. */
export class Metrics {
  readonly registry = new Registry();

  readonly requestSeconds = new Histogram({
    name: 'anisomesh_http_request_duration_seconds',
    help: 'HTTP requests, from the first byte to the last. Status 499 is a client that went away.',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  readonly problems = new Counter({
    name: 'anisomesh_http_problems_total',
    help: 'Problem documents that were sent, by code.',
    labelNames: ['code'],
    registers: [this.registry],
  });

  readonly jobSeconds = new Histogram({
    name: 'anisomesh_job_duration_seconds',
    help: 'Jobs that this process ended, from their acceptance on.',
    labelNames: ['operation', 'state'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  constructor(engine: { config: Config; compute: Pool; queue: JobQueue }) {
    collectDefaultMetrics({ register: this.registry });
    this.#gauge('workers', 'Computations that can run at a time.', () => engine.config.workers);
    this.#gauge('tasks_running', 'Computations that are running.', () => engine.compute.running);
    this.#gauge('tasks_waiting', 'Computations that wait for a thread.', () => engine.compute.waiting);
    this.#gauge('jobs_waiting', 'Jobs in the queue; NaN while that is unreachable.', () =>
      engine.queue.waiting().catch(() => NaN),
    );
  }

  #gauge(name: string, help: string, read: () => number | Promise<number>): void {
    new Gauge({
      name: `anisomesh_${name}`,
      help,
      registers: [this.registry],
      async collect() {
        this.set(await read());
      },
    });
  }
}
