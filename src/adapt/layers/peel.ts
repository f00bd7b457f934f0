import { connectedPieces, openSides, sideVertices } from '../../mesh/adjacency.js';
import { ELEMENT_KINDS } from '../../mesh/elements.js';
import { FacetTable } from '../../mesh/facets.js';
import { type CheckedMesh, type Dataset, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { prepare, type Prepared } from '../../mesh/prepare.js';
import { isSimplexKind } from '../../mesh/sides.js';
import type { Context } from '../../runtime/context.js';
import { type BoundaryPlan, frozenCellsOf } from '../classify.js';
import { partnersBeforeSplit } from '../periodic-split.js';
import type { InputLayers, WallSpacing } from './design.js';
import { findLayers } from './find.js';
import { wallOf } from './wall.js';

export interface LayerPlan {
  /** What becomes of the input's layers. Under `split`, those that `spacings` asks for are of simplices too. */
  mode: 'split' | 'keep' | 'adapt';
  spacings: WallSpacing[];
  /** Set if walls are to get layers by the rules of a flow. */
  ruled?: boolean;
}

export interface Peeled {
  given: Mesh;
  /** The input as simplices, and the same ready to be remeshed. */
  input: CheckedMesh;
  prepared: Prepared;
  /** Marks the input's cells that must not change. */
  frozenCells?: Uint8Array;
  /** Marks those of them that are no simplices, and are put back whole. */
  keptCells?: Uint8Array;
  /** Set if the input may have layers, or is to get some. */
  found?: InputLayers;
}

export const isLayerKind = (kind: number): boolean => !isSimplexKind(kind);

/** Makes simplices of the input, finds its layers, and notes which of its cells come back as they are. */
export function peelLayers(
  input: Dataset,
  plan: LayerPlan,
  { frozenRegions, periodic }: BoundaryPlan,
  context: Context,
): Peeled {
  const frozen = frozenCellsOf(input.mesh, frozenRegions);
  const given = input.mesh,
    { kinds } = given.cells,
    mixed = kinds.some(isLayerKind);
  const kept = mixed ? cellsToKeep(given, plan, frozen) : undefined;
  const frozenCells = kept ? kept.map((mark, cell) => mark | (frozen?.[cell] ?? 0)) : frozen;
  const prepared = prepare(input, context, {
    partners: partnersBeforeSplit(given, periodic),
    rejoined: kept !== undefined,
  });
  const onOwnVertices = prepared.parentCell !== undefined && prepared.mesh.points.length === given.points.length;
  const searched = mixed || plan.mode === 'adapt' || plan.spacings.length > 0 || plan.ruled;
  const peeled = {
    given,
    input: prepared.mesh,
    prepared,
    frozenCells: frozenCells?.includes(1) ? frozenCells : undefined,
    keptCells: onOwnVertices && kept?.includes(1) ? kept : undefined,
  };
  if (!searched) return peeled;
  const boundary = wallOf(prepared.mesh, outerFacets(prepared.mesh)),
    stacks = findLayers(given, prepared, boundary);
  const held = Uint8Array.from(boundary.cells, (cell) => frozenCells?.[prepared.parentCell?.[cell] ?? cell] ?? 0);
  const found = { ...stacks, boundary, held, regions: new Map<number, number>() };
  return plan.mode === 'adapt' ? withoutLayerRegions({ ...peeled, found }) : { ...peeled, found };
}

/**
 * Where a layer is a region of its own, its top is a border that would pin the new layer to the old facets. So its cells
 * join the region above them, and the new layer gets their tag.
 */
function withoutLayerRegions(peeled: Peeled & { found: InputLayers }): Peeled {
  const { prepared, found } = peeled,
    { dim, cellTags, neighbours } = prepared.mesh,
    { boundary, stackOf, held } = found;
  const isFree = (cell: number): boolean => stackOf[cell] >= 0 && !held[stackOf[cell]];
  const others = new Set(cellTags.filter((_, cell) => !isFree(cell))),
    above = new Map<number, number>();
  neighbours.forEach((across, side) => {
    const tag = cellTags[Math.floor(side / (dim + 1))];
    if (across >= 0 && !others.has(tag) && !isFree(across)) above.set(tag, cellTags[across]);
  });
  if (above.size === 0) return peeled;
  boundary.cells.forEach(
    (cell, k) => above.has(cellTags[cell]) && found.regions.set(boundary.facets[k], cellTags[cell]),
  );
  return {
    ...peeled,
    prepared: { ...prepared, mesh: { ...prepared.mesh, cellTags: cellTags.map((tag) => above.get(tag) ?? tag) } },
  };
}

/** A whole cell beside a split one would not conform, so cells that touch are kept together or not at all. */
function cellsToKeep(given: Mesh, { mode }: LayerPlan, frozen: Uint8Array | undefined): Uint8Array | undefined {
  const { kinds, offsets, nodes } = given.cells,
    all = kinds.map((kind) => +isLayerKind(kind));
  if (mode === 'keep') return all;
  if (mode === 'split') return frozen && all.every((mark, cell) => frozen[cell] || !mark) ? all : undefined;
  const links: number[] = [];
  all.forEach(
    (mark, cell) =>
      mark && nodes.subarray(offsets[cell], offsets[cell + 1]).forEach((v) => links.push(nodes[offsets[cell]], v)),
  );
  const { ofVertex } = connectedPieces(Int32Array.from(links), 2, vertexCount(given));
  const pieceOf = (cell: number): number => ofVertex[nodes[offsets[cell]]];
  // A wall of quadrilaterals cannot be remeshed. A mesh with no simplices at all would not be adapted, so it is split.
  const hasSimplices = all.includes(0),
    held = new Set<number>();
  all.forEach(
    (mark, cell) =>
      mark &&
      (frozen?.[cell] || (hasSimplices && ELEMENT_KINDS[kinds[cell]].linear === 'hexahedron')) &&
      held.add(pieceOf(cell)),
  );
  return all.map((mark, cell) => +(mark === 1 && held.has(pieceOf(cell))));
}

/** The facets that have a cell on one side only. */
export function outerFacets({ dim, cells, facets, facetTags, neighbours }: CheckedMesh): Int32Array {
  const table = new FacetTable(dim, facets);
  facetTags.forEach((_, facet) => table.add(facet));
  return Int32Array.from(openSides(neighbours), (side) => {
    const [a, b, c = b] = sideVertices(dim, cells, side);
    return table.find(a, b, c);
  }).sort();
}
