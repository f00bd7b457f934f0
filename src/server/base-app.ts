import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import fastify, {
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
} from 'fastify';
import type { Engine } from '../jobs/engine.js';
import { asServiceError, ServiceError } from '../jobs/problem.js';
import { JOB_ID } from '../jobs/store.js';
import { nearestName, quote } from '../words.js';
import { sendRefusal } from './connection.js';

const RETRY_AFTER_SECONDS = 2;
const LEAST_UPLOAD_SECONDS = 60;

/** A client's own id ties its log to ours, if it is plain enough to log. */
function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}

/** Fastify and its plugins refuse some requests themselves. */
function refusalOf(error: unknown): ServiceError {
  const { statusCode = 500, message } = error as { statusCode?: number; message: string };
  if (statusCode >= 500) return asServiceError(error);
  return new ServiceError(statusCode, statusCode === 415 ? 'unsupported-media-type' : 'bad-request', message);
}

function noRoute({ method, url }: FastifyRequest, reply: FastifyReply, routes: Map<string, string[]>): ServiceError {
  const path = url.split('?')[0];
  const route = path.split('/').map((part) => (JOB_ID.test(part) ? ':id' : part));
  const allowed = routes.get(route.join('/'))?.join(', ');
  if (allowed) {
    reply.header('allow', allowed);
    return new ServiceError(405, 'method-not-allowed', `${path} takes ${allowed}, not ${method}.`);
  }
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const names = [...routes.keys()]
    .filter((route) => route.startsWith(folder))
    .map((route) => route.slice(folder.length));
  const nearest = nearestName(path.slice(folder.length), names);
  const hint = nearest ? `Did you mean ${folder}${nearest}?` : 'The routes are listed at /docs.';
  return new ServiceError(404, 'not-found', `There is nothing at ${quote(path)}. ${hint}`);
}

/** An app with no routes yet: request ids, one log line and one timing a request, and every error as a problem. */
export function createBaseApp({ config, log, metrics }: Engine): FastifyInstance {
  const codes = new WeakMap<FastifyRequest, string>();
  const sendProblem = (error: unknown, request: FastifyRequest, reply: FastifyReply): void => {
    const { problem, cause } = refusalOf(error);
    if (cause) request.log.error({ err: cause }, 'request failed');
    if (problem.status === 429 || problem.status === 503) reply.header('retry-after', RETRY_AFTER_SECONDS);
    codes.set(request, problem.code);
    metrics.problems.inc({ code: problem.code });
    reply.code(problem.status).type('application/problem+json; charset=utf-8');
    sendRefusal(reply, JSON.stringify({ ...problem, requestId: request.id }), config.idleSeconds);
  };

  const loggerInstance: FastifyBaseLogger = log;
  const app = fastify({
    loggerInstance,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    requestTimeout: Math.ceil(1000 * Math.max(config.requestSeconds, LEAST_UPLOAD_SECONDS)),
    forceCloseConnections: true,
    return503OnClosing: false,
    frameworkErrors: sendProblem,
  });

  // Bodies stay unread streams here. Worker threads parse them and check them against the schemas that routes declare.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _stream, done) => done(null));
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));

  const routes = new Map<string, string[]>();
  app.addHook('onRoute', ({ url, method }) => void routes.set(url, [routes.get(url) ?? [], method].flat()));
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler((request, reply) => sendProblem(noRoute(request, reply, routes), request, reply));

  app.addHook('onRequest', (request, reply, done) => {
    const start = performance.now();
    reply.headers({ 'x-request-id': request.id, 'x-content-type-options': 'nosniff' });
    reply.raw.once('close', () => {
      const ms = performance.now() - start;
      const { url: route = 'none' } = request.routeOptions;
      const labels = { method: request.method, route, status: reply.raw.headersSent ? reply.statusCode : 499 };
      metrics.requestSeconds.observe(labels, ms / 1000);
      // The route stands for the URL, and the code for the detail: either could quote a key or a mesh.
      const level = route.startsWith('/v1/') || route === 'none' ? 'info' : 'debug';
      request.log[level]({ ...labels, code: codes.get(request), ms: Math.round(ms) }, 'request');
    });
    done();
  });
  return app;
}
