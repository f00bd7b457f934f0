// Splits a smooth patch where one primitive ends, as at a blend, by region growing (Besl and Jain, 1988).
import { angle, between } from '../../math/vectors.js';
import { noiseAt } from '../detection/precision.js';
import { facetOf, sideEnd, sideStart } from '../topology.js';
import { type Primitive, PrimitiveProbe } from './primitive.js';
import { candidates, NOISE_MARGIN, type NoisySurface, recogniseSurface, refit, verticesOf } from './recognise.js';

/** A part of an entity is a primitive within this share of its radius. CAD kernels place the edges of a face that well. */
export const PART_TOLERANCE = 1e-6;
/**
 * A small part of any smooth shape is nearly a primitive, but leaves it gradually. Beyond a true one, the next vertices
 * are this many times further off than its own.
 */
export const ABRUPT_END = 200;
/** Twice the unknowns of a torus, and a few more. */
const SEED_VERTICES = 18;
/** After this many seeds in a row have found nothing, the rest is taken for a free-form surface. */
const MOST_FAILED_SEEDS = 12;
/** A border is a curve of the design if no more than this share of its vertices are sharp. Else it cuts through facets. */
const JAGGED_SHARE = 0.2;
/** Its multiples spread the seeds evenly, whatever their number. */
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
const FREE = -1;

export interface SmoothSurface extends NoisySurface {
  /** For each side: the one across it, or -1 on a ridge. */
  opposite: Int32Array;
  areas: Float64Array;
}

const probe = new PrimitiveProbe();

/** Makes ridges of the borders of primitives within these patches. A border that turns by `sharpTurn` is jagged. */
export function cutRoundPrimitives(surface: SmoothSurface, patches: Int32Array[], sharpTurn: number): void {
  const region = new Int32Array(surface.areas.length).fill(FREE);
  for (const facets of patches) {
    if (facets.length < 2 * SEED_VERTICES || recogniseSurface(surface, facets)) continue;
    let free = facets;
    for (let attempt = 1, failures = 0; failures < MOST_FAILED_SEEDS && free.length >= SEED_VERTICES; attempt++) {
      const seed = facetAtShare(surface.areas, free, (attempt * GOLDEN_SECTION) % 1);
      const found = findRegion(surface, region, seed);
      failures = found ? 0 : failures + 1;
      for (const facet of found ?? []) region[facet] = seed;
      if (found) free = free.filter((facet) => region[facet] === FREE);
    }
    for (const border of bordersOf(surface, region, facets)) {
      if (isJagged(surface, border, sharpTurn)) continue;
      for (const side of border) surface.opposite[side] = surface.opposite[surface.opposite[side]] = -1;
    }
  }
}

function facetAtShare(areas: Float64Array, facets: Int32Array, share: number): number {
  let left = share * facets.reduce((sum, facet) => sum + areas[facet], 0);
  return facets.find((facet) => (left -= areas[facet]) <= 0) ?? facets[0];
}

/** The facets of the primitive that the seed lies on, if it lies on one. */
function findRegion(surface: SmoothSurface, region: Int32Array, seed: number): Set<number> | undefined {
  const { points, nodes, noise } = surface;
  const seedVertices = new Set(nodes.subarray(3 * seed, 3 * seed + 3));
  const seedFacets = new Set([seed]);
  grow(
    surface,
    region,
    seedFacets,
    (v) => seedVertices.has(v) || (seedVertices.size < SEED_VERTICES && !!seedVertices.add(v)),
  );
  if (seedVertices.size < SEED_VERTICES) return undefined;
  for (let primitive of candidates(surface, [...seedFacets], [...seedVertices])) {
    probe.measure(primitive, points, 3 * nodes[3 * seed]);
    const tolerance =
      PART_TOLERANCE / Math.max(Math.abs(primitive.curvature), Math.abs(probe.hoopCurvature(primitive)));
    const holds = (v: number): boolean =>
      Math.abs(probe.measure(primitive, points, 3 * v)) <= tolerance + NOISE_MARGIN * noiseAt(noise, v);
    if (![...seedVertices].every(holds)) continue;
    const facets = new Set(seedFacets);
    while (grow(surface, region, facets, holds)) primitive = refit(primitive, points, verticesOf(nodes, 3, facets));
    if (standsOut(surface, facets, primitive)) return facets;
  }
  return undefined;
}

