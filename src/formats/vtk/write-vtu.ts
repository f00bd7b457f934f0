import { escapeXml } from '../../words.js';
import { BinarySink } from '../io/binary-sink.js';
import { Printer, type TableSink } from '../io/printer.js';
import { counter, ints } from '../io/table.js';
import { asBuffer } from '../io/text.js';
import { forEachRun, nodeColumns } from '../parts.js';
import type { WrittenArray, WrittenGrid } from './to-grid.js';

const BYTES = { Float64: 8, Int32: 4, UInt8: 1 };

/** A multiple of 3, so that pieces of base64 join without padding; small, so that their strings die young. */
const PIECE = 3 << 14;

/** Arrays are inline, as base64 or text, so that the file is sound XML. */
export function writeVtu(out: Printer, grid: WrittenGrid, ascii: boolean): void {
  const group = (tag: string, arrays: WrittenArray[]): void => {
    if (arrays.length === 0) return;
    out.line(`<${tag}>`);
    for (const array of arrays) {
      const { name, type, width, rows } = array;
      const shape =
        tag === 'FieldData' ? ` NumberOfTuples="${rows}"` : width > 1 ? ` NumberOfComponents="${width}"` : '';
      out.line(`<DataArray type="${type}" Name="${escapeXml(name)}"${shape} format="${ascii ? 'ascii' : 'binary'}">`);
      if (ascii) array.write(out);
      else printBase64(out, array);
      out.line('</DataArray>');
    }
    out.line(`</${tag}>`);
  };
  out.line('<?xml version="1.0"?>');
  out.line('<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">');
  out.line('<UnstructuredGrid>');
  group('FieldData', grid.fieldData);
  out.line(`<Piece NumberOfPoints="${grid.points.rows}" NumberOfCells="${grid.types.rows}">`);
  group('Points', [grid.points]);
  group('Cells', [...cellArrays(grid), grid.types]);
  group('PointData', grid.pointData);
  group('CellData', grid.cellData);
  out.line('</Piece>\n</UnstructuredGrid>\n</VTKFile>');
}

function cellArrays({ elements, vertexCells, types }: WrittenGrid): WrittenArray[] {
  const nodesBefore = (part: number): number =>
    elements.slice(0, part).reduce((sum, { nodes }) => sum + nodes.length, 0);
  const writeNodes = (sink: TableSink): void => {
    for (const each of elements)
      forEachRun(each, false, (first, count) => sink.table(count, nodeColumns(each, first, 0)));
    sink.table(vertexCells.length, [ints(vertexCells)]);
  };
  const writeEnds = (sink: TableSink): void => {
    elements.forEach(({ kinds, offsets }, part) => sink.table(kinds.length, [ints(offsets, 1, nodesBefore(part))]));
    sink.table(vertexCells.length, [counter(nodesBefore(elements.length) + 1)]);
  };
  return [
    {
      name: 'connectivity',
      type: 'Int32',
      width: 1,
      rows: nodesBefore(elements.length) + vertexCells.length,
      write: writeNodes,
    },
    { name: 'offsets', type: 'Int32', width: 1, rows: types.rows, write: writeEnds },
  ];
}

function printBase64(out: Printer, { type, width, rows, write }: WrittenArray): void {
  const staged = Buffer.allocUnsafe(Math.min(PIECE, 8 + rows * width * BYTES[type]));
  let filled = 0;
  const encode = (): void => {
    const text = staged.toString('base64', 0, filled);
    out.reserve(text.length);
    out.at += asBuffer(out.view).write(text, out.at, 'latin1');
    filled = 0;
  };
  const raw = new Printer(0, (bytes) => {
    for (let at = 0; at < bytes.length;) {
      const copied = asBuffer(bytes).copy(staged, filled, at);
      at += copied;
      if ((filled += copied) === PIECE) encode();
    }
  });
  raw.uint64(rows * width * BYTES[type]);
  write(new BinarySink(raw, true, type === 'UInt8' ? 1 : 4));
  raw.finish();
  encode();
  out.line('');
}
