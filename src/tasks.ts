/** Work in numbered jobs that may run on other threads: a pure function of plain data. Threads find it by `name`. */
export interface Task<Input, Result> {
  name: string;
  /** Set if two jobs are worth starting a thread for. Else it takes many. */
  heavy?: boolean;
  /** May write to arrays of `input` that came from `sharedArray`, where no other job reads or writes. */
  run(input: Input, job: number): Result;
}

/** Gives the results in the order of the jobs. `onProgress` is told the share of them that is done. */
export type TaskRunner = <Input, Result>(
  task: Task<Input, Result>,
  input: Input,
  jobs: number,
  onProgress?: (fraction: number) => void,
) => Result[];

export const runInTurn: TaskRunner = (task, input, jobs, onProgress) =>
  Array.from({ length: jobs }, (_, job) => {
    const result = task.run(input, job);
    onProgress?.((job + 1) / jobs);
    return result;
  });

/** Fixed, so that sums come out the same on any number of threads. */
export const RANGE_SHIFT = 15;
const RANGE_SIZE = 1 << RANGE_SHIFT;

export const rangeCount = (items: number): number => Math.ceil(items / RANGE_SIZE);

/** The items of one job: from, and up to. */
export const rangeOf = (job: number, items: number): [number, number] => [
  job * RANGE_SIZE,
  Math.min(items, (job + 1) * RANGE_SIZE),
];

/** An array of zeros that jobs on any thread can fill. One thread needs no shared memory, and its caller may want none. */
export const sharedArray = (length: number, threaded: boolean = true): Float64Array =>
  threaded ? new Float64Array(new SharedArrayBuffer(8 * length)) : new Float64Array(length);

/** The array, or a copy of it, in memory that other threads can read without a further copy. */
export function inSharedMemory<Numbers extends ArrayBufferView>(array: Numbers): Numbers {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const bytes = new Uint8Array(new SharedArrayBuffer(array.byteLength));
  bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  return new (array.constructor as new (buffer: SharedArrayBuffer) => Numbers)(bytes.buffer);
}
