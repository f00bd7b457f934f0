import { cellFinder, keepElements, preparedDataset } from '../../mesh/edit.js';
import type { Dataset, Mesh } from '../../mesh/mesh.js';
import { orientCells } from '../../mesh/orient.js';
import { prepare, type Prepared } from '../../mesh/prepare.js';
import { cornerNodes, isSimplexKind } from '../../mesh/sides.js';
import type { Context } from '../../runtime/context.js';
import type { BoundaryPlan } from '../classify.js';
import { partnersBeforeSplit } from '../periodic-split.js';
import type { CutPlan } from './cut.js';
import { sidesByRegion, type SidesOf } from './regions.js';

/** The input made ready for cutting: without any earlier cut, and in simplices unless its other cells may stay. */
export function uncut(
  input: Dataset,
  plan: CutPlan,
  boundary: BoundaryPlan,
  keepsLayers: boolean,
  context: Context,
): { whole: Dataset; prepared: Prepared } {
  const sidesOf = sidesByRegion(input.mesh, plan.tags, boundary.frozenRegions);
  const given = orientCells(withoutEarlierCut(input.mesh, plan.tags.cut, sidesOf));
  const mayStay = keepsLayers && !given.cells.kinds.every(isSimplexKind) && missesOtherCells(input, plan);
  const prepared = prepare({ ...input, mesh: given }, context, {
    rejoined: mayStay,
    partners: partnersBeforeSplit(given, boundary.periodic),
  });
  const stays = mayStay && prepared.addedVertices.length === 0 && !prepared.quadraticCells;
  return { whole: stays ? { ...input, mesh: given } : preparedDataset(given, prepared), prepared };
}

/** Whether the level keeps away from all cells that are no simplices. */
function missesOtherCells({ mesh: { cells }, fields }: Dataset, { field, value }: CutPlan): boolean {
  const { values } = fields.get(field)!;
  return cells.kinds.every((kind, cell) => {
    const corners = cornerNodes(cells, cell);
    return isSimplexKind(kind) || corners.every((v) => values[v] < value) || corners.every((v) => values[v] > value);
  });
}

/** The mesh without an earlier cut: that loses its facets, and the cells above it get the tag of those below. */
function withoutEarlierCut(mesh: Mesh, cutTag: number, sidesOf: SidesOf): Mesh {
  const { cells, facets } = mesh;
  if (!facets.tags.includes(cutTag)) return mesh;
  const cellsWith = cellFinder(mesh),
    onCut = new Set<number>(),
    joined = new Map<number, number>();
  const isOther = (facet: number): boolean => {
    if (facets.tags[facet] !== cutTag) return true;
    const own = cellsWith(cornerNodes(facets, facet)).map((cell) => cells.tags[cell]),
      { below, above } = sidesOf(own[0]);
    if (below === above || !own.includes(below) || !own.includes(above)) return true;
    joined.set(above, below);
    for (const v of cornerNodes(facets, facet)) onCut.add(v);
    return false;
  };
  const open = withoutMarksOffFacets(keepElements(mesh, 'facets', isOther), onCut);
  return { ...open, cells: { ...cells, tags: cells.tags.map((tag) => joined.get(tag) ?? tag) } };
}

/** The ridges and corners that remeshing found on an earlier cut go with it. */
function withoutMarksOffFacets(mesh: Mesh, onCut: Set<number>): Mesh {
  const { edges, corners } = mesh;
  if (!edges && !corners) return mesh;
  const facetsWith = cellFinder({ ...mesh, cells: mesh.facets });
  const stays = (vertices: Int32Array | number[]): boolean =>
    !vertices.every((v) => onCut.has(v)) || facetsWith(vertices).length > 0;
  const kept = keepElements(mesh, 'edges', (e) => edges!.tags[e] !== 0 || stays(cornerNodes(edges!, e)));
  return { ...kept, corners: corners?.filter((v) => stays([v])) };
}
