// Tells whether some facets lie on a cylinder, a cone, a sphere or a torus.
import { pickRows } from '../../math/arrays.js';
import { addScaled, between, cross, distance, dot, normalise, setScaled } from '../../math/vectors.js';
import { noiseAt } from '../detection/precision.js';
import { firstGuesses, principalAxes, type SurfaceSample } from './first-guess.js';
import { createPrimitive, type Primitive, PrimitiveProbe } from './primitive.js';
import { refinePrimitive } from './refine.js';

/** A fit has at most seven unknowns, so more points than this add only time. */
const MOST_SAMPLES = 128;
/** Three more than the unknowns, so that a fit is no accident. */
const FEWEST_VERTICES = { plane: 3, sphere: 7, cylinder: 8, cone: 9, torus: 10 };
/** A fit moves with the noise in its points, so a vertex can be this many times its own noise away. */
export const NOISE_MARGIN = 3;
/**
 * A whole entity is a primitive if its vertices are within this share of its relief. It can be generous, since the shape
 * still passes through each vertex: what the primitive misses is interpolated linearly.
 */
export const WHOLE_TOLERANCE = 5e-4;
/** This share of the vertices may lie on chords, where a remesher could not bring them onto the wall. */
const OUTLIER_SHARE = 0.05;
/** A facet that turns by 60° is 0.15 of its length from the surface. One that is further is not a facet of it. */
const LARGEST_SAGITTA = 0.15;

/** Triangles, and the noise in their coordinates. */
export interface NoisySurface {
  points: Float64Array;
  nodes: Int32Array;
  noise: Float64Array;
}

const probe = new PrimitiveProbe();

export function verticesOf(nodes: Int32Array, width: number, elements: Iterable<number>): number[] {
  const vertices = new Set<number>();
  for (const e of elements) for (let at = width * e; at < width * (e + 1); at++) vertices.add(nodes[at]);
  return [...vertices];
}

/** How far the facets are from being flat: their extent along the direction that they face most. */
export function reliefOf(surface: Omit<NoisySurface, 'noise'>, facets: ArrayLike<number> & Iterable<number>): number {
  const facing = principalAxes(facetFrames(surface, facets).normals)[2];
  let [low, high] = [Infinity, -Infinity];
  for (const facet of facets) {
    for (let at = 3 * facet; at < 3 * facet + 3; at++) {
      const height = dot(surface.points, 3 * surface.nodes[at], facing, 0);
      low = Math.min(low, height);
      high = Math.max(high, height);
    }
  }
  return high - low;
}

/** The primitive that all these facets lie on, if there is one. */
export function recogniseSurface(surface: NoisySurface, facets: Int32Array): Primitive | undefined {
  const { points, noise } = surface;
  const vertices = verticesOf(surface.nodes, 3, facets);
  const tolerance = WHOLE_TOLERANCE * reliefOf(surface, facets);
  const allowed = (v: number): number => tolerance + NOISE_MARGIN * noiseAt(noise, v);
  const countOutliers = (primitive: Primitive): number =>
    vertices.filter((v) => !(Math.abs(probe.measure(primitive, points, 3 * v)) <= allowed(v))).length;
  for (const fitted of candidates(surface, facets, vertices)) {
    if (countOutliers(fitted) > vertices.length / 2) continue;
    const primitive = refit(fitted, points, nearestVertices(fitted, points, vertices));
    const outliers = countOutliers(primitive);
    if (outliers <= OUTLIER_SHARE * vertices.length && holdsFacets(primitive, surface, facets, allowed))
      return primitive;
  }
  return undefined;
}

/** The best fit of each kind in turn. None is checked. */
export function* candidates(
  surface: NoisySurface,
  facets: ArrayLike<number>,
  vertices: number[],
): Generator<Primitive> {
  const frame = unitFrame(surface.points, vertices);
  const { centres, normals } = facetFrames(surface, thinned(facets, 8 * MOST_SAMPLES));
  const sample = {
    points: frame.points,
    centres: centres.map((x, k) => (x - frame.centre[k % 3]) / frame.size),
    normals,
  };
  for (const guess of firstGuesses(sample)) {
    if (guess && vertices.length >= FEWEST_VERTICES[guess.kind])
      yield transformed(refinePrimitive(guess, frame.points), frame.size, frame.centre);
  }
}

