import { ELEMENT_KINDS } from '../mesh/elements.js';
import { tetrahedronVolume } from '../mesh/simplex.js';
import type { Context } from '../runtime/context.js';
import { type MeshDraft, reorder } from './draft.js';
import { fileOrder } from './node-order.js';

const IS_PRISM = ELEMENT_KINDS.map(({ linear }) => linear === 'prism');

/**
 * For formats whose writers disagree on which way round a prism is numbered, as VTK does since 9.7. A file keeps to
 * one way, so the majority decides, and a prism that is inverted among sound ones stays so.
 */
export function orientPrisms({ points, lists }: MeshDraft, context: Context): void {
  const { count, kinds, offsets, nodes } = lists[3];
  if (!points || count === 0 || !IS_PRISM.some((is, kind) => is && kinds.includes(kind))) return;
  const prisms = new Int32Array(count).map((_, cell) => cell).filter((cell) => IS_PRISM[kinds[cell]]);
  const mirrored = prisms.filter((cell) => {
    const at = offsets[cell];
    const volume = (a: number, b: number, c: number, d: number): number =>
      tetrahedronVolume(points, nodes[at + a], nodes[at + b], nodes[at + c], nodes[at + d]);
    return volume(0, 1, 2, 3) + volume(1, 2, 3, 4) + volume(2, 3, 4, 5) > 0;
  });
  if (2 * mirrored.length <= prisms.length) return;
  const mirrors = IS_PRISM.map((is, kind) => (is ? fileOrder(kind) : undefined));
  for (const cell of prisms) reorder(nodes, offsets[cell], mirrors[kinds[cell]]!);
  context.warn('cells-turned', `The file numbers its ${prisms.length} prisms the other way round; they were turned.`);
}
