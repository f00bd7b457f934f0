import type { NumberType } from '../io/numbers.js';

export interface DatasetInfo {
  shape: number[];
  /** Absent for what is not a number. Text counts as bytes. */
  type?: NumberType;
  /** Those that are text. */
  attributes: Record<string, string>;
}

export interface NewDataset {
  /** A group and a name: /group/name. */
  path: string;
  shape: number[];
  values: Float64Array | Int32Array;
}

/** What the thread does, by name. Each open file has a number. */
export interface Hdf5Calls {
  open(file: number, bytes: Uint8Array): void;
  close(file: number): void;
  names(file: number): string[];
  /** Of a dataset, or of the root `/`. */
  info(file: number, path: string): DatasetInfo | undefined;
  /** Little-endian bytes: all of them, or those from a row to the end. */
  read(file: number, path: string, firstRow: number): Uint8Array;
  write(datasets: NewDataset[]): Uint8Array;
}

export type Hdf5Request = { [Call in keyof Hdf5Calls]: [Call, ...Parameters<Hdf5Calls[Call]>] }[keyof Hdf5Calls];
