import type { FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { NPZ_MEDIA_TYPE } from '../formats/index.js';
import { ServiceError } from '../jobs/problem.js';
import type { Accepts, Envelope } from '../jobs/tasks.js';
import { answerFormat } from '../operations/answer.js';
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

/** Ranks what the client takes by its q values. The usual answer wins where the client has no preference. */
export function acceptsOf(request: FastifyRequest, operation: string): Accepts {
  const negotiator = new Negotiator(request);
  const usual = answerFormat({ name: operation }).mediaType;
  return {
    gzip: negotiator.encoding(['gzip', 'identity']) === 'gzip',
    npz: negotiator.mediaType([usual, NPZ_MEDIA_TYPE]) === NPZ_MEDIA_TYPE,
  };
}
