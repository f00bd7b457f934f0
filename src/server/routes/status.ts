import { Type } from '@sinclair/typebox';
import type { FastifyInstance } from 'fastify';
import type { Engine } from '../../jobs/engine.js';
import { asServiceError, storeUnavailable } from '../../jobs/problem.js';
import { problems } from '../schemas/shared.js';

const Ok = Type.Object({ status: Type.Literal('ok') }, { description: 'All is well.' });
const open = { tags: ['status'], security: [] };

export function statusRoutes(app: FastifyInstance, engine: Engine): void {
  const health = { ...open, operationId: 'health', summary: 'Whether the process is alive', response: { 200: Ok } };
  app.get('/healthz', { schema: health }, () => ({ status: 'ok' }));

  const readiness = {
    ...open,
    operationId: 'readiness',
    summary: 'Whether it takes work: it is not draining, and can write to its job store and queue',
    response: { 200: Ok, ...problems(503) },
  };
  app.get('/readyz', { schema: readiness }, async () => {
    await engine.checkReady().catch((cause: unknown) => {
      const known = asServiceError(cause);
      throw known.problem.status === 503 ? known : storeUnavailable(cause);
    });
    return { status: 'ok' };
  });

  const metrics = {
    ...open,
    operationId: 'metrics',
    summary: 'Prometheus metrics',
    response: { 200: { description: 'The text format.', content: { 'text/plain': { schema: Type.String() } } } },
  };
  const { registry } = engine.metrics;
  app.get('/metrics', { schema: metrics }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
