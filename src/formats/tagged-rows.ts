// The rows that Medit and FreeFEM share: coordinates or indices from 1, and then a tag.
import { type Elements } from '../mesh/elements.js';
import { type Dim, type Mesh, vertexCount } from '../mesh/mesh.js';
import { type MeshDraft, NODE_COUNTS } from './draft.js';
import type { TableSink } from './io/printer.js';
import type { Source } from './io/source.js';
import { constant, constantInts, indices, ints, permuted, reals } from './io/table.js';
import { fileOrder } from './node-order.js';
import { forEachRun, nodeColumns, pointColumns } from './parts.js';

export function readTaggedPoints(source: Source, draft: MeshDraft, dim: Dim, count: number): void {
  draft.dim = dim;
  draft.points = source.allocate(Float64Array, count * dim);
  draft.pointTags = source.allocate(Int32Array, count);
  source.table(count, [reals(draft.points, dim), ints(draft.pointTags)]);
}

/** `extraNodes` more indices stand before each tag, and are left out. `order` has our node for each of the file's. */
export function readTaggedElements(
  source: Source,
  draft: MeshDraft,
  kind: number,
  count: number,
  extraNodes = 0,
  order = fileOrder(kind),
): void {
  const list = draft.listOf(kind);
  const first = list.count;
  // As they grow, the arrays stay in the same kind of memory.
  if (first === 0) [list.nodes, list.tags] = [source.allocate(Int32Array, 0), source.allocate(Int32Array, 0)];
  const at = list.addRun(kind, count);
  const nodes = indices(list.nodes, at, NODE_COUNTS[kind], 1, draft.pointCount);
  source.table(count, [...permuted(nodes, order), constant(new Int32Array(extraNodes)), ints(list.tags, first)]);
}

export function writeTaggedPoints(sink: TableSink, mesh: Mesh, dim: Dim): void {
  sink.table(vertexCount(mesh), [...pointColumns(mesh, dim), mesh.pointTags ? ints(mesh.pointTags) : constantInts(0)]);
}

/** Writes those of one kind. */
export function writeTaggedElements(sink: TableSink, elements: Elements, wanted: number): void {
  const order = fileOrder(wanted);
  forEachRun(elements, false, (first, count) => {
    if (elements.kinds[first] !== wanted) return;
    sink.table(count, [...nodeColumns(elements, first, 1, order), ints(elements.tags, first)]);
  });
}
