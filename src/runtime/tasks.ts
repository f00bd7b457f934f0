import { allocate, type ArrayType, copyOf, isShared, type NumberArray } from '../math/arrays.js';

/** Work in numbered jobs that may run on other threads: a pure function of plain data. Threads find it by `name`. */
export interface Task<Input, Result> {
  name: string;
  /** Set if two jobs are worth starting a thread for. Else it takes many. */
  heavy?: boolean;
  /** May write to arrays of `input` that came from `jobArray`, where no other job reads or writes. */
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

/** The threads of one computation. Results do not depend on how many they are. */
export interface Team {
  readonly threads: number;
  /** Runs independent jobs, on those threads where that pays. */
  readonly runTasks: TaskRunner;
  /** Starts threads ahead of a task of about so many jobs, since a start takes as long as several. */
  readonly expectWork: (jobs: number) => void;
}

export const ONE_THREAD: Team = { threads: 1, runTasks: runInTurn, expectWork: () => undefined };

/** Fixed, so that sums come out the same on any number of threads. */
export const RANGE_SHIFT = 15;
const RANGE_SIZE = 1 << RANGE_SHIFT;

export const rangeCount = (items: number): number => Math.ceil(items / RANGE_SIZE);

/** The items of one job: from, and up to. */
export const rangeOf = (job: number, items: number): [number, number] => [
  job * RANGE_SIZE,
  Math.min(items, (job + 1) * RANGE_SIZE),
];

/** Zeros that jobs can fill. One thread needs no shared memory, which the collector is slower to free. */
export const jobArray = <T extends NumberArray>({ threads }: Team, Type: ArrayType<T>, length: number): T =>
  allocate(Type, length, threads > 1);

/** The array, or a copy of it that many tasks can read without a copy each. */
export const forJobs = <T extends NumberArray>({ threads }: Team, array: T): T =>
  threads < 2 || isShared(array) ? array : copyOf(array, true);

/** Makes a tool once on each thread for each piece of a task's input. A job's result must not depend on its past use. */
export function perThread<Key extends object, Tool>(create: (key: Key) => Tool): (key: Key) => Tool {
  const tools = new WeakMap<Key, Tool>();
  return (key) => {
    if (!tools.has(key)) tools.set(key, create(key));
    return tools.get(key)!;
  };
}
