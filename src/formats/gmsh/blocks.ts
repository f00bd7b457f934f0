import { orderByKey } from '../../math/arrays.js';
import type { Mesh } from '../../mesh/mesh.js';
import { NODE_COUNTS, type Part, partsOf } from '../draft.js';
import type { RowSink } from '../io/printer.js';
import { TO_GMSH } from './types.js';

/** Elements of one kind and tag, which a file lists together. */
export interface Block {
  part: Part;
  kind: number;
  tag: number;
  /** Each tag is an entity; they count from 1 in each dimension. */
  entity: number;
  /** Indices into the part's elements. */
  members: Int32Array;
  /** The file's number for the part's first element. */
  firstNumber: number;
}

/** From the lowest dimension up. With `gather`, one block for each kind and tag; else the mesh's order is kept. */
export function blocksOf(mesh: Mesh, gather: boolean): Block[] {
  let firstNumber = 1;
  return partsOf(mesh)
    .reverse()
    .flatMap((part) => {
      const { kinds, tags } = part.elements;
      const blockOf = new Int32Array(kinds.length);
      const entities = new Map<number, number>();
      const known = new Map<number, number>();
      const heads: { kind: number; tag: number; entity: number; start: number; size: number }[] = [];
      for (let e = 0, block = -1; e < kinds.length; e++) {
        if (e === 0 || kinds[e] !== kinds[e - 1] || tags[e] !== tags[e - 1]) {
          const entity = entities.get(tags[e]) ?? entities.size + 1;
          entities.set(tags[e], entity);
          const key = 32 * entity + kinds[e];
          block = known.get(key) ?? heads.push({ kind: kinds[e], tag: tags[e], entity, start: 0, size: 0 }) - 1;
          if (gather) known.set(key, block);
        }
        blockOf[e] = block;
        heads[block].size++;
      }
      for (let b = 1; b < heads.length; b++) heads[b].start = heads[b - 1].start + heads[b - 1].size;
      const sorted = orderByKey(blockOf, kinds.length, heads.length);
      const first = firstNumber;
      firstNumber += kinds.length;
      return heads.map(({ kind, tag, entity, start, size }) => ({
        part,
        kind,
        tag,
        entity,
        members: sorted.subarray(start, start + size),
        firstNumber: first,
      }));
    });
}

/** Ends an element's row with its nodes. */
export function writeNodes(sink: RowSink, { part, kind }: Block, element: number): void {
  const { nodes, offsets } = part.elements;
  const order = TO_GMSH[kind];
  if (order) for (const i of order) sink.int(nodes[offsets[element] + i] + 1);
  else sink.ints(nodes, offsets[element], NODE_COUNTS[kind], 1);
  sink.endRow();
}
