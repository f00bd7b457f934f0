// The entry of the service's worker threads.
import { getHeapStatistics } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { createContext, type Context } from '../runtime/context.js';
import { InputError, LimitError } from '../errors.js';
import { answerFormat } from '../operations/answer.js';
import { allowForcedCollection, freeAfter } from '../runtime/garbage.js';
import { packError } from '../runtime/thread-error.js';
import { contextSettings } from '../operations/settings.js';
import { quote } from '../words.js';
import { ServiceError } from './problem.js';
import { Rehearsal } from './rehearsal.js';
import { replyFor, splitWish } from './reply.js';
import { readRequest } from './request.js';
import { loadResult, saveResult } from './result-file.js';
import { spooled } from './spool.js';
import type { ProgressMessage, Reply, TaskInput, TaskKind, TaskMessage, TaskOutput } from './tasks.js';

const PROGRESS_MS = 50;

allowForcedCollection();

/** A request that was read but cannot be carried out is a 422. One that cannot be read is a 400, or a 413. */
function processing<Value>(work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new ServiceError(422, error.code, error.message) : error;
  }
}

type Handler<Kind extends TaskKind> = (
  input: TaskInput<Kind>,
  context: Context,
) => Promise<TaskOutput<Kind>> | TaskOutput<Kind>;

const HANDLERS: { [Kind in TaskKind]: Handler<Kind> } = {
  async answer({ envelope, body, accepts, spoolPath }, context) {
    const { wish, compute } = await readRequest(envelope, body, context);
    const reply = processing(() => replyFor(envelope.operation, compute(), wish, accepts));
    return spooled(reply, spoolPath);
  },

  async check({ envelope, body }, context) {
    const rehearsal = new Rehearsal(context);
    const request = await readRequest(envelope, body, rehearsal.context, true);
    processing(() => rehearsal.run(envelope.operation, request));
    return request.fingerprint;
  },

  async compute({ envelope, body, resultPath }, context) {
    context.progress('read', 0);
    const { wish, compute } = await readRequest(envelope, body, context);
    const result = processing(compute);
    saveResult(resultPath, { operation: envelope.operation, wish, result });
    return result.warnings;
  },

  deliver({ resultPath, query, accepts, spoolPath }) {
    const { wish: asked, others } = splitWish(query);
    if (others.length > 0) {
      throw new InputError('unknown-option', `A result takes "format" and "archive", not ${quote(others[0][0])}.`);
    }
    const { operation, wish, result } = loadResult(resultPath);
    const chosen = asked.format ? asked : { ...wish, ...asked };
    answerFormat({ name: operation }, chosen.format);
    const reply = processing(() => replyFor(operation, result, chosen, accepts));
    return spooled(reply, spoolPath);
  },
};

function progressSender(id: number): Context['progress'] {
  let sentAt = 0;
  return (stage, fraction) => {
    if (Date.now() - sentAt < PROGRESS_MS) return;
    sentAt = Date.now();
    parentPort?.postMessage({ id, stage, fraction } satisfies ProgressMessage);
  };
}

/** Hands the memory of an answer over without a copy. Small buffers are cut from a pool, which must stay. */
function moved(output: Reply): unknown {
  const buffers = (output.chunks ?? [])
    .map(({ buffer }) => buffer)
    .filter(({ byteLength }) => byteLength > Buffer.poolSize);
  return move({ [transferableSymbol]: [...new Set(buffers)], [valueSymbol]: { output } });
}

/** The kernels' memory counts as external too, and stays. */
let keptBytes = 0;

function freeGarbage(): void {
  const external = (): number => getHeapStatistics().external_memory;
  keptBytes = Math.min(keptBytes, external());
  if (freeAfter(external() - keptBytes)) keptBytes = external();
}

export default async function runTask({ id, kind, input, settings, deadline }: TaskMessage): Promise<unknown> {
  const context = createContext({ ...contextSettings(settings), deadline, onProgress: progressSender(id) });
  try {
    const output = await (HANDLERS[kind] as Handler<TaskKind>)(input, context);
    return typeof output === 'object' && 'chunks' in output ? moved(output) : { output };
  } catch (error) {
    if (error instanceof ServiceError) return { problem: error.problem };
    if (!(error instanceof InputError)) return { error: packError(error) };
    return { problem: new ServiceError(error instanceof LimitError ? 413 : 400, error.code, error.message).problem };
  } finally {
    // An idle thread would keep its garbage, and the memory guard would count it against other requests.
    setImmediate(freeGarbage);
  }
}
