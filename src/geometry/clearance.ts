// Keeps rebuilt walls from crossing where they face each other across a gap. Inside the domain the cells between two
// walls keep them apart; outside it nothing does, and the walls may be remeshed on different threads.
import { addScaled, dot, setScaled } from '../math/vectors.js';
import { buildAabbTree } from '../mesh/aabb-tree.js';
import { elementHolding, elementsAroundVertices, openSides, sideVertices } from '../mesh/adjacency.js';
import { placeOf } from '../mesh/defects.js';
import { vertexCount } from '../mesh/mesh.js';
import type { Context } from '../runtime/context.js';
import { type BoundaryModel, Projector } from './boundary-model.js';
import type { ConstrainedMesh, SmoothBoundary } from './classified-mesh.js';
import { type Features, type FeatureSettings, findFeatures } from './features.js';
import { RayCaster } from './ray-caster.js';
import { FOLLOWS } from './reference.js';

/** Each wall may stray into the gap by this share of it. Under a half, since the stray is only sampled. */
const SHARE_OF_GAP = 1 / 3;
/** Halving facets cuts their stray by this factor. Walls that need more than one halving count as touching. */
const ONE_HALVING = 4;
/** So do walls that are nearer than this share of a facet's size, even from behind: coordinates may have been rounded. */
const TOUCHING = 1e-4;

interface Clearance {
  /** For each vertex: how far the elements at it may stray from the shape. Infinity where no wall is near. */
  limits: Float64Array;
  /** The facets of the features that are too near another wall to follow a smooth shape. */
  touching: number[];
}

/**
 * Classifies a mesh by `constrain` so that its walls stay apart. Near ones get a tolerance below the gap. Touching ones
 * keep their facets' planes, and for that `constrain` is called again, with those facets as `kept`.
 */
export function keepWallsApart(
  constrain: (settings: FeatureSettings, kept?: Uint8Array) => ConstrainedMesh,
  settings: FeatureSettings,
  context: Context,
): ConstrainedMesh {
  let constrained = constrain(settings);
  if (!constrained.curved) return constrained;
  const clearance = findClearance(constrained, constrained.curved);
  if (clearance.touching.length > 0) {
    const { mesh, features } = constrained,
      first = mesh.dim * clearance.touching[0];
    context.warn(
      'walls-touch',
      `Curved walls touch or nearly touch at ${clearance.touching.length} facets, as near ` +
        `${placeOf(mesh, features.facets.nodes.subarray(first, first + mesh.dim))}. Smooth walls would cross there, ` +
        'so those keep their shape as with `boundary: exact`.',
    );
    const exact = withExactContact(constrained, constrained.curved, settings, clearance.touching);
    constrained = constrain(exact.settings, exact.kept);
  }
  if (constrained.curved) limitTolerances(constrained.curved, constrained.features, clearance);
  return constrained;
}

/** Casts a ray outward from each boundary facet, and measures the gap between the two shapes along it. */
function findClearance({ mesh, features, frozen }: ConstrainedMesh, curved: SmoothBoundary): Clearance {
  const { dim, points } = mesh,
    { nodes, entity } = features.facets;
  const outward = Int32Array.from(openSides(mesh.neighbours).flatMap((side) => sideVertices(dim, mesh.cells, side)));
  const verticesOf = (side: number): Int32Array => outward.subarray(dim * side, dim * (side + 1));
  const around = elementsAroundVertices(nodes, dim, vertexCount(mesh));
  const facetOf = new Int32Array(outward.length / dim).map((_, k) => elementHolding(around, nodes, dim, verticesOf(k)));
  const bends = (side: number): boolean =>
    curved.shape.curved.facets[entity[facetOf[side]]] === 1 && !frozen.facets?.[facetOf[side]];

  const tree = { ...buildAabbTree(dim, points, outward, dim), points, nodes: outward, width: dim };
  // A wall across the gap faces the ray.
  const rays = new RayCaster(tree, (_, cosine) => cosine < 0),
    projector = new Projector(curved.shape),
    point = new Float64Array(3);
  /** How far along the ray a side's shape lies beyond the point at some distance on it. */
  const shapeAhead = (side: number, distance: number): number => {
    if (!bends(side)) return 0;
    setScaled(point, 0, 1, rays.origin, 0);
    addScaled(point, 0, distance, rays.direction, 0);
    projector.project(false, facetOf[side], point, 0);
    addScaled(point, 0, -1, rays.origin, 0);
    return dot(point, 0, rays.direction, 0) - distance;
  };
  // Positive where the shape bulges into the gap, and negative where the facet does.
  const bulges = Float64Array.from(facetOf, (_, side) => (rays.aimFrom(side), shapeAhead(side, 0)));
  const reach =
    bulges.reduce((most, bulge) => Math.max(most, Math.abs(bulge)), 0) * 2 +
    curved.tolerance.facets.reduce((most, one) => Math.max(most, one), 0) / SHARE_OF_GAP;

  const limits = new Float64Array(vertexCount(mesh)).fill(Infinity),
    touching = new Set<number>();
  for (let side = 0; side < facetOf.length; side++) {
    const noise = TOUCHING * rays.aimFrom(side),
      other = rays.cast(noise, reach);
    if (other < 0 || !(bends(side) || bends(other))) continue;
    // The gap of a wedge closes toward its edge, so halved facets there have only half of it.
    const taper = verticesOf(side).some((v) => verticesOf(other).includes(v)) ? 1 / 2 : 1;
    const gap = taper * (rays.distance + shapeAhead(other, rays.distance) - bulges[side]);
    const intrusion = Math.max(0, -bulges[side], -bulges[other]);
    const touches = gap <= noise || SHARE_OF_GAP * gap < intrusion / ONE_HALVING;
    for (const one of [side, other].filter(bends)) {
      if (touches) touching.add(facetOf[one]);
      // A facet that lies behind its shape is out of the way, and need not be refined.
      else for (const v of verticesOf(one)) limits[v] = Math.min(limits[v], Math.max(SHARE_OF_GAP * gap, bulges[one]));
    }
  }
  return { limits, touching: [...touching] };
}

