import { Type } from '@sinclair/typebox';
import type { FastifyInstance } from 'fastify';
import type { Engine } from '../../jobs/engine.js';
import { problems } from '../schemas/shared.js';

const Workers = Type.Object(
  {
    workers: Type.Integer({ description: 'Computations that can run at a time.' }),
    running: Type.Integer(),
    waiting: Type.Integer({ description: 'Computations that wait for one of those.' }),
  },
  { description: 'The threads of this server. With Redis, jobs run elsewhere and are not counted.' },
);

const schema = {
  operationId: 'getWorkers',
  tags: ['status'],
  summary: 'Whether a direct request would have to wait',
  response: { 200: Workers, ...problems(401) },
};

export function workersRoute(app: FastifyInstance, { config, compute }: Engine): void {
  app.get('/v1/workers', { schema }, () => ({
    workers: config.workers,
    running: compute.running,
    waiting: compute.waiting,
  }));
}
