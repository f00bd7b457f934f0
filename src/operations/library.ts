// The operations as the library offers them: plain requests in, plain answers out.
import type { Static, TObject } from '@sinclair/typebox';
import { createContext, type Context, type Warning } from '../runtime/context.js';
import { decodeRequest } from '../formats/index.js';
import type { FlatDataset, JsonRequest, NestedDataset, NumberList } from '../formats/index.js';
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

/** A type with its typed arrays as plain ones. */
export type Plain<Value> = Value extends TypedArray
  ? number[]
  : Value extends object
    ? { [Key in keyof Value]: Plain<Value[Key]> }
    : Value;

type DatasetMember = 'mesh' | 'fields' | 'cellFields';
type Members<Dataset extends NestedDataset | FlatDataset, Given extends DatasetMember> = Omit<
  Dataset,
  Exclude<DatasetMember, Given>
>;
type WithWarnings<Details> = Details extends { report: unknown } ? Details : Details & { warnings: Warning[] };

export type RequestOf<Options extends TObject> = JsonRequest<Static<Options> & { timeBudget?: number }>;

/** The answer has flat typed arrays if `mesh.points` is a typed array, and else nested plain ones as in JSON. */
export interface LibraryFunction<Options extends TObject, Details, Given extends DatasetMember> {
  (
    request: RequestOf<Options> & { mesh: { points: TypedArray } },
    settings?: Settings,
  ): Members<FlatDataset, Given> & WithWarnings<Details>;
  (request: RequestOf<Options>, settings?: Settings): Members<NestedDataset, Given> & WithWarnings<Plain<Details>>;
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

/** `Given` names the parts of a dataset that the operation's answers have, and `Extra` any other members. */
export const exposing =
  <Given extends DatasetMember = never, Extra = unknown>() =>
  <Options extends TObject, Details extends object>(
    operation: Operation<Options, Details>,
  ): LibraryFunction<Options, Details & Extra, Given> => {
    const call = (request: JsonRequest, settings?: Settings): unknown => {
      const context = libraryContext(settings);
      const result = planRun(operation, decodeRequest(request, context), context)();
      return ArrayBuffer.isView(request.mesh.points)
        ? owned(answerOf(result, 'flat'), request)
        : plain(answerOf(result, 'rows'));
    };
    return call as LibraryFunction<Options, Details & Extra, Given>;
  };
