import { connectedPieces } from '../../mesh/adjacency.js';
import { type BoundaryGeometry, elementsOf } from '../boundary-geometry.js';
import type { BoundaryModel } from '../boundary-model.js';
import { facetsOnEdge } from '../topology.js';
import { fitToBudget } from './budget.js';
import { shapeLimits } from './shape-limits.js';
import { sampleWalls } from './wall-samples.js';

/** The default is at most this share of the diagonal of a connected piece of the boundary. */
const DEFAULT_HAUSDORFF = 1e-3;

/** A number for each facet and each ridge of a model. */
export type ByElement = Record<'facets' | 'ridges', Float64Array>;

export interface WallTolerances extends ByElement {
  /** Set if the walls take more than their share of the count even at their loosest default. */
  crowded: boolean;
}

export interface ToleranceSettings {
  /** A share of the diagonal of each connected piece of the boundary. */
  hausdorff?: number;
  hausdorffDistance?: number;
  /** For each facet: a length that replaces those, or Infinity. */
  local?: Float64Array;
  /** The vertices that the whole mesh is to have, if that is the goal. */
  vertices?: number;
}

/** The tolerance that the caller stated, and elsewhere one that follows each wall's own curvature and thickness. */
export function wallTolerances(shape: BoundaryModel, settings: ToleranceSettings): WallTolerances {
  const { own } = shape;
  const { hausdorff, hausdorffDistance, vertices } = settings;
  const isStated = (hausdorff ?? hausdorffDistance) !== undefined;
  const diagonals = pieceDiagonals(own);
  const local = onRidgesToo(
    own,
    settings.local ?? new Float64Array(elementsOf(own, false).entity.length).fill(Infinity),
  );
  const sets = (own.patches ? [false, true] : [false]).map((onRidge) => {
    const { nodes, width } = elementsOf(own, onRidge);
    const stated = onRidge ? local.ridges : local.facets;
    const tolerance = stated.map((length, element) =>
      length < Infinity
        ? length
        : (hausdorffDistance ?? (hausdorff ?? DEFAULT_HAUSDORFF) * diagonals[nodes[width * element]]),
    );
    if (isStated) return { tolerance };
    const samples = sampleWalls(shape, onRidge);
    const limits = shapeLimits(own, samples, onRidge).map((limit, element) =>
      stated[element] < Infinity ? Infinity : limit,
    );
    return { samples, limits, tolerance: tolerance.map((length, element) => Math.min(length, limits[element])) };
  });
  const byDefault = sets.filter((set) => set.samples !== undefined);
  const crowded = vertices !== undefined && !fitToBudget(byDefault, vertices);
  const curvedOnly = (facet: number): boolean => shape.curved.facets[own.patches!.entity[facet]] === 1;
  return { ...onRidgesToo(own, sets[0].tolerance, sets[1]?.tolerance, curvedOnly), crowded };
}

/** Gives each ridge the least of its own value and those of the facets on it that count. */
function onRidgesToo(
  { arcs: { nodes, entity }, patches }: BoundaryGeometry,
  facets: Float64Array,
  own?: Float64Array,
  counts: (facet: number) => boolean = () => true,
): ByElement {
  if (!patches) return { facets, ridges: new Float64Array(0) };
  const ridges = Float64Array.from(entity, (_, ridge) => {
    const beside = facetsOnEdge(patches, nodes[2 * ridge], nodes[2 * ridge + 1]).filter(counts);
    return Math.min(own?.[ridge] ?? Infinity, ...beside.map((facet) => facets[facet]));
  });
  return { facets, ridges };
}

/** For each vertex: the diagonal of its connected piece. A listed line through the volume gets that of the whole. */
function pieceDiagonals(geometry: BoundaryGeometry): Float64Array {
  const { points } = geometry;
  const { nodes, width } = elementsOf(geometry, false);
  const { count, ofVertex } = connectedPieces(nodes, width, points.length / 3);
  const low = new Float64Array(3 * (count + 1)).fill(Infinity),
    high = low.map((x) => -x);
  points.forEach((x, k) => {
    for (const at of [k % 3, 3 * (ofVertex[Math.floor(k / 3)] + 1) + (k % 3)]) {
      low[at] = Math.min(low[at], x);
      high[at] = Math.max(high[at], x);
    }
  });
  const extents = high.map((x, at) => x - low[at]);
  const diagonals = Array.from({ length: count + 1 }, (_, k) => Math.hypot(...extents.subarray(3 * k, 3 * k + 3)));
  return Float64Array.from(ofVertex, (piece) => diagonals[piece + 1]);
}
