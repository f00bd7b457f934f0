// Drafts on their way into a kernel, and out.
import type { Draft, Simplices } from '../draft.js';
import type { Kernel } from './kernel.js';

export function importPoints(kernel: Kernel, { points, host }: Pick<Draft, 'points' | 'host'>): void {
  kernel.call.importPoints(host.length, kernel.put(points), kernel.put(host));
}

export function importDraft(kernel: Kernel, draft: Draft): void {
  const { call } = kernel,
    { rank, flags, anchor, origin } = draft;
  importPoints(kernel, draft);
  call.importRoles(kernel.put(rank), kernel.put(flags), kernel.put(anchor), kernel.put(origin));
  draft.simplices.forEach(({ nodes, entity }, k) =>
    call.importSimplices(k + 1, entity.length, kernel.put(nodes), kernel.put(entity)),
  );
  draft.matches?.forEach((matches, pair) => call.importMatches(pair, matches.length, kernel.put(matches)));
}

/** `pairs` is how many periodic pairs the draft came in with, if any. */
export function exportDraft(kernel: Kernel, pairs?: number): Draft {
  const { dim, call } = kernel,
    count = call.countOf(0);
  const [points, rank, flags, host, anchor, origin] = [8 * dim, 1, 1, 4, 4, 4].map((bytes) =>
    kernel.reserve(bytes * count),
  );
  call.exportVertices(points, rank, flags, host, anchor, origin);
  const matchesOf = (pair: number): Int32Array => {
    const address = kernel.reserve(8 * count);
    return kernel.take(Int32Array, address, call.exportMatches(pair, address));
  };
  return {
    dim,
    points: kernel.take(Float64Array, points, dim * count),
    rank: kernel.take(Uint8Array, rank, count),
    flags: kernel.take(Uint8Array, flags, count),
    host: kernel.take(Int32Array, host, count),
    anchor: kernel.take(Int32Array, anchor, count),
    origin: kernel.take(Int32Array, origin, count),
    simplices: Array.from({ length: dim }, (_, k) => exportSimplices(kernel, k + 1)),
    matches: pairs === undefined ? undefined : Array.from({ length: pairs }, (_, pair) => matchesOf(pair)),
  };
}

function exportSimplices(kernel: Kernel, rank: number): Simplices {
  const count = kernel.call.countOf(rank);
  const nodes = kernel.reserve(4 * (rank + 1) * count),
    entity = kernel.reserve(4 * count);
  kernel.call.exportSimplices(rank, nodes, entity);
  return { nodes: kernel.take(Int32Array, nodes, (rank + 1) * count), entity: kernel.take(Int32Array, entity, count) };
}
