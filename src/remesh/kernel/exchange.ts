// Parts on their way into a kernel, and pieces on their way out.
import { ZONE_COUNT } from '../../kernel/shared.js';
import { type ArrayType, copyOf, type NumberArray, pickRows } from '../../math/arrays.js';
import { type MeshArrays, type Simplices, VERTEX_ARRAYS, type VertexArrays, widthOf } from '../mesh-arrays.js';
import type { MeshPart, Piece, SimplexRange } from '../parts/part.js';
import type { Address } from './exports.js';
import type { Kernel } from './kernel.js';
import { PartReader } from './readers.js';

export function importPart(kernel: Kernel, part: MeshPart): void {
  const { arrays, ranges, owner } = part;
  kernel.host.part = new PartReader(part);
  kernel.call.openMesh(arrays.classDim.length);
  for (let simplexDim = arrays.cellDim; simplexDim > 0; simplexDim--)
    for (const range of ranges[simplexDim - 1])
      importRange(kernel, simplexDim, arrays.simplices[simplexDim - 1], range);
  // While there are several parts, periodic sides are held as seams.
  if (!owner)
    arrays.matches?.forEach((matches, pair) => kernel.call.importMatches(pair, matches.length, kernel.put(matches)));
}

/** Some cells alone, to be measured. */
export function importCells(kernel: Kernel, arrays: MeshArrays, cells: SimplexRange): void {
  const ranges = arrays.simplices.map((_, k) => (k + 1 === arrays.cellDim ? [cells] : []));
  importPart(kernel, { arrays: { ...arrays, matches: undefined }, ranges, settled: 0 });
}

function importRange(
  kernel: Kernel,
  simplexDim: number,
  { nodes, entity, frozen }: Simplices,
  { from, to, order }: SimplexRange,
): void {
  const count = to - from,
    width = simplexDim + 1;
  if (count === 0) return;
  const gather = (rows: NumberArray, length: number): Address => {
    const address = kernel.reserve(rows.BYTES_PER_ELEMENT * length * count),
      into = kernel.view(rows.constructor as ArrayType<NumberArray>, address, length * count);
    if (order) pickRows(rows, length, order.subarray(from, to), into);
    else into.set(rows.subarray(length * from, length * to));
    return address;
  };
  kernel.call.importSimplices(simplexDim, count, gather(nodes, width), gather(entity, 1), gather(frozen, 1));
}

export function exportPiece(kernel: Kernel, { arrays, owner }: MeshPart, layers: number, shared: boolean): Piece {
  const { dim, cellDim } = arrays,
    { call } = kernel;
  const take = <Numbers extends NumberArray>(Type: ArrayType<Numbers>, address: Address, length: number): Numbers =>
    copyOf(kernel.view(Type, address, length), shared);
  const zones = [...kernel.view(Int32Array, call.findZones(layers), ZONE_COUNT + 1)];
  const lengths = VERTEX_ARRAYS.map((name) => widthOf(arrays, name) * zones[ZONE_COUNT]);
  const addresses = VERTEX_ARRAYS.map((name, k) => kernel.reserve(lengths[k] * arrays[name].BYTES_PER_ELEMENT));
  call.exportVertices(...addresses);
  const entries = VERTEX_ARRAYS.map((name, k) => [
    name,
    take(arrays[name].constructor as ArrayType<NumberArray>, addresses[k], lengths[k]),
  ]);
  const inBand: number[] = [];
  const simplices = arrays.simplices.map((_, k) => {
    const count = call.simplexCount(k + 1);
    const [nodes, entity, frozen] = [4 * (k + 2), 4, 1].map((bytes) => kernel.reserve(bytes * count));
    inBand.push(call.exportSimplices(k + 1, nodes, entity, frozen));
    return {
      nodes: take(Int32Array, nodes, (k + 2) * count),
      entity: take(Int32Array, entity, count),
      frozen: take(Uint8Array, frozen, count),
    };
  });
  const matches = (owner ? undefined : arrays.matches)?.map((_, pair) => {
    const address = kernel.reserve(8 * zones[ZONE_COUNT]);
    return take(Int32Array, address, call.exportMatches(pair, address));
  });
  return { dim, cellDim, ...(Object.fromEntries(entries) as VertexArrays), simplices, matches, zones, inBand };
}
