import { BinarySink, Printer } from '../io/printer.js';
import type { WrittenArray, WrittenGrid } from './to-grid.js';
import { printValues } from './write-vtu.js';

/** Names are single words, with other bytes as %XX. */
const encodeName = (name: string): string =>
  name.replace(/[^!#$&-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));

/** Version 4.2, which old and new programs read. All data goes into FIELD blocks, which readers load in full. */
export function writeLegacy(grid: WrittenGrid, binary: boolean): Uint8Array[] {
  const { points, types, offsets, nodes } = grid;
  const out = new Printer();
  const sink = binary ? new BinarySink(out, false) : out;
  const values = (numbers: Float64Array | Int32Array, width: number): void => {
    if (!binary) return printValues(out, numbers, width);
    if (numbers instanceof Int32Array) sink.ints(numbers, 0, numbers.length, 0);
    else sink.reals(numbers, 0, numbers.length);
    out.line('');
  };
  const field = (heading: string, arrays: WrittenArray[]): void => {
    if (arrays.length > 0) out.line(`${heading}FIELD FieldData ${arrays.length}`);
    for (const array of arrays) {
      out.line(
        `${encodeName(array.name)} ${array.width} ${array.values.length / array.width} ${array.integral ? 'int' : 'double'}`,
      );
      values(array.values, array.width);
    }
  };
  out.line(`# vtk DataFile Version 4.2\nanisomesh\n${binary ? 'BINARY' : 'ASCII'}\nDATASET UNSTRUCTURED_GRID`);
  field('', grid.fieldData);
  out.line(`POINTS ${points.length / 3} double`);
  values(points, 3);
  out.line(`CELLS ${types.length} ${types.length + nodes.length}`);
  for (let cell = 0; cell < types.length; cell++) {
    const size = offsets[cell + 1] - offsets[cell];
    sink.int(size);
    sink.ints(nodes, offsets[cell], size, 0);
    sink.endRow();
  }
  out.line(`${binary ? '\n' : ''}CELL_TYPES ${types.length}`);
  values(new Int32Array(types), 1);
  field(`POINT_DATA ${points.length / 3}\n`, grid.pointData);
  field(`CELL_DATA ${types.length}\n`, grid.cellData);
  return out.finish();
}
