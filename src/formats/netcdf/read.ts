// NetCDF has two forms: the classic one, whose header netcdfjs reads, and version 4, which is an HDF5 file.
import type * as Netcdfjs from 'netcdfjs';
import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { Hdf5File, isHdf5 } from '../hdf5/file.js';
import { Cursor } from '../io/cursor.js';
import { type Numbers, type NumberType, typedNumbers } from '../io/numbers.js';
import { latin1 } from '../io/text.js';
import { loadModule } from '../io/unwrap.js';

export interface Variable {
  shape: number[];
  /** Those that are text. */
  attributes: Record<string, string | undefined>;
  integral: boolean;
  /** All its numbers, or only those of its last row. Characters are bytes. */
  read(lastRow?: boolean): Numbers;
}

export interface Netcdf {
  attributes: Variable['attributes'];
  variable(name: string): Variable | undefined;
}

export const isClassicNetcdf = (bytes: Uint8Array): boolean =>
  latin1(bytes, 0, 3) === 'CDF' && [1, 2, 5].includes(bytes[3]);

export function withNetcdf<T>(bytes: Uint8Array, context: Context, work: (file: Netcdf) => T): T {
  if (!isHdf5(bytes)) return work(openClassic(bytes));
  const file = new Hdf5File(bytes, context);
  try {
    const names = new Set(file.names());
    const variable = (name: string): Variable | undefined => {
      const info = names.has(name) ? file.info(name) : undefined;
      return info && { ...info, integral: info.type?.[0] !== 'f', read: (lastRow) => file.read(name, lastRow).values };
    };
    return work({ attributes: file.info('/')!.attributes, variable });
  } finally {
    file.close();
  }
}

const TYPES: Record<string, NumberType | undefined> = {
  byte: 'i1',
  char: 'u1',
  short: 'i2',
  int: 'i4',
  float: 'f4',
  double: 'f8',
};

function readHeader(bytes: Uint8Array): Netcdfjs.NetCDFReader {
  if (bytes[3] === 5) {
    throw new InputError(
      'unsupported-version',
      'netCDF of 64-bit data (CDF-5) is not supported; convert it with nccopy -k nc4',
    );
  }
  const { NetCDFReader } = loadModule('netcdfjs') as typeof Netcdfjs;
  try {
    return new NetCDFReader(bytes);
  } catch (error) {
    if (!(error instanceof RangeError))
      throw new InputError('malformed-file', `the header is damaged: ${(error as Error).message}`);
    throw new InputError('truncated-file', `offset ${bytes.length}: the file ends inside its header; it is cut off`);
  }
}

/** The library gives data as plain arrays, number by number, so here it is taken from where the header places it. */
function openClassic(bytes: Uint8Array): Netcdf {
  const { dimensions = [], variables = [], globalAttributes, recordDimension } = readHeader(bytes).header;
  const texts = (list: unknown[]): Variable['attributes'] =>
    Object.fromEntries(
      (list as Netcdfjs.Attribute[]).flatMap(({ name, value }) => (typeof value === 'string' ? [[name, value]] : [])),
    );
  const byName = new Map(variables.map((each) => [each.name, each]));
  const variable = (name: string): Variable | undefined => {
    const found = byName.get(name);
    if (!found) return undefined;
    const type = TYPES[found.type];
    const shape = found.dimensions.map((id) =>
      id === recordDimension.id ? recordDimension.length : dimensions[id]?.size,
    );
    if (!type || shape.some((size) => size === undefined))
      throw new InputError('malformed-file', `the header of ${quote(name)} is damaged`);
    const read = (lastRow = false): Numbers => {
      const [rows = 1, ...rest] = shape;
      const rowBytes = rest.reduce((product, size) => product * size, Number(type[1]));
      const first = lastRow || found.record ? Math.max(0, rows - 1) : 0;
      const at = found.offset + first * (found.record ? recordDimension.recordStep! : rowBytes);
      const cursor = Object.assign(new Cursor(bytes), { at, section: name });
      return typedNumbers(cursor.take((rows - first) * rowBytes), type, false);
    };
    return { shape, attributes: texts(found.attributes), integral: type[0] !== 'f', read };
  };
  return { attributes: texts(globalAttributes), variable };
}