/** Lowers the tolerances in place. */
function limitTolerances({ tolerance }: SmoothBoundary, features: Features, { limits }: Clearance): void {
  for (const kind of ['facets', 'ridges'] as const) {
    const { nodes, entity } = features[kind],
      width = nodes.length / entity.length;
    nodes.forEach((v, at) => {
      const element = Math.floor(at / width);
      tolerance[kind][element] = Math.min(tolerance[kind][element], limits[v]);
    });
  }
}

/**
 * Settings under which the touching facets, and the curved ones beside them, are an exact polyhedron: each of their
 * kinks is a corner or a ridge. `kept` marks those facets.
 */
function withExactContact(
  { mesh, features }: ConstrainedMesh,
  { shape }: SmoothBoundary,
  settings: FeatureSettings,
  touching: number[],
): { settings: FeatureSettings; kept: Uint8Array } {
  const { dim } = mesh,
    { nodes, entity } = features.facets;
  const exact = findFeatures(mesh, { ...settings, smooth: false });
  const verticesOf = (facet: number): Int32Array => nodes.subarray(dim * facet, dim * (facet + 1));
  const verticesOfAll = (facets: number[]): Set<number> => new Set(facets.flatMap((facet) => [...verticesOf(facet)]));
  const curvedFacets = [...entity.keys()].filter((facet) => shape.curved.facets[entity[facet]]);
  const atContact = verticesOfAll(touching);
  const planes = new Set(
    curvedFacets.filter((f) => verticesOf(f).some((v) => atContact.has(v))).map((f) => exact.facets.entity[f]),
  );
  const kept = Uint8Array.from(exact.facets.entity, (plane) => Number(planes.has(plane)));
  const inZone = verticesOfAll([...kept.keys()].filter((facet) => kept[facet]));
  const seams = exact.ridges.nodes.filter((v, at, ends) => inZone.has(v) && inZone.has(ends[at ^ 1]));
  const corners = [...inZone].filter((v) => exact.corner[v]);
  return {
    settings: {
      ...settings,
      corners: Int32Array.from([...(settings.corners ?? []), ...corners]),
      seams: Int32Array.from([...(settings.seams ?? []), ...seams]),
    },
    kept,
  };
}

/** A reference would bend even a single facet, so the model is told in place that the kept ones are flat. */
export function flattenKept({ curved, reference }: BoundaryModel, features: Features, kept: Uint8Array): void {
  const { facets, ridges } = features,
    width = facets.nodes.length / kept.length;
  const inZone = new Set(facets.nodes.filter((_, at) => kept[Math.floor(at / width)]));
  const flatten = (set: number, isCurved: Uint8Array, entity: number): void => {
    isCurved[entity] = 0;
    if (reference) reference.follows[set][entity] = FOLLOWS.itself;
  };
  facets.entity.forEach((entity, facet) => kept[facet] && flatten(0, curved.facets, entity));
  const leaving = new Set(
    ridges.entity.filter((_, k) => !inZone.has(ridges.nodes[2 * k]) || !inZone.has(ridges.nodes[2 * k + 1])),
  );
  for (const entity of ridges.entity) if (!leaving.has(entity)) flatten(1, curved.ridges, entity);
}
