// The quadrilaterals of two periodic sides must be cut along the same diagonals, so their vertices are matched first.
import { InputError } from '../errors.js';
import { matchPeriodic } from '../geometry/periodic.js';
import { cellFinder, indicesWhere } from '../mesh/edit.js';
import { appendMeans } from '../mesh/fields.js';
import { type CheckedMesh, type Mesh, vertexCount } from '../mesh/mesh.js';
import { orientCells } from '../mesh/orient.js';
import { type Partners, partnersOf } from '../mesh/partners.js';
import { cornerNodes, edgesOf, isSimplexKind, keyOf, sidesOfCell } from '../mesh/sides.js';
import { type TagName, tagsNamed } from '../mesh/tags.js';

/** For `prepare`. Nothing where the mesh has no quadrilateral faces or no periodic sides. */
export function partnersBeforeSplit(mesh: Mesh, periodic: TagName[][]): Partners | undefined {
  const linked = (mesh.periodicLinks ?? []).map(({ pairs }) => pairs);
  if (mesh.dim === 2 || periodic.length + linked.length === 0 || mesh.cells.kinds.every(isSimplexKind))
    return undefined;
  try {
    const pairs = periodic.map((pair) => tagsNamed('periodic', pair, mesh.facets.tags, mesh.facetTagNames));
    const matches = matchPeriodic(fansOn(mesh, pairs.flat()), pairs as [number, number][]).map(({ image }) =>
      Int32Array.from([...indicesWhere(vertexCount(mesh), (v) => image[v] >= 0)].flatMap((v) => [v, image[v]])),
    );
    return partnersOf([...linked, ...matches]);
  } catch (error) {
    // Classification refuses these sides too, and can name the user's own facets.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The facets of some tags as fans from their centres, which have no diagonal. Each triangle is the open side of a stub. */
function fansOn(given: Mesh, tags: number[]): CheckedMesh {
  const mesh = orientCells(given),
    cellsWith = cellFinder(mesh);
  const [centres, triangles]: number[][][] = [[], []];
  const facetTags: number[] = [];
  mesh.facets.tags.forEach((tag, facet) => {
    if (!tags.includes(tag)) return;
    const corners = [...new Set(cornerNodes(mesh.facets, facet))];
    const sides = cellsWith(corners).flatMap((cell) => sidesOfCell(mesh.cells, cell)),
      outward = sides.find((side) => keyOf(side) === keyOf(corners)) ?? corners;
    const centre = vertexCount(mesh) + centres.push(corners) - 1;
    for (const edge of edgesOf(outward)) {
      triangles.push([centre, ...edge]);
      facetTags.push(tag);
    }
  });
  return {
    dim: 3,
    points: appendMeans(mesh.points, 3, centres),
    cells: Int32Array.from(triangles.flatMap((triangle) => [0, ...triangle])),
    cellTags: new Int32Array(triangles.length),
    neighbours: Int32Array.from(triangles.flatMap(() => [-1, 0, 0, 0])),
    facets: Int32Array.from(triangles.flat()),
    facetTags: Int32Array.from(facetTags),
  };
}
