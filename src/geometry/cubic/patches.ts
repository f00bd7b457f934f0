import { fitArc, type CubicArcs } from './arcs.js';
import { type Fans, fitFans, hasNormal } from './fans.js';
import { markEdge } from '../detection/ridges.js';
import { type ExactSurfaces, recogniseSurfaces } from '../primitives/exact-surfaces.js';
import type { NoisySurface } from '../primitives/recognise.js';
import {
  connectSurface,
  elementsByLabel,
  facetOf,
  findSide,
  sideEnd,
  sideStart,
  type TriangleSurface,
} from '../topology.js';
import type { Grouping } from '../detection/tolerances.js';
import { addScaled, between, cross, dot, normalise, setScaled, TriangleFrame } from '../../math/vectors.js';

/** The numbers that `CubicPatches.controlOffsets` has for each facet. */
export const OFFSETS_WIDTH = 21;
/** Normals that are closer than this fix no axis. */
const LEAST_NORMAL_TURN = 1e-4;
/** A vertex replaces one of a plane's three if that widens their triangle by this factor. Over 1, so trading ends. */
const WIDER_SUPPORT = 1.1;
/** Patches that meet at a flatter angle are taken for one surface. */
const LEAST_CREASE_SINE = 0.3;

/**
 * Facets as cubic Bézier triangles, after the PN triangles of Vlachos et al. (2001). Each is the flat triangle, plus the
 * offset of the arc on each side as in `CubicArcs`, plus the product of the three barycentric coordinates times a vector
 * B. Facets on one edge share its arc, so they leave no gap.
 */
export interface CubicPatches extends TriangleSurface, Grouping, Fans {
  /** For each side: the one across it, or -1 on a ridge. */
  opposite: Int32Array;
  /** For each facet: E and F of its three sides, then B. Empty if every patch is flat. */
  controlOffsets: Float64Array;
  /** For each facet: 1 if it is narrow beside the bulge of its sides, so that the flat facet does not show where it lies. */
  slivers: Uint8Array;
  /** For each flat patch: a point on it and its unit normal. */
  planes: Float64Array;
  /** For each side: the ridge on it, or -1. */
  ridgeOf: Int32Array;
  /** The patches that are primitives. Their cubic triangles are rough, and serve only to find a point's facet. */
  exact: ExactSurfaces;
}

/** A ridge of one line shows no curvature of its own, so this also fits its arc to the patches beside it. */
export function buildCubicPatches(
  triangles: NoisySurface,
  { entity, curved }: Grouping,
  ridges: CubicArcs,
  corner: Uint8Array,
): CubicPatches {
  const { points, nodes } = triangles;
  const surface = connectSurface(points, nodes);
  const ridgeOf = new Int32Array(nodes.length).fill(-1);
  const ridgeSides = ridges.entity.map((_, r) => findSide(surface, ridges.nodes[2 * r], ridges.nodes[2 * r + 1]));
  ridgeSides.forEach((side, ridge) => markEdge(surface.ring, side, ridgeOf, ridge));
  const opposite = surface.ring.map((other, side) => (ridgeOf[side] < 0 ? other : -1));
  const exact = recogniseSurfaces(triangles, elementsByLabel(entity, curved.length), curved);
  const fans = fitFans(surface, opposite, { entity, curved }, corner, (patch) => !exact.surfaces[patch]);
  const controlOffsets = new Float64Array(curved.includes(1) ? OFFSETS_WIDTH * entity.length : 0);
  const slivers = new Uint8Array(entity.length);
  const planes = findPlanes(surface, { entity, curved });
  const patches = { ...surface, ...fans, entity, curved, opposite, controlOffsets, planes, ridgeOf, exact, slivers };
  ridgeSides.forEach((side, ridge) => {
    if (side < 0 || !ridges.curved[ridges.entity[ridge]] || ridges.opposite[2 * ridge] >= 0) return;
    if (ridges.opposite[2 * ridge + 1] < 0) fitArcBetweenPatches(patches, side, ridges, ridge);
  });
  for (let facet = 0; facet < entity.length; facet++) {
    if (!curved[entity[facet]]) continue;
    for (let i = 0, side = 3 * facet, at = OFFSETS_WIDTH * facet; i < 3; i++, side++, at += 6) {
      const ridge = ridgeOf[side],
        start = nodes[sideStart(side)];
      if (ridge < 0) fitArcOnSurface(patches, side, start, controlOffsets, at);
      else {
        setScaled(controlOffsets, at, 1, ridges.controlOffsets, 6 * ridge);
        setScaled(
          controlOffsets,
          at + 3,
          ridges.nodes[2 * ridge] === start ? 1 : -1,
          ridges.controlOffsets,
          6 * ridge + 3,
        );
      }
    }
    fitInterior(patches, facet);
  }
  return patches;
}

const tangents = new Float64Array(6);
const span = new Float64Array(3);
const axis = new Float64Array(3);

