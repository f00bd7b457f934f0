/** Work that may run on another thread: a pure function of plain data. Threads find it by `name`. */
export interface Task<Shared, Job, Result> {
  name: string;
  run(shared: Shared, job: Job): Result;
}

export interface Batch<Shared, Job> {
  /** What all the jobs read. */
  shared: Shared;
  count: number;
  /** Called once for each job, when its turn comes, so that the jobs need not all be in memory at once. */
  jobAt(index: number): Job;
  /** Told how many jobs are done. */
  onProgress?(done: number): void;
}

/** Gives the results in the order of the jobs. */
export type TaskRunner = <Shared, Job, Result>(task: Task<Shared, Job, Result>, batch: Batch<Shared, Job>) => Result[];

export const runInTurn: TaskRunner = (task, batch) =>
  Array.from({ length: batch.count }, (_, index) => {
    const result = task.run(batch.shared, batch.jobAt(index));
    batch.onProgress?.(index + 1);
    return result;
  });
