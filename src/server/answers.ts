import { open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Engine } from '../jobs/engine.js';
import { storageFull } from '../jobs/problem.js';
import { SPOOL_BYTES } from '../jobs/spool.js';
import type { Reply } from '../jobs/tasks.js';
import { byteCount } from '../operations/answer.js';
import { MEGABYTE } from '../operations/settings.js';
import { onceGone } from './connection.js';

/** The share of the memory limit for large answers that found no room on the disk. */
const HELD_SHARE = 0.1;

/** Sends answers. A large one comes from a file, so that a client which reads slowly holds no memory. */
export class Answers {
  readonly #engine: Engine;
  #heldBytes = 0;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** `make` is given the path at which to put a large answer. */
  async send(reply: FastifyReply, make: (spoolPath: string) => Promise<Reply>): Promise<FastifyReply> {
    const { config, store } = this.#engine;
    const { headers, body } = await store.drafts.withPath(async (path) => {
      const { headers, chunks } = await make(path);
      // An open file can be read after its removal, and not even a kill leaves it behind.
      return { headers, body: chunks ? this.#hold(reply, chunks) : (await open(path)).createReadStream() };
    });
    reply.raw.setTimeout(1000 * config.idleSeconds, () => reply.raw.destroy());
    if (body instanceof Readable) onceGone(reply, () => body.destroy());
    return reply.headers({ ...headers, vary: 'accept, accept-encoding' }).send(body);
  }

  #hold(reply: FastifyReply, chunks: Uint8Array[]): Buffer | Readable {
    const bytes = byteCount(chunks);
    if (bytes >= SPOOL_BYTES) {
      // One is always let through: fetching results and deleting them is how clients make room.
      const room = HELD_SHARE * this.#engine.config.maxMemoryMb * MEGABYTE;
      if (this.#heldBytes > 0 && this.#heldBytes + bytes > room) throw storageFull();
      this.#heldBytes += bytes;
      onceGone(reply, () => (this.#heldBytes -= bytes));
    }
    const buffers = chunks.map(({ buffer, byteOffset, length }) => Buffer.from(buffer, byteOffset, length));
    return buffers.length === 1 ? buffers[0] : Readable.from(buffers);
  }
}
