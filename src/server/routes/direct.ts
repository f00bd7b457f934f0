import { rm } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import type { Operation } from '../../operations/operation.js';
import type { Service } from '../service.js';
import { acceptsOf, envelopeOf, sendAnswer } from '../negotiation.js';
import { directSchema } from '../schemas/operations.js';
import { receive } from '../upload.js';

/** POST /v1/<operation>: the answer comes on the same connection. */
export function directRoute(app: FastifyInstance, { engine, admission }: Service, operation: Operation): void {
  const { config, store, compute } = engine;
  app.post(`/v1/${operation.name}`, { schema: directSchema(operation) }, async (request, reply) => {
    const envelope = envelopeOf(request, operation.name);
    const terms = admission.admit(reply);
    const path = store.draftPath();
    const answer = await receive(request.raw, config, path)
      .then((body) => compute.run('answer', { envelope, body, accepts: acceptsOf(request) }, terms))
      .finally(() => rm(path, { force: true }));
    return sendAnswer(reply, answer, config.idleSeconds);
  });
}
