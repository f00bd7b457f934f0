import { deflateSync } from 'node:zlib';

export const SQUARE = {
  points: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  cells: [
    [0, 1, 2],
    [0, 2, 3],
  ],
};

/** Two triangles as a .vtu, built from the format's description. In blocks of 48 bytes, one array fills exactly one. */
export function vtuWith({ compressed, appended, wide, bigEndian, deflate = deflateSync }) {
  const raw = (array) => {
    const bytes = Buffer.from(array.buffer);
    return !bigEndian || array.BYTES_PER_ELEMENT === 1
      ? bytes
      : array.BYTES_PER_ELEMENT === 8
        ? bytes.swap64()
        : bytes.swap32();
  };
  const header = (sizes) => raw(wide ? BigUint64Array.from(sizes, BigInt) : Uint32Array.from(sizes));
  const stored = [];
  const array = (type, name, values, width = 1) => {
    const bytes = raw(values);
    const blocks = [0, 48].filter((at) => at < bytes.length).map((at) => deflate(bytes.subarray(at, at + 48)));
    const parts = compressed
      ? [header([blocks.length, 48, bytes.length % 48, ...blocks.map(({ length }) => length)]), Buffer.concat(blocks)]
      : [header([bytes.length]), bytes];
    const encoded =
      appended === 'raw' ? Buffer.concat(parts) : Buffer.from(parts.map((part) => part.toString('base64')).join(''));
    const start = `<DataArray type="${type}" Name="${name}" NumberOfComponents="${width}"`;
    if (!appended) return `${start} format="binary">\n  ${encoded}\n</DataArray>`;
    return `${start} format="appended" offset="${Buffer.concat(stored).length}"/>${stored.push(encoded) && ''}`;
  };
  const markup = `<VTKFile type="UnstructuredGrid" byte_order="${bigEndian ? 'Big' : 'Little'}Endian"
    header_type="UInt${wide ? 64 : 32}" ${compressed ? 'compressor="vtkZLibDataCompressor"' : ''}>
    <UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="2">
    <Points>${array('Float64', 'Points', Float64Array.from(SQUARE.points.flatMap((p) => [...p, 0])), 3)}</Points>
    <Cells>${array('Int64', 'connectivity', BigInt64Array.from(SQUARE.cells.flat(), BigInt))}
    ${array('Int32', 'offsets', Int32Array.of(3, 6))}${array('UInt8', 'types', Uint8Array.of(5, 5))}</Cells>
    <PointData><!-- a > b -->${array('Float32', 'a > b', Float32Array.of(1, 2, 3, 4.5))}</PointData>
    </Piece></UnstructuredGrid>`;
  const tail = appended ? [`<AppendedData encoding="${appended}">\n _`, ...stored, '\n</AppendedData>'] : [];
  return Buffer.concat([markup, ...tail, '</VTKFile>\n'].map((part) => Buffer.from(part)));
}
