// The operations as the library offers them: plain requests in, plain answers out.
import { createContext, type Context } from '../runtime/context.js';
import { decodeRequest } from '../formats/index.js';
import type { JsonRequest, NumberList } from '../formats/index.js';
import { isNumbers } from '../formats/io/numbers.js';
import { Rows } from '../formats/json/rows.js';
import { copyOf, isShared, type NumberArray } from '../math/arrays.js';
import { answerOf } from './answer.js';
import type { Operation } from './operation.js';
import { checkOptions } from './options.js';
import { planRun } from './run.js';
import { ComputeSettings, contextSettings, readEnvironment } from './settings.js';
import { mapArrays } from '../runtime/protocol.js';

export interface Settings extends ComputeSettings {
  /** `fraction` is the share of the named stage that is done. */
  onProgress?: (stage: string, fraction: number) => void;
}

type TypedArray = Exclude<NumberList, number[]> | Int8Array | Int16Array;

/** The answer has flat typed arrays if `mesh.points` is a typed array, and else nested plain ones as in JSON. */
export interface LibraryFunction<Options, Result, FlatResult> {
  (request: JsonRequest<Options> & { mesh: { points: TypedArray } }, settings?: Settings): FlatResult;
  (request: JsonRequest<Options>, settings?: Settings): Result;
}

export function libraryContext({ onProgress, ...settings }: Settings = {}): Context {
  const chosen = { ...readEnvironment(ComputeSettings, process.env), ...checkOptions(ComputeSettings, settings) };
  return createContext({ ...contextSettings(chosen), onProgress });
}

/** Each new array in ordinary memory that it fills, so that its `buffer` can be used or transferred. */
export function owned(answer: object, request?: object): object {
  const given = new Set<ArrayBufferLike>();
  mapArrays(request, ({ buffer }) => given.add(buffer));
  const isFit = (array: NumberArray): boolean =>
    given.has(array.buffer) || (!isShared(array) && array.byteLength === array.buffer.byteLength);
  return mapArrays(answer, (array) => (isFit(array) ? array : copyOf(array, false))) as object;
}

/** A value as it would come back from JSON. */
function plain(value: unknown): unknown {
  if (value instanceof Rows) return value.toArrays();
  if (isNumbers(value)) return Array.from(value);
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  const entries = value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
  return Object.fromEntries(entries.flatMap(([key, member]) => (member === undefined ? [] : [[key, plain(member)]])));
}

export function expose<Options, Result, FlatResult>(
  operation: Operation,
): LibraryFunction<Options, Result, FlatResult> {
  const call = (request: JsonRequest, settings?: Settings): unknown => {
    const context = libraryContext(settings);
    const result = planRun(operation, decodeRequest(request, context), context)();
    return ArrayBuffer.isView(request.mesh.points)
      ? owned(answerOf(result, 'flat'), request)
      : plain(answerOf(result, 'rows'));
  };
  return call as LibraryFunction<Options, Result, FlatResult>;
}
