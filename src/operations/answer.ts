import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { encodeDataset, formatNamed, serialiseJson, serialiseNpz, writeDataset } from '../formats/index.js';
import type { Form, OutputFile } from '../formats/index.js';
import type { Dataset, Field } from '../mesh/mesh.js';
import type { Operation } from './operation.js';
import type { Result } from './run.js';

export const SVG = { name: 'svg', mediaType: 'image/svg+xml' };

/** Formats that hold a whole answer, and not only a mesh and its fields. */
const WHOLE_ANSWERS = new Map<string, (answer: object, context: Context) => Uint8Array[]>([
  ['json', serialiseJson],
  ['npz', serialiseNpz],
]);

/** The details with the warnings, which go into `report` where there is one. */
export function reportOf({ details, warnings }: Result): object {
  const { report, ...rest } = details as { report?: object };
  return report ? { ...rest, report: { ...report, warnings } } : { ...rest, warnings };
}

export const answerOf = (result: Result, form: Form): object => ({
  ...encodeDataset(result, result.on, form),
  ...(result.svg !== undefined && { svg: result.svg }),
  ...reportOf(result),
});

/** What a mesh file of the result holds, if there can be one. */
function datasetOf({ asDataset, on, mesh, fields, cellFields }: Result): Dataset | undefined {
  if (asDataset) return asDataset();
  if (!mesh && !fields && !cellFields) return undefined;
  const none = new Map<string, Field>();
  return { mesh: on, fields: fields ?? none, cellFields: cellFields ?? none };
}

/** The format's own name and its media type. Call it before the work too, to refuse a wrong name early. */
export function answerFormat(operation: Pick<Operation, 'name'>, name?: string): typeof SVG {
  const draws = operation.name === 'render';
  const wanted = name ?? (draws ? SVG.name : 'json');
  if (wanted.toLowerCase() !== SVG.name) return formatNamed(wanted);
  if (draws) return SVG;
  throw new InputError('unknown-format', `${operation.name} draws no picture. Give its result to render.`);
}

/** One file, or several of which the first is the main one. `context` collects what the format cannot hold. */
export function answerFiles(result: Result, format: string, baseName: string, context: Context): OutputFile[] {
  const name = `${baseName}.${format}`;
  if (format === SVG.name) return [{ name, chunks: [Buffer.from(result.svg ?? '')] }];
  const serialise = WHOLE_ANSWERS.get(format);
  if (serialise) return [{ name, chunks: serialise(answerOf(result, 'rows'), context) }];
  const dataset = datasetOf(result);
  if (!dataset) throw new InputError('unknown-format', `This answer has no mesh or field to write as ${format}.`);
  return writeDataset(format, { ...dataset, restart: result.mesh && result.restart }, baseName, context);
}

export const holdsWholeAnswer = (format: string): boolean => WHOLE_ANSWERS.has(format);

export const byteCount = (chunks: Uint8Array[]): number => chunks.reduce((sum, { length }) => sum + length, 0);
