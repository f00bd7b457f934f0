import { pickRows } from '../math/arrays.js';
import { connectedPieces, sideVertices } from './adjacency.js';
import { firstInSamePlace } from './coincident.js';
import { type DefectSink, placeOf } from './defects.js';
import { type SimplexMesh, vertexCount } from './mesh.js';

/**
 * Notes pieces that meet along a whole side but share no vertex there. Listed facets say that this is meant, so only
 * the `unlisted` boundary sides are looked at.
 */
export function noteUnsharedVertices(mesh: SimplexMesh, unlisted: number[], sink: DefectSink): void {
  const { dim, points, cells } = mesh;
  const sides = unlisted.map((side) => sideVertices(dim, cells, side));
  const vertices = Int32Array.from(new Set(sides.flat()));
  const first = firstInSamePlace({ dim, points: pickRows(points, dim, vertices) });
  if (first.every((k, own) => k === own)) return;
  const pieces = connectedPieces(cells, dim + 1, vertexCount(mesh));
  const apart = new Set<number>();
  first.forEach((k, own) => {
    if (pieces.ofVertex[vertices[k]] !== pieces.ofVertex[vertices[own]]) apart.add(vertices[k]).add(vertices[own]);
  });
  const example = sides.find((side) => side.every((v) => apart.has(v)));
  if (!example) return;
  sink.mended(
    'unshared-vertices',
    apart.size,
    `The mesh falls into ${pieces.count} pieces, because cells that touch do not share their vertices ` +
      `(${apart.size} vertices, as near ${placeOf(mesh, example)}). Each piece is treated alone. ` +
      'Option `mergePoints` joins them.',
  );
}
