import { EventEmitter, once } from 'node:events';
import type { FastifyReply } from 'fastify';
import type { Engine } from '../jobs/engine.js';
import type { RunOptions } from '../jobs/pool.js';
import { ServiceError, shuttingDown } from '../jobs/problem.js';
import { Shares } from '../jobs/shares.js';
import { onceGone } from './connection.js';
import { clientGone } from './upload.js';

/** Bounds the requests that hold a body or an answer. It decides before the body is read. */
export class Admission {
  readonly #engine: Engine;
  readonly #places: Shares;
  readonly #open = new Set<AbortController>();
  readonly #events = new EventEmitter();

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#places = new Shares(engine.config.workers + engine.config.maxQueuedRequests, engine.config);
  }

  /** Gives the request a place until its answer is out, and the terms on which it may use a thread. */
  admit(reply: FastifyReply): RunOptions {
    const { draining, config } = this.#engine;
    const { owner, socket } = reply.request;
    if (draining) throw shuttingDown();
    if (socket.destroyed) throw clientGone();
    const leave = this.#places.take(owner);
    if (!leave) throw new ServiceError(503, 'busy', 'Too many requests are waiting. Send it again later.');
    const request = new AbortController();
    this.#open.add(request);
    onceGone(reply, () => {
      leave();
      request.abort(clientGone());
      this.#open.delete(request);
      if (this.#open.size === 0) this.#events.emit('idle');
    });
    return { signal: request.signal, seconds: config.requestSeconds, waitSeconds: config.requestSeconds };
  }

  async idle(): Promise<void> {
    if (this.#open.size > 0) await once(this.#events, 'idle');
  }

  interrupt(): void {
    for (const request of this.#open) request.abort(shuttingDown());
  }
}
