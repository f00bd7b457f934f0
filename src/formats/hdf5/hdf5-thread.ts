// The HDF5 library, as compiled by h5wasm. This build of it has a file system in memory and none of the machine's, so
// a file's external links and external storage lead nowhere.
import * as h5 from 'h5wasm';
import type { NumberType } from '../io/numbers.js';
import { answerCalls } from '../io/thread-call.js';
import type { DatasetInfo, Hdf5Calls, Hdf5Request } from './protocol.js';

/** HDF5's classes of types. */
const [INTEGER, FLOAT, STRING, ENUM] = [0, 1, 3, 8];
const NEW_FILE = '/new.h5';

interface MemoryFiles {
  writeFile(path: string, bytes: Uint8Array, options: { canOwn: boolean }): void;
  readFile(path: string): Uint8Array;
  unlink(path: string): void;
}

const memoryFiles = (): MemoryFiles => h5.FS as unknown as MemoryFiles;
const files = new Map<number, h5.File>();

function typeOf({ type, size, signed, vlen }: h5.Metadata): NumberType | undefined {
  if (type === STRING) return size === 1 && !vlen ? 'u1' : undefined;
  if (type === FLOAT) return size === 4 || size === 8 ? `f${size}` : undefined;
  const isInteger = (type === INTEGER || type === ENUM) && [1, 2, 4, 8].includes(size);
  return isInteger ? (`${signed ? 'i' : 'u'}${size}` as NumberType) : undefined;
}

function textAttributes({ attrs }: h5.Dataset | h5.File): DatasetInfo['attributes'] {
  const texts = Object.entries(attrs).filter(([, { metadata }]) => metadata.type === STRING);
  return Object.fromEntries(texts.map(([name, { value }]) => [name, [value as string].flat().join('')]));
}

const calls: Hdf5Calls = {
  open(file, bytes) {
    memoryFiles().writeFile(`/${file}.h5`, bytes, { canOwn: true });
    files.set(file, new h5.File(`/${file}.h5`, 'r'));
  },
  close(file) {
    if (!files.has(file)) return;
    files.get(file)!.close();
    files.delete(file);
    memoryFiles().unlink(`/${file}.h5`);
  },
  names: (file) => files.get(file)!.keys(),
  info(file, path) {
    const root = files.get(file)!;
    if (path === '/') return { shape: [], attributes: textAttributes(root) };
    const found = root.get(path);
    if (!(found instanceof h5.Dataset)) return undefined;
    return { shape: found.shape ?? [0], type: typeOf(found.metadata), attributes: textAttributes(found) };
  },
  read(file, path, firstRow) {
    const { file_id, metadata } = files.get(file)!.get(path) as h5.Dataset;
    const counts = metadata.shape!.map((count, axis) => (axis === 0 ? count - firstRow : count));
    const length = counts.reduce((product, count) => product * count, metadata.size);
    const at = h5.Module._malloc(length) >>> 0;
    if (at === 0) throw new Error(`there is no memory for ${length} bytes`);
    const starts = counts.map((_, axis) => (axis === 0 ? firstRow : 0));
    const [count, start, stride] = [counts, starts, counts.map(() => 1)].map((list) =>
      firstRow > 0 ? list.map(BigInt) : null,
    );
    h5.Module.get_dataset_data(file_id, path, count, start, stride, BigInt(at));
    const bytes = h5.Module.HEAPU8.slice(at, at + length);
    h5.Module._free(at);
    return bytes;
  },
  write(datasets) {
    const root = new h5.File(NEW_FILE, 'w');
    for (const group of new Set(datasets.map(({ path }) => path.split('/')[1]))) root.create_group(group);
    for (const { path, shape, values } of datasets) root.create_dataset({ name: path, shape, data: values });
    root.close();
    const bytes = memoryFiles().readFile(NEW_FILE);
    memoryFiles().unlink(NEW_FILE);
    return bytes;
  },
};

answerCalls(async ([name, ...parameters]: Hdf5Request, transfer) => {
  (await h5.ready).activate_throwing_error_handler();
  const answer = (calls[name] as (...all: unknown[]) => unknown)(...parameters);
  if (answer instanceof Uint8Array) transfer.push(answer.buffer as ArrayBuffer);
  return answer;
});
