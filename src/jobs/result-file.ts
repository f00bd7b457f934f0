// A job's result in a file, from which any format can be made later. Newer V8s read what older ones serialised.
import { deserialize, serialize } from 'node:v8';
import type { Warning } from '../runtime/context.js';
import type { Dataset } from '../mesh/mesh.js';
import type { Result } from '../operations/run.js';
import { errorCode, resultLost, ServiceError } from './problem.js';
import type { Wish } from './reply.js';
import { readWhole, writeChunks } from './spool.js';

interface JobResult {
  operation: string;
  wish: Wish;
  result: Result;
}

/** `asDataset` cannot be stored, so what it gives and what it warns of are. */
interface Stored extends JobResult {
  asFile?: { dataset: Dataset; warnings: Warning[] };
}

function serialised(stored: Stored): Buffer {
  try {
    return serialize(stored);
  } catch (error) {
    if (errorCode(error) !== 'ERR_BUFFER_TOO_LARGE') throw error;
    throw new ServiceError(413, 'result-too-large', "A job's result may have 4 GiB. Ask for fewer vertices or fields.");
  }
}

function deserialised(bytes: Buffer): Stored {
  try {
    return deserialize(bytes) as Stored;
  } catch (error) {
    throw error instanceof RangeError && /allocation/.test(error.message) ? error : resultLost();
  }
}

export function saveResult(path: string, { result: { asDataset, ...result }, ...rest }: JobResult): void {
  const known = result.warnings.length;
  const asFile = asDataset && { dataset: asDataset(), warnings: result.warnings.splice(known) };
  writeChunks(path, [serialised({ ...rest, result, asFile })], { flush: true });
}

export function loadResult(path: string): JobResult {
  const { asFile, ...stored } = deserialised(readWhole(path));
  if (asFile) {
    stored.result.asDataset = () => {
      stored.result.warnings.push(...asFile.warnings);
      return asFile.dataset;
    };
  }
  return stored;
}
