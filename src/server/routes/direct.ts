import type { FastifyInstance } from 'fastify';
import type { Operation } from '../../operations/operation.js';
import { acceptsOf, envelopeOf } from '../negotiation.js';
import { directSchema } from '../schemas/operations.js';
import type { Service } from '../service.js';
import { receive } from '../upload.js';

/** POST /v1/<operation>: the answer comes on the same connection. */
export function directRoute(app: FastifyInstance, { engine, admission, answers }: Service, operation: Operation): void {
  const { config, store, compute } = engine;
  app.post(`/v1/${operation.name}`, { schema: directSchema(operation) }, (request, reply) => {
    const envelope = envelopeOf(request, operation.name);
    const accepts = acceptsOf(request, operation.name);
    const terms = admission.admit(reply);
    return answers.send(reply, (spoolPath) =>
      store.drafts.withPath(async (path) => {
        const body = await receive(request.raw, config, path);
        return compute.run('answer', { envelope, body, accepts, spoolPath }, terms);
      }),
    );
  });
}
