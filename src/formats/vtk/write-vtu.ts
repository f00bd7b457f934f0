import { Printer } from '../io/printer.js';
import { asBuffer } from '../io/text.js';
import type { WrittenArray, WrittenGrid } from './to-grid.js';
import { escapeXml } from './xml.js';

type Values = Float64Array | Int32Array | Uint8Array;

/** A multiple of 3, so that the pieces of base64 join without padding. */
const PIECE = 3 << 20;

/** Arrays are inline, as base64 or text, so that the file is sound XML. */
export function writeVtu(grid: WrittenGrid, ascii: boolean): Uint8Array[] {
  const out = new Printer();
  const array = (name: string, values: Values, width = 1, extra = ''): void => {
    const type = values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
    const components = width > 1 ? ` NumberOfComponents="${width}"` : '';
    out.line(
      `<DataArray type="${type}" Name="${escapeXml(name)}"${components}${extra} format="${ascii ? 'ascii' : 'binary'}">`,
    );
    if (ascii) printValues(out, values, width);
    else printBase64(out, values);
    out.line('</DataArray>');
  };
  const group = (tag: string, arrays: WrittenArray[]): void => {
    if (arrays.length === 0) return;
    out.line(`<${tag}>`);
    for (const { name, values, width } of arrays) {
      array(name, values, width, tag === 'FieldData' ? ` NumberOfTuples="${values.length}"` : '');
    }
    out.line(`</${tag}>`);
  };
  out.line('<?xml version="1.0"?>');
  out.line('<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">');
  out.line('<UnstructuredGrid>');
  group('FieldData', grid.fieldData);
  out.line(`<Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${grid.types.length}">\n<Points>`);
  array('Points', grid.points, 3);
  out.line('</Points>\n<Cells>');
  array('connectivity', grid.nodes);
  array('offsets', grid.offsets.subarray(1));
  array('types', grid.types);
  out.line('</Cells>');
  group('PointData', grid.pointData);
  group('CellData', grid.cellData);
  out.line('</Piece>\n</UnstructuredGrid>\n</VTKFile>');
  return out.finish();
}

/** One tuple a line, or a dozen single numbers. */
export function printValues(out: Printer, values: Values, width: number): void {
  const numbers = values instanceof Uint8Array ? new Int32Array(values) : values;
  for (let k = 0, step = width > 1 ? width : 12; k < numbers.length; k += step) {
    const count = Math.min(step, numbers.length - k);
    if (numbers instanceof Int32Array) out.ints(numbers, k, count, 0);
    else out.reals(numbers, k, count);
    out.endRow();
  }
}

function printBase64(out: Printer, values: Values): void {
  const data = asBuffer(values);
  const print = (piece: Buffer): void => out.bytes(Buffer.from(piece.toString('base64'), 'latin1'));
  // The length takes 8 bytes; with the first of the data they make a multiple of 3.
  print(Buffer.concat([asBuffer(BigUint64Array.of(BigInt(data.length))), data.subarray(0, 1)]));
  for (let at = 1; at < data.length; at += PIECE) print(data.subarray(at, at + PIECE));
  out.line('');
}
