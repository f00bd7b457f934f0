import { Busboy } from '@fastify/busboy';
import { InputError } from '../errors.js';

const MAX_PARTS = 256;

export interface FormPart {
  field: string;
  /** Only a label for messages and a hint at the format. It never becomes a path. */
  fileName?: string;
  bytes: Uint8Array;
}

const malformed = (reason: string): InputError =>
  new InputError('malformed-multipart', `The multipart body cannot be read: ${reason}.`);

export function parseMultipart(body: Uint8Array, contentType: string): Promise<FormPart[]> {
  return new Promise((resolve, reject) => {
    const fail = ({ message }: Error): void => reject(malformed(message));
    const parts: { field: string; fileName?: string; chunks: Buffer[] }[] = [];
    try {
      const headers = { 'content-type': contentType };
      new Busboy({ headers, isPartAFile: () => true, limits: { parts: MAX_PARTS } })
        .on('file', (field, stream, fileName) => {
          const chunks: Buffer[] = [];
          parts.push({ field: field ?? '', fileName, chunks });
          stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', fail);
        })
        .on('partsLimit', () => reject(malformed(`it has more than ${MAX_PARTS} parts`)))
        .on('error', (error) => fail(error as Error))
        .on('finish', () => resolve(parts.map(({ chunks, ...part }) => ({ ...part, bytes: Buffer.concat(chunks) }))))
        .end(Buffer.from(body.buffer, body.byteOffset, body.length));
    } catch (error) {
      fail(error as Error);
    }
  });
}
