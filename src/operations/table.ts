import type { Operation } from './operation.js';

/** Every operation, loaded on demand so that a run pays only for the one that it uses. */
const LOADERS: Record<string, () => Promise<Operation>> = {
  adapt: async () => (await import('./adapt.js')).adaptOperation,
  recover: async () => (await import('./recover.js')).recoverOperation,
  metric: async () => (await import('./metric.js')).metricOperation,
  score: async () => (await import('./score.js')).scoreOperation,
  flag: async () => (await import('./flag.js')).flagOperation,
  convert: async () => (await import('./convert.js')).convertOperation,
  render: async () => (await import('./render.js')).renderOperation,
  transfer: async () => (await import('./transfer.js')).transferOperation,
  triangulate: async () => (await import('./triangulate.js')).triangulateOperation,
  inspect: async () => (await import('./inspect.js')).inspectOperation,
};

/** The parts of a dataset that each operation's answer has, if any. */
export const ANSWER_MEMBERS: Partial<Record<string, ('mesh' | 'fields' | 'cellFields')[]>> = {
  adapt: ['mesh', 'fields', 'cellFields'],
  recover: ['fields'],
  metric: ['fields'],
  convert: ['mesh', 'fields', 'cellFields'],
  transfer: ['mesh', 'fields', 'cellFields'],
  triangulate: ['mesh', 'fields'],
};

/** How the names of an operation's types begin. */
export const titleOf = ({ name }: Pick<Operation, 'name'>): string => name[0].toUpperCase() + name.slice(1);

export const OPERATION_NAMES = Object.keys(LOADERS);

export const loadOperation = (name: string): Promise<Operation> => LOADERS[name]();

export const loadOperations = (): Promise<Operation[]> => Promise.all(OPERATION_NAMES.map(loadOperation));
