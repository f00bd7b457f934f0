// The sides of a mesh on which a field may jump or be held: its boundary, and the listed facets inside it.
import { cross, dot, normalise } from '../math/vectors.js';
import { sideVertices } from '../mesh/adjacency.js';
import { FacetTable } from '../mesh/facets.js';
import { type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { squaredDistance } from '../mesh/simplex.js';

/** Two facets of one wall face the same way to within 60°, however coarse one of them is. */
export const SAME_FACE_COSINE = 0.5;

export interface FacetList {
  mesh: SimplexMesh;
  /** `dim` vertices a facet. */
  nodes: Int32Array;
  /** Unit normals, three numbers each. On the boundary they point outward. */
  normals: Float64Array;
  /** For a boundary facet, `(dim + 1) * cell + i`, where it is opposite the cell's vertex i. For an inner one, -1. */
  sides: Int32Array;
  tags: Int32Array;
}

export function listFacets(mesh: SimplexMesh, open: number[]): FacetList {
  const { dim, cells, facets, facetTags } = mesh;
  const table = new FacetTable(dim, facets),
    inner = new Set(facetTags.map((_, facet) => table.add(facet)));
  const nodes = open.flatMap((side) => sideVertices(dim, cells, side));
  const tags = open.map((_, k) => {
    const facet = table.find(nodes[dim * k], nodes[dim * k + 1], nodes[dim * k + dim - 1]);
    inner.delete(facet);
    return facet < 0 ? 0 : facetTags[facet];
  });
  for (const facet of inner) {
    nodes.push(...facets.subarray(dim * facet, dim * (facet + 1)));
    tags.push(facetTags[facet]);
  }
  const sides = Int32Array.from(tags, (_, k) => open[k] ?? -1),
    normals = new Float64Array(3 * tags.length);
  sides.forEach((side, k) => writeNormal(mesh, nodes, dim * k, side < 0 ? -1 : cells[side], normals, 3 * k));
  return { mesh, nodes: Int32Array.from(nodes), normals, sides, tags: Int32Array.from(tags) };
}

export const verticesOf = ({ mesh: { dim }, nodes }: FacetList, facet: number): Int32Array =>
  nodes.subarray(dim * facet, dim * (facet + 1));

export function longestEdge({ mesh, nodes }: FacetList, facet: number): number {
  const { dim } = mesh;
  let longest = 0;
  for (let i = 0; i < dim; i++)
    longest = Math.max(longest, squaredDistance(mesh, nodes[dim * facet + i], nodes[dim * facet + ((i + 1) % dim)]));
  return Math.sqrt(longest);
}

/** Marks the vertices at which two boundary facets face each other across a crack, or behind a sharp trailing edge. */
export function crackTips(list: FacetList): Uint8Array {
  const { mesh, normals, sides } = list;
  const tips = new Uint8Array(vertexCount(mesh)),
    directions = new Map<number, number[]>();
  sides.forEach((side, facet) => {
    for (const v of side < 0 ? [] : verticesOf(list, facet)) {
      const seen = directions.get(v) ?? [],
        cosines = seen.map((other) => dot(normals, 3 * facet, normals, 3 * other));
      if (cosines.some((cosine) => cosine < -SAME_FACE_COSINE)) tips[v] = 1;
      if (cosines.every((cosine) => cosine < SAME_FACE_COSINE)) directions.set(v, [...seen, facet]);
    }
  });
  return tips;
}

/** From a facet's first vertex to its second, its third, and the vertex behind it. */
const arms = new Float64Array(9);

/** The unit normal of the facet listed from `nodes[from]`. It points away from the vertex `behind`, unless that is -1. */
export function writeNormal(
  { dim, points }: Pick<SimplexMesh, 'dim' | 'points'>,
  nodes: ArrayLike<number>,
  from: number,
  behind: number,
  out: Float64Array,
  at: number,
): void {
  const origin = dim * nodes[from];
  arms.fill(0);
  for (let k = 0; k < dim; k++) {
    for (let i = 1; i < dim; i++) arms[3 * (i - 1) + k] = points[dim * nodes[from + i] + k] - points[origin + k];
    if (behind >= 0) arms[6 + k] = points[dim * behind + k] - points[origin + k];
  }
  if (dim === 2) arms[5] = 1;
  cross(arms, 0, arms, 3, out, at);
  normalise(out, at);
  if (dot(out, at, arms, 6) > 0) for (let k = 0; k < 3; k++) out[at + k] *= -1;
}

/** The sides that one cell alone has. Cheaper than finding all neighbours, and takes cells in any orientation. */
export function findOpenSides(mesh: SimplexMesh): number[] {
  const { dim, cells } = mesh,
    onBoundary = boundaryHashes(mesh);
  const candidates: number[] = [];
  for (let base = 0; base < cells.length; base += dim + 1) {
    let count = 0;
    for (let at = base; at <= base + dim; at++) if (onBoundary[cells[at]] !== 0) count++;
    for (let at = base; at <= base + dim && count >= dim; at++)
      if (count > dim || onBoundary[cells[at]] === 0) candidates.push(at);
  }
  const table = new FacetTable(dim, Int32Array.from(candidates.flatMap((side) => sideVertices(dim, cells, side))));
  const shared = new Uint8Array(candidates.length);
  candidates.forEach((_, k) => {
    const first = table.add(k);
    if (first !== k) shared[first] = shared[k] = 1;
  });
  return candidates.filter((_, k) => !shared[k]);
}

/** Nonzero at boundary vertices: round an inner one every side comes twice, and the hashes cancel. */
function boundaryHashes(mesh: SimplexMesh): Int32Array {
  const { cells } = mesh,
    width = mesh.dim + 1;
  const open = new Int32Array(vertexCount(mesh));
  for (let base = 0; base < cells.length; base += width) {
    let sum = 0,
      allSides = 0;
    for (let at = base; at < base + width; at++) sum += hash(cells[at]);
    for (let at = base; at < base + width; at++) allSides ^= hash(sum - hash(cells[at]));
    for (let at = base; at < base + width; at++) open[cells[at]] ^= allSides ^ hash(sum - hash(cells[at]));
  }
  return open;
}

/** The finaliser of MurmurHash3. */
function hash(value: number): number {
  const mixed = Math.imul((value + 1) ^ ((value + 1) >>> 16), 0x85ebca6b);
  const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return again ^ (again >>> 16);
}
