import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { JobDesk } from '../jobs/desk.js';
import type { Engine } from '../jobs/engine.js';
import { loadOperations } from '../operations/table.js';
import { packageFile, packageVersion } from '../package.js';
import type { Admission } from './admission.js';
import { Answers } from './answers.js';
import { requireKey } from './auth.js';
import { createBaseApp } from './base-app.js';
import { directRoute } from './routes/direct.js';
import { jobEventsRoute } from './routes/job-events.js';
import { jobRoutes, submitRoute } from './routes/jobs.js';
import { measuresRoute } from './routes/measures.js';
import { statusRoutes } from './routes/status.js';
import { workersRoute } from './routes/workers.js';
import { JobDocument } from './schemas/jobs.js';
import { operationSchemas } from './schemas/operations.js';
import { SHARED_SCHEMAS } from './schemas/shared.js';

/** The viewer loads nothing from outside, and the browser holds it to that. */
const VIEWER_POLICY = [
  "default-src 'self'",
  "img-src 'self' blob: data:",
  "worker-src 'self' blob:",
  "connect-src 'self' blob:",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

async function documentation(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'anisomesh',
        version: packageVersion(),
        description: 'Anisotropic adaptive remeshing of triangles and tetrahedra.',
        license: { name: 'MIT', identifier: 'MIT' },
      },
      components: { securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { apiKey: [] }],
    },
    convertConstToEnum: true,
    refResolver: { buildLocalReference: ({ $id }) => $id as string },
  });
  await app.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'anisomesh API' } });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
}

export async function createApp(engine: Engine, admission: Admission): Promise<FastifyInstance> {
  const service = { engine, admission, answers: new Answers(engine), desk: new JobDesk(engine) };
  const operations = await loadOperations();
  const app = createBaseApp(engine);
  for (const schema of [...SHARED_SCHEMAS, JobDocument, ...operations.flatMap(operationSchemas)]) app.addSchema(schema);
  await documentation(app);

  await app.register((v1, _options, done) => {
    requireKey(v1, engine.config.apiKeys);
    v1.addHook('onRequest', async (_request, reply) => void reply.header('cache-control', 'no-store'));
    for (const operation of operations) directRoute(v1, service, operation);
    for (const operation of operations) submitRoute(v1, service, operation);
    measuresRoute(v1);
    workersRoute(v1, engine);
    jobRoutes(v1, service);
    jobEventsRoute(v1, service);
    done();
  });
  statusRoutes(app, engine);

  await app.register(fastifyStatic, {
    root: fileURLToPath(packageFile('dist/web')),
    // A route for each file that was built: no part of a URL is ever looked up on disk.
    wildcard: false,
    setHeaders: (reply) => void reply.header('content-security-policy', VIEWER_POLICY),
  });
  return app;
}
