import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

/** Calls back once, when the answer is out or its client has left. */
export function onceGone({ raw }: FastifyReply, callback: () => void): void {
  const { socket } = raw.req;
  if (socket.destroyed) return callback();
  let isGone = false;
  const leave = (): void => {
    socket.off('close', leave);
    if (!isGone) callback();
    isGone = true;
  };
  raw.once('close', leave);
  // An answer that is still queued behind another on its connection never closes by itself.
  socket.once('close', leave);
}

/** Reads the rest of a body and drops it. A client that stays silent for `idleSeconds` is cut off. */
async function discardBody(request: IncomingMessage, idleSeconds: number): Promise<void> {
  const { socket } = request;
  if (request.complete || socket.destroyed) return;
  const stall = setTimeout(() => socket.destroy(), 1000 * idleSeconds);
  await new Promise<void>((resolve) => {
    const done = (): void => {
      socket.off('close', done);
      resolve();
    };
    socket.once('close', done);
    request
      .on('data', () => stall.refresh())
      .once('end', done)
      .resume();
  });
  clearTimeout(stall);
}

/**
 * Sends a refusal at once, but ends it only when the request has ended. Closing a connection with unread data resets
 * it, and a client that reads only after it has sent everything would never see the refusal (RFC 9112, section 9.6).
 */
export function sendRefusal(reply: FastifyReply, text: string, idleSeconds: number): void {
  const { req: request } = reply.raw;
  const { 'content-length': length = '0', 'transfer-encoding': encoding } = request.headers;
  if (request.complete || (length === '0' && !encoding)) return void reply.send(text);
  async function* lingering(): AsyncGenerator<string> {
    yield text;
    await discardBody(request, idleSeconds);
  }
  void reply.header('content-length', Buffer.byteLength(text)).send(Readable.from(lingering()));
}