/** The arc on a side, starting from vertex `start`, that leaves each end in the tangent plane there. */
function fitArcOnSurface(
  patches: CubicPatches,
  side: number,
  start: number,
  controlOffsets: Float64Array,
  at: number,
): void {
  const { points, nodes, fanOf, normals } = patches;
  const first = nodes[sideStart(side)] === start ? sideStart(side) : sideEnd(side),
    second = sideStart(side) + sideEnd(side) - first;
  between(points, nodes[first], nodes[second], span, 0);
  // Only the part across the axis that the normal turns about is bent, which makes a helix of it on a cylinder.
  cross(normals, 3 * fanOf[first], normals, 3 * fanOf[second], axis, 0);
  if (normalise(axis, 0) > LEAST_NORMAL_TURN) addScaled(span, 0, -dot(span, 0, axis, 0), axis, 0);
  for (let end = 0; end < 6; end += 3) {
    const fan = fanOf[end === 0 ? first : second];
    setScaled(tangents, end, hasNormal(normals, fan) ? (end === 0 ? 1 : -1) : 0, span, 0);
    addScaled(tangents, end, -dot(tangents, end, normals, 3 * fan), normals, 3 * fan);
    normalise(tangents, end);
  }
  fitArc(span, tangents, controlOffsets, at);
}

/** The arc that leaves each end of a ridge along the line where the tangent planes of its two patches meet. */
function fitArcBetweenPatches(patches: CubicPatches, side: number, ridges: CubicArcs, ridge: number): void {
  const { points, nodes, ring, fanOf, normals } = patches;
  const normalAt = (of: number, v: number): number =>
    3 * fanOf[nodes[sideStart(of)] === v ? sideStart(of) : sideEnd(of)];
  between(points, ridges.nodes[2 * ridge], ridges.nodes[2 * ridge + 1], span, 0);
  for (let end = 0; end < 2; end++) {
    const v = ridges.nodes[2 * ridge + end];
    cross(normals, normalAt(side, v), normals, normalAt(ring[side], v), tangents, 3 * end);
    const sine = normalise(tangents, 3 * end),
      cosine = dot(tangents, 3 * end, span, 0) / Math.sqrt(dot(span, 0, span, 0));
    if (sine < LEAST_CREASE_SINE || Math.abs(cosine) < Math.SQRT1_2) {
      return fitArcOnSurface(patches, side, ridges.nodes[2 * ridge], ridges.controlOffsets, 6 * ridge);
    }
    setScaled(tangents, 3 * end, Math.sign(end === 0 ? cosine : -cosine), tangents, 3 * end);
  }
  fitArc(span, tangents, ridges.controlOffsets, 6 * ridge);
}

const edges = new Float64Array(9);

/**
 * A B of zero reproduces quadratics, which suits most facets. But a sliver that is narrower than the bulge of its sides
 * would ripple between them, so it gets the B with the least third derivatives.
 */
function fitInterior({ points, nodes, controlOffsets, slivers }: CubicPatches, facet: number): void {
  for (let i = 0; i < 3; i++)
    between(points, nodes[sideStart(3 * facet + i)], nodes[sideEnd(3 * facet + i)], edges, 3 * i);
  const at = OFFSETS_WIDTH * facet;
  let [norm, longest, bulge] = [0, 0, 0];
  // Inner products of cubic monomials are permanents in the products of the edges.
  for (let k = 0; k < 9; k += 3) {
    const i = (k + 3) % 9,
      j = (k + 6) % 9;
    const ii = dot(edges, i, edges, i),
      jj = dot(edges, j, edges, j),
      kk = dot(edges, k, edges, k);
    const ij = dot(edges, i, edges, j),
      ik = dot(edges, i, edges, k),
      jk = dot(edges, j, edges, k);
    longest = Math.max(longest, kk);
    bulge = Math.max(bulge, dot(controlOffsets, at + 2 * k, controlOffsets, at + 2 * k));
    norm += (ii * jj * kk + 2 * ij * ik * jk) / 3 + kk * ij * ij;
    const overlap = 2 * (ij * (ii * jk - jj * ik) + (ii * jj + ij * ij) * (ik - jk));
    addScaled(controlOffsets, at + 18, -overlap, controlOffsets, at + 2 * k + 3);
  }
  cross(edges, 0, edges, 3, edges, 6);
  const squaredWidth = dot(edges, 6, edges, 6) / longest;
  slivers[facet] = Number(squaredWidth < bulge);
  setScaled(controlOffsets, at + 18, bulge / (bulge + squaredWidth) / norm, controlOffsets, at + 18);
}

/** Each plane goes through three vertices that lie far apart, which keeps rounded coordinates from tilting it. */
function findPlanes({ points, nodes }: TriangleSurface, { entity, curved }: Grouping): Float64Array {
  const support = new Int32Array(3 * curved.length);
  for (let at = 0; at < nodes.length; at++) support[3 * entity[facetOf(at)] + (at % 3)] = nodes[at];
  const frame = new TriangleFrame();
  for (let at = 0, current = -1; at < nodes.length; at++) {
    const patch = entity[facetOf(at)];
    if (curved[patch]) continue;
    if (patch !== current) frame.setFacet(points, support, (current = patch));
    frame.locate(points, 3 * nodes[at]);
    for (let k = 0; k < 3 && current >= 0; k++) {
      if (Math.abs(frame.weights[k]) <= WIDER_SUPPORT) continue;
      support[3 * patch + k] = nodes[at];
      current = -1;
    }
  }
  const planes = new Float64Array(6 * curved.length);
  for (let patch = 0; patch < curved.length; patch++) {
    frame.setFacet(points, support, patch);
    const length = Math.sqrt(dot(frame.axes, 6, frame.axes, 6));
    setScaled(planes, 6 * patch, 1, points, 3 * support[3 * patch]);
    for (let i = 0; i < 3; i++) planes[6 * patch + 3 + i] = frame.axes[6 + i] / length;
  }
  return planes;
}
