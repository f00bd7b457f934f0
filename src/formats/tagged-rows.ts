// The rows that Medit and FreeFEM share: coordinates or indices from 1, and then a tag.
import { type Elements, KIND } from '../mesh/elements.js';
import type { Dim } from '../mesh/mesh.js';
import { type MeshDraft, NODE_COUNTS, PRISM_FLIP, reorder } from './draft.js';
import type { RowSink } from './io/printer.js';
import type { Source } from './io/source.js';

export function readTaggedPoints(source: Source, draft: MeshDraft, dim: Dim, count: number): void {
  const points = new Float64Array(count * dim);
  const pointTags = new Int32Array(count);
  for (let v = 0; v < count; v++) {
    source.reals(points, v * dim, dim);
    pointTags[v] = source.int();
  }
  draft.dim = dim;
  draft.points = points;
  draft.pointTags = pointTags;
}

/** `extraNodes` more indices stand before each tag, and are left out. */
export function readTaggedElements(
  source: Source,
  draft: MeshDraft,
  kind: number,
  count: number,
  extraNodes = 0,
): void {
  const width = NODE_COUNTS[kind];
  const list = draft.listOf(kind);
  const limit = draft.pointCount;
  list.reserve(count, count * width);
  for (let e = 0; e < count; e++) {
    const at = list.add(kind, 0);
    source.indices(list.nodes, at, width, 1, limit);
    if (kind === PRISM) reorder(list.nodes, at, PRISM_FLIP);
    for (let k = 0; k < extraNodes; k++) source.int();
    list.tags[list.count - 1] = source.int();
  }
}

export function writeTaggedPoints(sink: RowSink, points: Float64Array, dim: Dim, tags?: Int32Array): void {
  for (let v = 0; v * dim < points.length; v++) {
    sink.reals(points, v * dim, dim);
    sink.int(tags ? tags[v] : 0);
    sink.endRow();
  }
}

/** Writes those of one kind. */
export function writeTaggedElements(sink: RowSink, { kinds, offsets, nodes, tags }: Elements, kind: number): void {
  const width = NODE_COUNTS[kind];
  for (let e = 0; e < kinds.length; e++) {
    if (kinds[e] !== kind) continue;
    if (kind === PRISM) for (const i of PRISM_FLIP) sink.int(nodes[offsets[e] + i] + 1);
    else sink.ints(nodes, offsets[e], width, 1);
    sink.int(tags[e]);
    sink.endRow();
  }
}

const PRISM = KIND.prism;
