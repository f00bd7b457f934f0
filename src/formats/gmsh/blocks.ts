import type { Mesh } from '../../mesh/mesh.js';
import { forEachRun, type Part, partsOf } from '../parts.js';
import type { Entity, Model } from './entities.js';

/** Elements of one kind and entity, which a file lists together. */
export interface Block {
  part: Part;
  kind: number;
  entity: Entity;
  /** The physical number, for version 2. */
  group: number;
  size: number;
  /** Stretches of the part's elements: the first of each, then their count. */
  runs: number[];
  /** The file's number for the part's first element. */
  firstNumber: number;
}

/** From the lowest dimension up. With `gather`, one block for each kind and entity; else the mesh's order is kept. */
export function blocksOf(mesh: Mesh, model: Model, gather: boolean): Block[] {
  const blocks: Block[] = [];
  let firstNumber = 1;
  for (const part of partsOf(mesh).reverse()) {
    const { kinds } = part.elements;
    const known = new Map<number, Block>();
    forEachRun({ ...part.elements, tags: model.keysOf(part) }, true, (first, count) => {
      const [kind, entity] = [kinds[first], model.entityOf(part, first)];
      const key = 32 * entity.number + kind;
      const block = known.get(key) ?? { part, kind, entity, group: entity.groups[0], size: 0, runs: [], firstNumber };
      if (block.size === 0) blocks.push(block);
      if (gather) known.set(key, block);
      block.size += count;
      block.runs.push(first, count);
    });
    firstNumber += kinds.length;
  }
  return blocks;
}

/** Version 2 lists an element again for each further group that it is in. The blocks must be single runs. */
export function withCopies(blocks: Block[]): Block[] {
  let next = 1 + elementsIn(blocks);
  const copies = blocks.flatMap((block) =>
    block.entity.groups.slice(1).map((group) => {
      const firstNumber = next - block.runs[0];
      next += block.size;
      return { ...block, group, firstNumber };
    }),
  );
  return [...blocks, ...copies];
}

export const elementsIn = (blocks: Block[]): number => blocks.reduce((sum, { size }) => sum + size, 0);

export function forEachRunOf({ runs }: Block, visit: (first: number, count: number) => void): void {
  for (let k = 0; k < runs.length; k += 2) visit(runs[k], runs[k + 1]);
}
