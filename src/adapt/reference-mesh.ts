import { InputError } from '../errors.js';
import type { ReferenceMesh } from '../geometry/reference.js';
import { noElements } from '../mesh/elements.js';
import { type Mesh, vertexCount } from '../mesh/mesh.js';
import { prepare } from '../mesh/prepare.js';
import { cellDimension, splitIntoSimplices } from '../mesh/split.js';
import { type Context, createContext } from '../runtime/context.js';

/** Points of a table that are closer than this share of its longest step are one point, written twice. */
const SAME_POINT = 1e-9;
/** A curve whose ends are within this many of its longest steps is closed, as across an open trailing edge. */
const CLOSING_STEPS = 2;

/** A reference may be a whole mesh, the boundary alone as facets or as cells, or in 2D points along it. */
export function referenceOf(reference: Mesh, dim: number, context: Context): ReferenceMesh {
  if (reference.dim !== dim) {
    throw new InputError(
      'dimension-mismatch',
      `The reference mesh has ${reference.dim} coordinates a point, but the mesh has ${dim}.`,
    );
  }
  const hasCells = reference.cells.tags.length > 0;
  if (dim === 2 && !hasCells && reference.facets.tags.length === 0) return curveThrough(reference);
  if (hasCells && cellDimension(reference) === dim) {
    return prepare(
      { mesh: reference, fields: new Map(), cellFields: new Map() },
      createContext({ limits: context.limits }),
    ).mesh;
  }
  const { points, cells, cellTags } = splitIntoSimplices({
    ...reference,
    cells: hasCells ? reference.cells : reference.facets,
    facets: noElements(),
  });
  if (cellTags.length === 0 || cells.length !== dim * cellTags.length) {
    throw new InputError(
      'no-cells',
      `The reference mesh has no ${dim === 2 ? 'lines' : 'triangles'} to describe the boundary with.`,
    );
  }
  return { dim: reference.dim, points, facets: cells, facetTags: cellTags };
}

/** Joins points in their order. */
function curveThrough(table: Mesh): ReferenceMesh {
  const { points } = table;
  const all = Array.from({ length: vertexCount(table) }, (_, v) => v);
  const step = (a: number, b: number): number =>
    Math.hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
  const longest = all.reduce((most, v) => Math.max(most, v > 0 ? step(v - 1, v) : 0), 0);
  const chain = all.filter((v) => v === 0 || step(v - 1, v) > SAME_POINT * longest);
  if (chain.length < 3)
    throw new InputError('bad-reference', 'The reference boundary has fewer than three distinct points.');
  const opening = step(0, chain[chain.length - 1]);
  if (opening <= SAME_POINT * longest) chain.pop();
  if (opening <= CLOSING_STEPS * longest) chain.push(0);
  const facets = Int32Array.from(chain.slice(1).flatMap((v, k) => [chain[k], v]));
  return { dim: 2, points, facets, facetTags: new Int32Array(chain.length - 1) };
}
