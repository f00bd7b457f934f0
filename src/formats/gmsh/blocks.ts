import type { Mesh } from '../../mesh/mesh.js';
import { forEachRun, type Part, partsOf } from '../parts.js';

/** Elements of one kind and tag, which a file lists together. */
export interface Block {
  part: Part;
  kind: number;
  tag: number;
  /** Each tag is an entity; they count from 1 in each dimension. */
  entity: number;
  size: number;
  /** Stretches of the part's elements: the first of each, then their count. */
  runs: number[];
  /** The file's number for the part's first element. */
  firstNumber: number;
}

/** From the lowest dimension up. With `gather`, one block for each kind and tag; else the mesh's order is kept. */
export function blocksOf(mesh: Mesh, gather: boolean): Block[] {
  const blocks: Block[] = [];
  let firstNumber = 1;
  for (const part of partsOf(mesh).reverse()) {
    const { kinds, tags } = part.elements;
    const entities = new Map<number, number>();
    const known = new Map<number, Block>();
    forEachRun(part.elements, true, (first, count) => {
      const [kind, tag] = [kinds[first], tags[first]];
      const entity = entities.get(tag) ?? entities.size + 1;
      entities.set(tag, entity);
      const block = known.get(32 * entity + kind) ?? { part, kind, tag, entity, size: 0, runs: [], firstNumber };
      if (block.size === 0) blocks.push(block);
      if (gather) known.set(32 * entity + kind, block);
      block.size += count;
      block.runs.push(first, count);
    });
    firstNumber += kinds.length;
  }
  return blocks;
}

export function forEachRunOf({ runs }: Block, visit: (first: number, count: number) => void): void {
  for (let k = 0; k < runs.length; k += 2) visit(runs[k], runs[k + 1]);
}