/** Adds the free facets that can be reached through vertices that it `admits`. Returns whether there were any. */
function grow(
  { nodes, opposite }: SmoothSurface,
  region: Int32Array,
  facets: Set<number>,
  admits: (v: number) => boolean,
): boolean {
  const before = facets.size;
  for (const facet of facets) {
    for (let side = 3 * facet; side < 3 * facet + 3; side++) {
      const next = facetOf(opposite[side]);
      if (opposite[side] >= 0 && region[next] === FREE && !facets.has(next) && admits(nodes[opposite[side]]))
        facets.add(next);
    }
  }
  return facets.size > before;
}

/** Whether the surface leaves the primitive abruptly, and the region is too wide to lie on it by accident. */
function standsOut({ points, nodes, opposite }: SmoothSurface, facets: Set<number>, primitive: Primitive): boolean {
  const gapAt = (v: number): number => Math.abs(probe.measure(primitive, points, 3 * v));
  const onBorder = new Set<number>(),
    beyond: number[] = [];
  for (const facet of facets) {
    for (let side = 3 * facet; side < 3 * facet + 3; side++) {
      if (opposite[side] < 0 || facets.has(facetOf(opposite[side]))) continue;
      onBorder.add(nodes[sideStart(side)]).add(nodes[sideEnd(side)]);
      beyond.push(gapAt(nodes[opposite[side]]));
    }
  }
  // Any three rows of an extruded surface lie on a cylinder, and so do four that are symmetric. It takes five.
  const outer = [...facets].filter((facet) => nodes.subarray(3 * facet, 3 * facet + 3).some((v) => onBorder.has(v)));
  const vertices = verticesOf(nodes, 3, facets);
  if (verticesOf(nodes, 3, outer).length === vertices.length) return false;
  const within = Math.sqrt(vertices.reduce((sum, v) => sum + gapAt(v) ** 2, 0) / vertices.length);
  return beyond.length === 0 || Float64Array.from(beyond).sort()[beyond.length >> 1] > ABRUPT_END * within;
}

/** For each two regions that meet: the sides between them. */
function bordersOf({ opposite }: SmoothSurface, region: Int32Array, facets: Int32Array): Iterable<number[]> {
  const borders = new Map<string, number[]>();
  for (const facet of facets) {
    for (let side = 3 * facet; side < 3 * facet + 3; side++) {
      if (opposite[side] < 0 || region[facet] <= region[facetOf(opposite[side])]) continue;
      const key = `${region[facet]} ${region[facetOf(opposite[side])]}`;
      if (!borders.has(key)) borders.set(key, []);
      borders.get(key)!.push(side);
    }
  }
  return borders.values();
}

function isJagged({ points, nodes }: SmoothSurface, border: number[], sharpTurn: number): boolean {
  const previous = new Map<number, number>();
  const work = new Float64Array(6);
  let sharp = 0;
  const visit = (v: number, other: number): void => {
    if (previous.has(v)) {
      between(points, previous.get(v)!, v, work, 0);
      between(points, v, other, work, 3);
      if (angle(work, 0, work, 3) > sharpTurn) sharp++;
    }
    previous.set(v, other);
  };
  for (const side of border) {
    visit(nodes[sideStart(side)], nodes[sideEnd(side)]);
    visit(nodes[sideEnd(side)], nodes[sideStart(side)]);
  }
  return sharp > JAGGED_SHARE * border.length;
}
