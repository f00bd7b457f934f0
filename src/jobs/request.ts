// From the bytes of an HTTP request to a computation. This runs on worker threads.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { unwrap } from '../formats/io/unwrap.js';
import { answerFormat } from '../operations/answer.js';
import { freeAfter } from '../runtime/garbage.js';
import type { Operation } from '../operations/operation.js';
import { fieldFileOptions, fileRoles, readParts, type RequestParts } from '../operations/parts.js';
import { planRun, type Result } from '../operations/run.js';
import { loadOperation } from '../operations/table.js';
import { nearestName, quote } from '../words.js';
import { parseMultipart, type FormPart } from './multipart.js';
import { splitWish, type Wish } from './reply.js';
import type { Envelope, Spooled } from './tasks.js';

const MAX_TEXT_BYTES = 2 ** 20;

export interface ReadRequest {
  wish: Wish;
  compute: () => Result;
  /** How many the input mesh and any target have. */
  cells: number;
  /** The same for requests that differ only in compression or in their multipart boundary. Empty unless asked for. */
  fingerprint: string;
}

const isForm = ({ contentType }: Envelope): boolean => /^\s*multipart/i.test(contentType);

async function formParts(envelope: Envelope, body: Spooled, context: Context): Promise<FormPart[]> {
  const { contentType, gzip } = envelope;
  const bytes = 'path' in body ? readFileSync(body.path) : body.bytes;
  if (gzip && !(bytes[0] === 0x1f && bytes[1] === 0x8b)) {
    throw new InputError('malformed-body', 'Content-Encoding says gzip, but the body is not gzip data.');
  }
  const content = gzip ? unwrap(bytes, context) : bytes;
  if (isForm(envelope)) return parseMultipart(content, contentType);
  return [
    { field: 'mesh', fileName: /^\s*application\/json/i.test(contentType) ? 'body.json' : 'body', bytes: content },
  ];
}

function textOf({ field, bytes }: FormPart): string {
  if (bytes.length <= MAX_TEXT_BYTES) return new TextDecoder().decode(bytes);
  throw new InputError('invalid-option', `Part ${quote(field)} is too long for an option. A file needs a file name.`);
}

function optionsOfPart(part: FormPart): Record<string, unknown> {
  let options: unknown;
  try {
    options = JSON.parse(textOf(part));
  } catch (error) {
    throw new InputError('invalid-json', `Part "options" is not JSON: ${(error as Error).message}`);
  }
  if (typeof options === 'object' && options !== null && !Array.isArray(options)) return { ...options };
  throw new InputError('invalid-option', `Part "options" must be a JSON object, not ${quote(options)}.`);
}

/** Lets go of the bytes as it hands them over. */
function handOver(part: FormPart): Uint8Array {
  const { bytes } = part;
  part.bytes = new Uint8Array(0);
  return bytes;
}

function sortParts(operation: Operation, form: FormPart[]): RequestParts {
  const parts: RequestParts = { files: [], texts: [] };
  const roles = [...fileRoles(operation), ...fieldFileOptions(operation)];
  for (const part of form) {
    const { field, fileName } = part;
    // For a file input that was left empty, a browser sends an empty file name, and the form in /docs an empty text.
    if (part.bytes.length === 0 && (fileName === '' || (fileName === undefined && roles.includes(field)))) continue;
    if (field === 'options') parts.options = { ...parts.options, ...optionsOfPart(part) };
    else if (fileName === undefined && !fileRoles(operation).includes(field)) parts.texts.push([field, textOf(part)]);
    else if (roles.includes(field))
      parts.files.push({ role: field, name: fileName || field, read: () => handOver(part) });
    else {
      const nearest = nearestName(field, roles);
      const hint = nearest ? `Did you mean "${nearest}"?` : `It takes ${roles.join(', ')}.`;
      throw new InputError('unknown-part', `${operation.name} takes no file part ${quote(field)}. ${hint}`);
    }
  }
  return parts;
}

function fingerprintOf({ operation, query }: Envelope, form: FormPart[]): string {
  const hash = createHash('sha256').update(JSON.stringify([operation, query]));
  for (const { field, bytes } of form) hash.update(JSON.stringify([field, bytes.length])).update(bytes);
  return hash.digest('hex');
}

export async function readRequest(
  envelope: Envelope,
  body: Spooled,
  context: Context,
  digest = false,
): Promise<ReadRequest> {
  const operation = await loadOperation(envelope.operation);
  const form = await formParts(envelope, body, context);
  const size = form.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const fingerprint = digest ? fingerprintOf(envelope, form) : '';
  const parts = sortParts(operation, form);
  const { wish, others } = splitWish([...envelope.query, ...parts.texts]);
  answerFormat(operation, wish.format);
  const request = readParts(operation, { ...parts, texts: others, isBody: !isForm(envelope) }, context);
  const compute = planRun(operation, request, context);
  const { mesh, target } = request.input;
  const cells = mesh.cells.kinds.length + (target?.cells.kinds.length ?? 0);
  freeAfter(size);
  return { wish, compute, cells, fingerprint };
}
