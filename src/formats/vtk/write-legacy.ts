import { NODE_COUNTS } from '../draft.js';
import { BinarySink } from '../io/binary-sink.js';
import type { Printer, TableSink } from '../io/printer.js';
import { constantInts, ints } from '../io/table.js';
import { forEachRun, nodeColumns } from '../parts.js';
import type { WrittenArray, WrittenGrid } from './to-grid.js';

/** Names are single words, with other bytes as %XX. */
const encodeName = (name: string): string =>
  name.replace(/[^!#$&-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));

const SIZE_COLUMNS = Array.from(NODE_COUNTS, (size) => constantInts(size));

/** Version 4.2, which old and new programs read. All data goes into FIELD blocks, which readers load in full. */
export function writeLegacy(out: Printer, grid: WrittenGrid, binary: boolean): void {
  const { points, types, elements, vertexCells } = grid;
  const section = (heading: string, write: (sink: TableSink) => void): void => {
    out.line(heading);
    write(binary ? new BinarySink(out, false) : out);
    if (binary) out.line('');
  };
  const field = (heading: string, arrays: WrittenArray[]): void => {
    if (arrays.length > 0) out.line(`${heading}FIELD FieldData ${arrays.length}`);
    for (const { name, width, rows, type, write } of arrays) {
      section(`${encodeName(name)} ${width} ${rows} ${type === 'Float64' ? 'double' : 'int'}`, write);
    }
  };
  out.line(`# vtk DataFile Version 4.2\nanisomesh\n${binary ? 'BINARY' : 'ASCII'}\nDATASET UNSTRUCTURED_GRID`);
  field('', grid.fieldData);
  section(`POINTS ${points.rows} double`, points.write);
  section(
    `CELLS ${types.rows} ${elements.reduce((sum, { nodes }) => sum + nodes.length, types.rows + vertexCells.length)}`,
    (sink) => {
      for (const each of elements) {
        forEachRun(each, false, (first, count) =>
          sink.table(count, [SIZE_COLUMNS[each.kinds[first]], ...nodeColumns(each, first, 0)]),
        );
      }
      sink.table(vertexCells.length, [constantInts(1), ints(vertexCells)]);
    },
  );
  section(`CELL_TYPES ${types.rows}`, types.write);
  field(`POINT_DATA ${points.rows}\n`, grid.pointData);
  field(`CELL_DATA ${types.rows}\n`, grid.cellData);
}
