// How much the fields bend along a wall. The Hessian in the volume will not do: under a boundary layer it holds the
// wall's curvature times the steep rise across the layer, which stacked columns follow without error.
import { congruence } from '../../math/congruence.js';
import { Eigen } from '../../math/symmetric.js';
import { addScaled, between, cross, distance, dot, normalise } from '../../math/vectors.js';
import { QuadraticFit } from '../../recovery/quadratic-fit.js';
import { Stencil } from '../../recovery/stencil.js';
import { CREASE_COSINE } from './columns.js';
import { facetNormals, listAt, vertexNormals, type Wall } from './wall.js';

/** A stencil needs a few more vertices than a quadratic has terms, and must fix it this well. */
const STENCIL = { vertices: 7, conditioning: 1e-2, rings: 3 };

/** Marks the vertices where the wall has a sharp edge or a corner. */
export function creasesOf(wall: Wall): Uint8Array {
  const normals = vertexNormals(wall),
    ofFacets = facetNormals(wall).normals;
  return Uint8Array.from(
    wall.vertices,
    (_, v) => +listAt(wall.facetsAround, v).some((facet) => dot(normals, 3 * v, ofFacets, 3 * facet) < CREASE_COSINE),
  );
}

/** At each vertex of a crease: the direction in which its two most different facets meet. */
export function creaseTangents(wall: Wall, creases: Uint8Array): Float64Array {
  const { normals } = facetNormals(wall),
    tangents = new Float64Array(wall.points.length);
  creases.forEach((crease, v) => {
    const facets = crease ? listAt(wall.facetsAround, v) : [];
    let least = Infinity;
    for (const one of facets) {
      for (const other of facets) {
        if (dot(normals, 3 * one, normals, 3 * other) >= least) continue;
        least = dot(normals, 3 * one, normals, 3 * other);
        cross(normals, 3 * one, normals, 3 * other, tangents, 3 * v);
      }
    }
    // The faces of a plate with no thickness meet in no one direction.
    if (normalise(tangents, 3 * v) === 0) tangents[3 * v] = 1;
  });
  return tangents;
}

/**
 * The sum of |H| along the wall over some scalars, each with a value at every vertex of the wall. A symmetric tensor in
 * space for each vertex: in 2D, its size times the identity. It is zero on creases and where nothing can be fitted.
 */
export function wallHessians(wall: Wall, scalars: Float64Array[]): Float64Array {
  const creases = creasesOf(wall);
  return wall.dim === 2 ? alongCurve(wall, creases, scalars) : alongSurface(wall, creases, scalars);
}

function alongCurve({ points, neighbours }: Wall, creases: Uint8Array, scalars: Float64Array[]): Float64Array {
  const tensors = new Float64Array(3 * creases.length);
  creases.forEach((crease, v) => {
    const [a, b] = listAt(neighbours, v);
    if (crease || b === undefined) return;
    const [toA, toB] = [distance(points, v, a), distance(points, v, b)];
    for (const u of scalars) tensors[3 * v] += (2 * Math.abs((u[a] - u[v]) / toA + (u[b] - u[v]) / toB)) / (toA + toB);
    tensors[3 * v + 2] = tensors[3 * v];
  });
  return tensors;
}

/** Fits a quadratic in each vertex's tangent plane. No stencil reaches across a crease. */
function alongSurface(wall: Wall, creases: Uint8Array, scalars: Float64Array[]): Float64Array {
  const count = creases.length,
    normals = vertexNormals(wall),
    tensors = new Float64Array(6 * count);
  const [inPlane, gradients, hessians] = [2, 2, 3].map((width) => new Float64Array(width * count));
  const stencil = new Stencil(wall.neighbours),
    fit = new QuadraticFit(2, inPlane, stencil, false);
  const eigen = new Eigen(2),
    frame = new Float64Array(9),
    offset = new Float64Array(3),
    sum = new Float64Array(6),
    one = new Float64Array(3);
  for (let v = 0; v < count; v++) {
    if (creases[v]) continue;
    tangentFrame(normals, v, frame);
    stencil.reset(v);
    let fitted = false;
    for (let ring = 0, from = 0; ring < STENCIL.rings && !fitted; ring++) {
      for (const end = stencil.size; from < end; from++) if (!creases[stencil.vertices[from]]) stencil.addAround(from);
      for (const w of stencil.vertices.subarray(0, stencil.size)) {
        between(wall.points, v, w, offset, 0);
        inPlane.set([dot(offset, 0, frame, 0), dot(offset, 0, frame, 3)], 2 * w);
      }
      fitted = stencil.size >= STENCIL.vertices && fit.factor() >= STENCIL.conditioning;
    }
    if (!fitted) continue;
    sum.fill(0);
    for (const u of scalars) {
      fit.solve(u, 1, 0);
      fit.write(u[v], gradients, hessians);
      eigen.decompose(hessians, 3 * v);
      eigen.values.set(eigen.values.map(Math.abs));
      eigen.compose(one, 0);
      addScaled(sum, 0, 1, one, 0);
    }
    congruence(3, frame, true, sum, 0, tensors, 6 * v);
  }
  return tensors;
}

/** Writes two unit tangents and the normal of a vertex, as rows. */
export function tangentFrame(normals: Float64Array, v: number, frame: Float64Array): void {
  frame.fill(0).set(normals.subarray(3 * v, 3 * v + 3), 6);
  frame[Math.abs(frame[8]) < 0.7 ? 5 : 3] = 1;
  cross(frame, 3, frame, 6, frame, 0);
  normalise(frame, 0);
  cross(frame, 6, frame, 0, frame, 3);
}
