import { Type } from '@sinclair/typebox';
import type { FastifyInstance } from 'fastify';
import { measureDescription } from '../../operations/score-schema.js';
import { listMeasures } from '../../scoring/catalogue.js';
import { problems } from '../schemas/shared.js';

const schema = {
  operationId: 'listMeasures',
  tags: ['operations'],
  summary: 'The measures that score knows',
  response: {
    200: Type.Object({ measures: Type.Array(measureDescription) }, { description: 'The catalogue.' }),
    ...problems(401),
  },
};

export function measuresRoute(app: FastifyInstance): void {
  app.get('/v1/measures', { schema }, () => ({ measures: listMeasures() }));
}
