// Taylor-Hood and similar pairs for Stokes flow are stable only where each simplex has a vertex off the boundary.
import type { Context } from '../runtime/context.js';
import { placeOf } from './defects.js';
import { cellFinder, indicesWhere } from './edit.js';
import { type Blend, Insertion } from './insert.js';
import { type Dataset, vertexCount } from './mesh.js';
import { SideCount } from './side-count.js';
import { cornerNodes, isSimplexKind, keyOf } from './sides.js';
import { squaredDistance } from './simplex.js';

/**
 * Halves the longest inner edge of each simplex that has no inner vertex, or else splits it at its centre. The cells are
 * positive and the boundary is listed. Old vertices keep their numbers, and each field stays the same function.
 */
export function addInnerVertices(dataset: Dataset, frozenCells: Uint8Array | undefined, context: Context): Dataset {
  const { mesh } = dataset,
    { dim, cells } = mesh;
  const sides = new SideCount(mesh),
    onBoundary = new Uint8Array(vertexCount(mesh));
  for (const facet of sides.boundary()) for (let i = 0; i < dim; i++) onBoundary[sides.facets[dim * facet + i]] = 1;
  const locked = indicesWhere(
    cells.kinds.length,
    (cell) =>
      onBoundary[cells.nodes[cells.offsets[cell]]] &&
      isSimplexKind(cells.kinds[cell]) &&
      cornerNodes(cells, cell).every((v) => onBoundary[v]),
  );
  const frozen = locked.filter((cell) => frozenCells?.[cell]);
  if (frozen.length > 0) {
    const place = placeOf(mesh, cornerNodes(cells, frozen[0]));
    context.warn(
      'frozen-boundary-cells',
      `Frozen cells (${frozen.length}, as near ${place}) keep all their vertices on the boundary.`,
    );
  }
  if (locked.length === frozen.length) return dataset;
  const cellsWith = cellFinder(mesh),
    facetsWith = cellFinder({ ...mesh, cells: mesh.facets }),
    linesWith = mesh.edges && cellFinder({ ...mesh, cells: mesh.edges });
  const maySplit = (edge: number[]): boolean =>
    facetsWith(edge).length === 0 &&
    !linesWith?.(edge).length &&
    cellsWith(edge).every((cell) => isSimplexKind(cells.kinds[cell]) && !frozenCells?.[cell]);
  const length = ([a, b]: number[]): number => squaredDistance(mesh, a, b);
  const blends = new Map<string, Blend>();
  for (const cell of locked.filter((each) => !frozenCells?.[each])) {
    const corners = [...cornerNodes(cells, cell)],
      edges = corners.flatMap((a, i) => corners.slice(0, i).map((b) => [a, b]));
    if (edges.some((edge) => blends.has(keyOf(edge)))) continue;
    const [vertices = corners] = edges.filter(maySplit).sort((p, q) => length(q) - length(p));
    blends.set(keyOf(vertices), { vertices, weights: vertices.map(() => 1 / vertices.length) });
  }
  const { mesh: split, fields, cellFields } = new Insertion(vertexCount(mesh), [...blends.values()]).into(dataset);
  return { mesh: split, fields, cellFields };
}
