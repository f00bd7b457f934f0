import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { type Numbers, typedNumbers } from '../io/numbers.js';
import { latin1 } from '../io/text.js';
import { LibraryThread } from '../io/thread-call.js';
import { inflatedTooLarge } from '../io/unwrap.js';
import type { DatasetInfo, Hdf5Calls, Hdf5Request, NewDataset } from './protocol.js';

/** Deflate shrinks by at most 1032 to 1. A dataset that was never written to takes no room at all, so some is allowed. */
const [MOST_RATIO, UNWRITTEN_BYTES] = [1040, 1 << 24];

const thread = new LibraryThread<Hdf5Request, unknown>('formats/hdf5/hdf5-thread');
let opened = 0;

export const isHdf5 = (bytes: Uint8Array): boolean => latin1(bytes, 0, 8) === '\x89HDF\r\n\x1a\n';

/** An HDF5 file in memory, which must be closed. */
export class Hdf5File {
  private readonly number = ++opened;
  private readonly size: number;
  private readonly context: Context;
  private inflated = 0;
  /** A failure ends the thread, and so closes the file. */
  private failed = false;

  constructor(bytes: Uint8Array, context: Context) {
    [this.size, this.context] = [bytes.length, context];
    if (!isHdf5(bytes)) throw new InputError('malformed-file', 'offset 0: this is no HDF5 file');
    this.call('open', this.number, bytes);
  }

  names(): string[] {
    return this.call('names', this.number);
  }

  info(path: string): DatasetInfo | undefined {
    return this.call('info', this.number, path);
  }

  /** The numbers of a dataset, or only those of its last row. */
  read(path: string, lastRow = false): { values: Numbers; shape: number[]; integral: boolean } {
    const { shape = [], type } = this.info(path) ?? {};
    if (!type) throw new InputError('malformed-file', `the HDF5 file has no dataset of numbers named ${quote(path)}`);
    const firstRow = lastRow ? Math.max(0, shape[0] - 1) || 0 : 0;
    const length = shape.reduce(
      (product, count, axis) => product * (axis === 0 ? count - firstRow : count),
      Number(type[1]),
    );
    if (length > MOST_RATIO * this.size + UNWRITTEN_BYTES) {
      throw new InputError(
        'truncated-file',
        `the dataset ${quote(path)} announces ${length} bytes, in a file of ${this.size} bytes`,
      );
    }
    if ((this.inflated += length) > Math.max(this.size, this.context.limits.maxInflatedBytes))
      throw inflatedTooLarge(this.context);
    const bytes = length > 0 ? this.call('read', this.number, path, firstRow) : new Uint8Array(0);
    return { values: typedNumbers(bytes, type, true, true), shape, integral: type[0] !== 'f' };
  }

  close(): void {
    if (!this.failed) thread.call(['close', this.number]);
  }

  private call<Call extends keyof Hdf5Calls>(
    name: Call,
    ...parameters: Parameters<Hdf5Calls[Call]>
  ): ReturnType<Hdf5Calls[Call]> {
    const reply = thread.call([name, ...parameters] as unknown as Hdf5Request);
    if ('answer' in reply) return reply.answer as ReturnType<Hdf5Calls[Call]>;
    this.failed = true;
    const stored = /truncated file.*stored_eof = (\d+)/.exec(reply.failure)?.[1];
    if (stored)
      throw new InputError('truncated-file', `the HDF5 file is cut off at offset ${this.size}, of ${stored} bytes`);
    const place = typeof parameters[1] === 'string' ? ` at ${quote(parameters[1])}` : '';
    throw new InputError('malformed-file', `the HDF5 file cannot be read${place}: ${innermostCause(reply.failure)}`);
  }
}

/** The library gives a stack of errors, each as "#003: file line 12 in function(): cause". */
const innermostCause = (failure: string): string =>
  ([...failure.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? failure).slice(0, 200);

export function writeHdf5(datasets: NewDataset[]): Uint8Array {
  const reply = thread.call(['write', datasets]);
  if ('failure' in reply) throw new Error(`The HDF5 file cannot be written: ${innermostCause(reply.failure)}`);
  return reply.answer as Uint8Array;
}
