// The classic form with 64-bit offsets (CDF-2), which every reader takes. No maintained library writes it from Node.
import { BinarySink } from '../io/binary-sink.js';
import { Printer, type TableSink } from '../io/printer.js';

/** Text, or one number of a type. */
export type Attributes = Record<string, string | { int: number } | { float: number }>;

export interface NewVariable {
  name: string;
  dimensions: string[];
  attributes?: Attributes;
  /** Characters, or what writes the integers or doubles. */
  data: Uint8Array | { type: 'int' | 'double'; write: (sink: TableSink) => void };
}

export interface NewNetcdf {
  /** The one of size 0 is that of the records. A file has one record, if any variable has that dimension. */
  dimensions: Map<string, number>;
  attributes: Attributes;
  variables: NewVariable[];
  records: 0 | 1;
}

const TYPES = { char: 2, int: 4, float: 5, double: 6 };
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];

const padded = (length: number): number => Math.ceil(length / 4) * 4;

export function printNetcdf(out: Printer, file: NewNetcdf): void {
  const isRecord = ({ dimensions }: NewVariable): boolean => file.dimensions.get(dimensions[0]) === 0;
  const variables = [...file.variables.filter((each) => !isRecord(each)), ...file.variables.filter(isRecord)];
  const sized = new Printer();
  printHeader(sized, { ...file, variables }, 0);
  printHeader(out, { ...file, variables }, sized.length);
  const sink = new BinarySink(out, false);
  for (const { data } of variables.filter((each) => file.records > 0 || !isRecord(each))) {
    if (data instanceof Uint8Array) printPadded(out, data);
    else data.write(sink);
  }
}

function printPadded(out: Printer, bytes: Uint8Array): void {
  out.bytes(bytes);
  out.bytes(new Uint8Array(padded(bytes.length) - bytes.length));
}

/** `start` is where the data begins. */
function printHeader(out: Printer, { dimensions, attributes, variables, records }: NewNetcdf, start: number): void {
  const number = (value: number, type: 'setUint32' | 'setFloat32' = 'setUint32'): void => {
    out.reserve(4);
    out.view[type](out.at, value);
    out.at += 4;
  };
  const text = (value: string): void => {
    number(Buffer.byteLength(value));
    printPadded(out, Buffer.from(value));
  };
  const list = <T>(mark: number, entries: T[], print: (entry: T) => void): void => {
    number(entries.length > 0 ? mark : 0);
    number(entries.length);
    entries.forEach(print);
  };
  const printAttributes = (all: Attributes = {}): void =>
    list(ATTRIBUTES, Object.entries(all), ([name, value]) => {
      text(name);
      if (typeof value === 'string') return (number(TYPES.char), text(value));
      number('int' in value ? TYPES.int : TYPES.float);
      number(1);
      if ('int' in value) number(value.int);
      else number(value.float, 'setFloat32');
    });
  const ids = new Map([...dimensions.keys()].map((name, id) => [name, id]));
  let begin = start;
  out.text('CDF\x02');
  number(records);
  list(DIMENSIONS, [...dimensions], ([name, size]) => (text(name), number(size)));
  printAttributes(attributes);
  list(VARIABLES, variables, ({ name, dimensions: own, attributes: ownAttributes, data }) => {
    const type = data instanceof Uint8Array ? 'char' : data.type;
    const size = padded(
      own.reduce((product, each) => product * (dimensions.get(each) || 1), { char: 1, int: 4, double: 8 }[type]),
    );
    text(name);
    for (const value of [own.length, ...own.map((each) => ids.get(each)!)]) number(value);
    printAttributes(ownAttributes);
    for (const value of [TYPES[type], size, Math.floor(begin / 2 ** 32), begin >>> 0]) number(value);
    begin += size;
  });
}
