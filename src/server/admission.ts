import { EventEmitter, once } from 'node:events';
import type { FastifyReply } from 'fastify';
import type { Engine } from '../jobs/engine.js';
import type { RunOptions } from '../jobs/pool.js';
import { ServiceError, shuttingDown } from '../jobs/problem.js';
import { clientGone } from './upload.js';

/** Bounds the requests that hold a body or an answer. It decides before the body is read. */
export class Admission {
  readonly #engine: Engine;
  readonly #open = new Set<AbortController>();
  readonly #events = new EventEmitter();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Gives the request a place until its answer is out, and the terms on which it may use a thread. */
  admit({ raw }: FastifyReply): RunOptions {
    const { draining, config } = this.#engine;
    if (draining) throw shuttingDown();
    const { socket } = raw.req;
    if (socket.destroyed) throw clientGone();
    if (this.#open.size >= config.workers + config.maxQueuedRequests) {
      throw new ServiceError(503, 'busy', 'Too many requests are waiting. Send it again later.');
    }
    const request = new AbortController();
    this.#open.add(request);
    const leave = (): void => {
      socket.off('close', leave);
      request.abort(clientGone());
      this.#open.delete(request);
      if (this.#open.size === 0) this.#events.emit('idle');
    };
    raw.once('close', leave);
    // An answer that is still queued behind another on its connection never closes by itself.
    socket.once('close', leave);
    return { signal: request.signal, seconds: config.requestSeconds, waitSeconds: config.requestSeconds };
  }

  async idle(): Promise<void> {
    if (this.#open.size > 0) await once(this.#events, 'idle');
  }

  interrupt(): void {
    for (const request of this.#open) request.abort(shuttingDown());
  }
}
