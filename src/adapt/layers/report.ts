// What became of each wall's layer, in figures and in warnings.
import type { SimplexMesh } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import type { Layered } from './layers.js';
import { isLayerKind, type LayerPlan, type Peeled } from './peel.js';
import type { Room } from './room.js';
import { firstCells, rowOf, wallOf } from './wall.js';

/** A first height that grows by more than this has cost the solver its boundary layer. */
const HARMFUL_GROWTH = 2;
/** A first row under this share of what was asked is worth a warning. */
const SHORT_FIRST_ROW = 0.8;

interface LayerState {
  facets: number;
  firstHeight: { min: number; median: number; max: number };
  /** The median over the facets. */
  count: number;
}

export interface WallReport {
  tag: number;
  name?: string;
  before: LayerState;
  after: LayerState;
}

const median = (values: Iterable<number>): number => {
  const sorted = Float64Array.from(values).sort();
  return sorted[sorted.length >> 1];
};

/** Describes each wall that had a layer or has one now, and warns where a layer was lost or held back. */
export function reviewLayers(
  peeled: Peeled,
  plan: LayerPlan,
  room: Room | undefined,
  layered: Layered,
  context: Context,
): { layers?: WallReport[] } {
  const {
    found,
    given,
    keptCells,
    prepared: { mesh, parentCell },
  } = peeled;
  if (!found) return {};
  const rowsBefore = new Map(Array.from(found.boundary.facets, (facet, k) => [facet, found.rows[k]]));
  const layeredFacets = found.boundary.facets.filter((_, k) => found.rows[k] > 0);
  const tags = new Set([...layeredFacets.map((facet) => mesh.facetTags[facet]), ...(room?.design.tags ?? [])]);
  const walls = [...tags]
    .sort((a, b) => a - b)
    .map((tag): WallReport => {
      const before = stateOf(mesh, tag, (facet) => rowsBefore.get(facet) ?? 0);
      const { facets, dim } = layered.simplices;
      const kept = found.boundary.cells.some(
        (cell, k) => mesh.facetTags[found.boundary.facets[k]] === tag && keptCells?.[parentCell![cell]],
      );
      const rowsAfter = (facet: number): number =>
        kept ? before.count : Math.min(...Array.from(rowOf(facets, dim, facet), (v) => layered.rows?.get(v) ?? 0));
      return {
        tag,
        ...(given.facetTagNames?.has(tag) && { name: given.facetTagNames.get(tag) }),
        before,
        after: stateOf(layered.simplices, tag, rowsAfter),
      };
    });

  for (const { tag, name, before, after } of walls) {
    const growth = after.firstHeight.median / before.firstHeight.median;
    if (after.count > 0 || before.count === 0 || growth <= HARMFUL_GROWTH) continue;
    context.warn(
      'layer-lost',
      `The layer on wall ${name === undefined ? tag : quote(name)} was split, and its first cells are ${Number(growth.toPrecision(2))} times as high as before ` +
        `(${after.firstHeight.median.toPrecision(2)}). Set option \`layers\` to \`adapt\` to keep their heights.`,
    );
  }
  if (plan.mode === 'adapt') warnOfOtherCells(peeled, context);
  if (room && (room.design.heightsMatter ?? true)) warnOfShortColumns(room, context);
  return walls.length > 0 ? { layers: walls } : {};
}

function stateOf(mesh: SimplexMesh, tag: number, rowsOn: (facet: number) => number): LayerState {
  const wall = wallOf(
    mesh,
    mesh.facetTags.map((_, facet) => facet).filter((facet) => mesh.facetTags[facet] === tag),
  );
  const heights = Float64Array.from(firstCells(mesh, wall), ({ height }) => height).sort();
  return {
    facets: heights.length,
    firstHeight: { min: heights[0], median: median(heights), max: heights.at(-1)! },
    count: median(wall.facets.map(rowsOn)),
  };
}

/** Under `adapt`, the cells that are no simplices and are no part of an adapted layer. */
function warnOfOtherCells({ given, prepared: { parentCell }, found, keptCells }: Peeled, context: Context): void {
  const inStack = new Uint8Array(given.cells.kinds.length);
  parentCell?.forEach((cell, simplex) => found!.stackOf[simplex] >= 0 && (inStack[cell] = 1));
  const count = (test: (cell: number) => boolean): number =>
    given.cells.kinds.filter((kind, cell) => isLayerKind(kind) && test(cell)).length;
  const [kept, split] = [
    count((cell) => keptCells?.[cell] === 1),
    count((cell) => !keptCells?.[cell] && !inStack[cell]),
  ];
  if (kept > 0)
    context.warn(
      'layer-kept',
      `${kept} cells of layers stay as they are: they are hexahedra or frozen, or touch such cells.`,
    );
  if (split > 0)
    context.warn(
      'cells-split',
      `${split} cells that belong to no wall layer, as in a wake or a structured block, were split into simplices.`,
    );
}

function warnOfShortColumns({ top: { columns }, wantedFirst }: Room, context: Context): void {
  const short = [...wantedFirst.keys()].filter(
    (v) => (columns.heightsAt(v)[0] ?? 0) < SHORT_FIRST_ROW * wantedFirst[v],
  );
  if (short.length === 0) return;
  const { dim, points } = columns.wall;
  context.warn(
    'layer-shortened',
    `At ${short.length} of ${wantedFirst.length} wall vertices, such as (${Array.from(points.subarray(3 * short[0], 3 * short[0] + dim), (x) => Number(x.toPrecision(6))).join(', ')}), ` +
      'there is no room for the layer at its first height: a gap, a sharp corner or a frozen part is in the way.',
  );
}