/** The same kind of primitive, fitted to these vertices. */
export function refit(primitive: Primitive, points: Float64Array, vertices: number[]): Primitive {
  const { centre, size, points: unit } = unitFrame(points, vertices);
  const shift = centre.map((x) => -x / size);
  return transformed(refinePrimitive(transformed(primitive, 1 / size, shift), unit), size, centre);
}

/** Leaves out the vertices that could be outliers. */
function nearestVertices(primitive: Primitive, points: Float64Array, vertices: number[]): number[] {
  const gaps = Float64Array.from(vertices, (v) => Math.abs(probe.measure(primitive, points, 3 * v)));
  const limit = gaps.toSorted()[gaps.length - 1 - Math.floor(OUTLIER_SHARE * gaps.length)];
  return vertices.filter((_, k) => !(gaps[k] > limit));
}

/** Whether the facets follow the primitive between their vertices, and its curvature explains each outlier. */
function holdsFacets(
  primitive: Primitive,
  { points, nodes }: NoisySurface,
  facets: Int32Array,
  allowed: (v: number) => number,
): boolean {
  const centre = new Float64Array(3);
  const unexplained = new Set<number>(),
    explained = new Set<number>();
  for (const facet of facets) {
    const [a, b, c] = [nodes[3 * facet], nodes[3 * facet + 1], nodes[3 * facet + 2]];
    const longest = Math.max(distance(points, a, b), distance(points, b, c), distance(points, c, a));
    for (let i = 0; i < 3; i++) centre[i] = (points[3 * a + i] + points[3 * b + i] + points[3 * c + i]) / 3;
    if (!(Math.abs(probe.measure(primitive, centre, 0)) <= LARGEST_SAGITTA * longest + allowed(a))) return false;
    // The chord that an outlier was left on was about twice as long as its edges are.
    const sagitta =
      (Math.max(Math.abs(primitive.curvature), Math.abs(probe.hoopCurvature(primitive))) * longest ** 2) / 2;
    for (const v of [a, b, c]) {
      const gap = Math.abs(probe.measure(primitive, points, 3 * v));
      if (gap > allowed(v)) (gap <= sagitta ? explained : unexplained).add(v);
    }
  }
  return [...unexplained].every((v) => explained.has(v));
}

function thinned(items: ArrayLike<number>, most: number): Int32Array {
  const length = Math.min(items.length, most);
  return Int32Array.from({ length }, (_, k) => items[Math.floor((k * items.length) / length)]);
}

/** A sample of the vertices, moved and scaled to fill the unit ball. */
function unitFrame(
  all: Float64Array,
  vertices: number[],
): { points: Float64Array; centre: Float64Array; size: number } {
  const points = pickRows(all, 3, thinned(vertices, MOST_SAMPLES));
  const centre = new Float64Array(3);
  for (let at = 0; at < points.length; at += 3) addScaled(centre, 0, 3 / points.length, points, at);
  let squared = 0;
  for (let at = 0; at < points.length; at += 3) {
    addScaled(points, at, -1, centre, 0);
    squared = Math.max(squared, dot(points, at, points, at));
  }
  const size = Math.sqrt(squared);
  return { points: points.map((x) => x / size), centre, size };
}

/** The facets' centres, and their normals with the root of their area as length. */
function facetFrames(
  { points, nodes }: Omit<NoisySurface, 'noise'>,
  facets: ArrayLike<number>,
): Omit<SurfaceSample, 'points'> {
  const [centres, normals] = [new Float64Array(3 * facets.length), new Float64Array(3 * facets.length)];
  const edges = new Float64Array(6);
  for (let k = 0; k < facets.length; k++) {
    const at = 3 * facets[k];
    for (let i = 0; i < 3; i++) addScaled(centres, 3 * k, 1 / 3, points, 3 * nodes[at + i]);
    between(points, nodes[at], nodes[at + 1], edges, 0);
    between(points, nodes[at], nodes[at + 2], edges, 3);
    cross(edges, 0, edges, 3, edges, 0);
    setScaled(normals, 3 * k, Math.sqrt(normalise(edges, 0)), edges, 0);
  }
  return { centres, normals };
}

/** Scaled about the origin, and then shifted. */
function transformed(primitive: Primitive, scale: number, shift: Float64Array): Primitive {
  const { kind, axis, radius, height, normalOut, normalUp, curvature } = primitive;
  const origin = primitive.origin.map((x, i) => scale * x + shift[i]);
  return createPrimitive(
    kind,
    origin,
    axis,
    [scale * radius, scale * height],
    [normalOut, normalUp],
    curvature / scale,
  );
}
