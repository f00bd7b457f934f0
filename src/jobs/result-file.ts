// A job's result in a file, from which any format can be made later. Newer V8s read what older ones serialised.
import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { Warning } from '../runtime/context.js';
import type { Dataset } from '../mesh/mesh.js';
import type { Result } from '../operations/run.js';
import type { Wish } from './reply.js';

interface JobResult {
  operation: string;
  wish: Wish;
  result: Result;
}

/** `asDataset` cannot be stored, so what it gives and what it warns of are. */
interface Stored extends JobResult {
  asFile?: { dataset: Dataset; warnings: Warning[] };
}

export function saveResult(path: string, { result: { asDataset, ...result }, ...rest }: JobResult): void {
  const known = result.warnings.length;
  const asFile = asDataset && { dataset: asDataset(), warnings: result.warnings.splice(known) };
  writeFileSync(path, serialize({ ...rest, result, asFile } satisfies Stored), { flush: true });
}

export function loadResult(path: string): JobResult {
  const { asFile, ...stored } = deserialize(readFileSync(path)) as Stored;
  if (asFile) {
    stored.result.asDataset = () => {
      stored.result.warnings.push(...asFile.warnings);
      return asFile.dataset;
    };
  }
  return stored;
}
