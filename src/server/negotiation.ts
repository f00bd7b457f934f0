import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { NPZ_MEDIA_TYPE } from '../formats/index.js';
import { ServiceError } from '../jobs/problem.js';
import type { Accepts, Envelope, Reply } from '../jobs/tasks.js';
import type { OptionTexts } from '../operations/option-text.js';
import { quote } from '../words.js';

const BODY_TYPES = ['application/json', 'multipart/form-data', NPZ_MEDIA_TYPE, 'application/octet-stream'];

export const queryOf = ({ url }: FastifyRequest): OptionTexts => [...new URLSearchParams(/\?(.*)/s.exec(url)?.[1])];

export function envelopeOf(request: FastifyRequest, operation: string): Envelope {
  const { 'content-type': contentType = '', 'content-encoding': encoding = 'identity' } = request.headers;
  if (!BODY_TYPES.includes(contentType.split(';')[0].trim().toLowerCase())) {
    const detail = `Content-Type must be one of ${BODY_TYPES.join(', ')}, not ${quote(contentType)}.`;
    throw new ServiceError(415, 'unsupported-media-type', detail);
  }
  if (!/^(identity|(x-)?gzip)$/i.test(encoding)) {
    throw new ServiceError(415, 'unsupported-encoding', `Content-Encoding may be gzip, but not ${quote(encoding)}.`);
  }
  return { operation, contentType, gzip: /gzip/i.test(encoding), query: queryOf(request) };
}

/** Whether a header such as Accept names a value, and does not rule it out with q=0. */
const lists = (header = '', value: string): boolean =>
  header
    .toLowerCase()
    .split(',')
    .some((entry) => entry.split(';')[0].trim() === value && !/q=0(\.0*)?\s*$/.test(entry));

export const acceptsOf = ({ headers }: FastifyRequest): Accepts => ({
  gzip: lists(headers['accept-encoding'], 'gzip'),
  npz: lists(headers.accept, NPZ_MEDIA_TYPE),
});

export function sendAnswer(reply: FastifyReply, { headers, chunks }: Reply, idleSeconds: number): FastifyReply {
  const buffers = chunks.map(({ buffer, byteOffset, length }) => Buffer.from(buffer, byteOffset, length));
  const length = buffers.reduce((sum, buffer) => sum + buffer.length, 0);
  reply.raw.setTimeout(1000 * idleSeconds, () => reply.raw.destroy());
  return reply
    .headers({ ...headers, 'content-length': length, vary: 'accept, accept-encoding' })
    .send(buffers.length === 1 ? buffers[0] : Readable.from(buffers));
}
