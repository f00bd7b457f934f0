import { createHash } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { ServiceError } from '../jobs/problem.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** A digest of the request's API key, or '' where the service has none. */
    owner: string;
  }
}

/** Only digests are compared and stored, so neither timing nor the job store gives a key away. */
const digest = (key: string): string => createHash('sha256').update(key).digest('hex');

/** Guards the routes of this scope, if there are any keys. */
export function requireKey(scope: FastifyInstance, keys: string[]): void {
  scope.decorateRequest('owner', '');
  if (keys.length === 0) return;
  const owners = new Set(keys.map(digest));
  scope.addHook('onRequest', async (request, reply) => {
    const { authorization = '', 'x-api-key': plain = '' } = request.headers;
    request.owner = digest(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? String(plain));
    if (owners.has(request.owner)) return;
    reply.header('www-authenticate', 'Bearer');
    throw new ServiceError(401, 'unauthorized', 'Send a valid API key as "Authorization: Bearer <key>".');
  });
}
