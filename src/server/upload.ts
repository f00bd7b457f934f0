import { open, type FileHandle } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import type { Config } from '../jobs/config.js';
import { ServiceError } from '../jobs/problem.js';
import type { Spooled } from '../jobs/tasks.js';
import { MEGABYTE } from '../operations/settings.js';

/** The most of one upload that the event loop holds. */
const BUFFER_BYTES = MEGABYTE;

export const clientGone = (): ServiceError => new ServiceError(499, 'client-gone', 'The client closed the connection.');

/** The chunks of a body, within the limits on size and silence. */
async function* chunksOf(stream: IncomingMessage, { maxBodyMb, idleSeconds }: Config): AsyncGenerator<Buffer> {
  const checkSize = (bytes: number): void => {
    if (bytes <= maxBodyMb * MEGABYTE) return;
    throw new ServiceError(413, 'body-too-large', `The body is larger than the limit of ${maxBodyMb} MiB.`);
  };
  checkSize(Number(stream.headers['content-length'] ?? 0));
  const stall = setTimeout(() => stream.destroy(), 1000 * idleSeconds);
  let size = 0;
  try {
    for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      checkSize((size += chunk.length));
      yield chunk;
      stall.refresh();
    }
  } catch (error) {
    throw error instanceof ServiceError ? error : clientGone();
  } finally {
    clearTimeout(stall);
    // Many clients read no answer before they have sent everything.
    stream.resume();
  }
}

/** Takes a body in. It stays in memory if it is small and `keepSmall` allows, and else goes to `path`. */
export async function receive(
  stream: IncomingMessage,
  config: Config,
  path: string,
  keepSmall = true,
): Promise<Spooled> {
  let held: Buffer[] = [];
  let size = 0;
  let file: FileHandle | undefined;
  const spill = async (): Promise<void> => {
    file ??= await open(path, 'wx');
    await file.writeFile(Buffer.concat(held));
    [held, size] = [[], 0];
  };
  try {
    for await (const chunk of chunksOf(stream, config)) {
      held.push(chunk);
      if ((size += chunk.length) >= BUFFER_BYTES) await spill();
    }
    if (keepSmall && !file) return { bytes: Buffer.concat(held) };
    await spill();
    return { path };
  } finally {
    await file?.close();
  }
}
