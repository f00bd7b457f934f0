import { InputError } from '../errors.js';
import { placeOf } from '../mesh/defects.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import { type Features, type FeatureSettings, findFeatures } from './features.js';
import { SideMatcher } from './periodic-matcher.js';
import { candidateRotations, rotate } from './periodic-motion.js';
import { badPeriodic, collectSides, type PeriodicSide } from './periodic-side.js';

/** Matching vertices may be this share of a side's width apart, on top of the noise in their coordinates. */
const MATCH_TOLERANCE = 1e-6;

/** Side B is side A moved by `x -> rotation x + shift`. */
export interface PeriodicPair {
  tags: [number, number];
  /** `dim` by `dim`, row by row; exactly the identity for a translation. */
  rotation: Float64Array;
  shift: Float64Array;
  /** For each vertex on A its vertex on B, which on the axis is itself; -1 for the others. */
  image: Int32Array;
  /** The vertices of A's facets, `dim` each. Their images are B's facets. */
  facets: Int32Array;
}

/** Finds the motion between the sides of each pair of facet tags, or refuses sides that do not match. */
export function matchPeriodic(mesh: CheckedMesh, pairs: readonly (readonly [number, number])[]): PeriodicPair[] {
  const tags = pairs.flat();
  const repeated = tags.find((tag, k) => tags.indexOf(tag) !== k);
  if (repeated !== undefined) throw badPeriodic(`tag ${repeated} is named twice, but a side has one partner`);
  const sides = tags.length > 0 ? collectSides(mesh, tags) : [];
  return pairs.map((_, k) => matchSides(mesh, sides[2 * k], sides[2 * k + 1]));
}

function matchSides(mesh: CheckedMesh, a: PeriodicSide, b: PeriodicSide): PeriodicPair {
  const { dim } = mesh;
  const tolerance = 2 * MATCH_TOLERANCE * a.radius + 8 * (a.noise + b.noise);
  const rotations = candidateRotations(dim, a, b, tolerance);
  const matcher = new SideMatcher(dim, a, b, tolerance);
  const counted = a.nodes.length === b.nodes.length && a.vertices.length === b.vertices.length;
  const rotation = counted ? rotations.find((candidate) => matcher.firstUnmatchedFacet(candidate) < 0) : undefined;
  if (!rotation) throw mismatch(mesh, a, b, rotations, tolerance);
  const image = new Int32Array(vertexCount(mesh)).fill(-1);
  matcher.image.forEach((w, v) => (image[a.vertices[v]] = b.vertices[w]));
  return {
    tags: [a.tag, b.tag],
    rotation: dim === 3 ? rotation.slice() : Float64Array.of(rotation[0], rotation[1], rotation[3], rotation[4]),
    shift: meanShift(a, b, rotation, matcher.image).slice(0, dim),
    image,
    facets: a.nodes.map((v) => a.vertices[v]),
  };
}

/** Summed as differences from the first, so that a shift that all vertices agree on comes out exact. */
function meanShift(a: PeriodicSide, b: PeriodicSide, rotation: Float64Array, image: Int32Array): Float64Array {
  const [first, sum, moved] = [new Float64Array(3), new Float64Array(3), new Float64Array(3)];
  image.forEach((w, v) => {
    rotate(rotation, a.points, 3 * v, moved);
    for (let i = 0; i < 3; i++) {
      if (v === 0) first[i] = b.points[3 * w + i] - moved[i];
      sum[i] += b.points[3 * w + i] - moved[i] - first[i];
    }
  });
  return first.map((x, i) => x + sum[i] / image.length);
}

/** Says where the motion that comes nearest fails. */
function mismatch(
  mesh: CheckedMesh,
  a: PeriodicSide,
  b: PeriodicSide,
  rotations: Float64Array[],
  tolerance: number,
): InputError {
  const { dim } = mesh;
  const [forth, back] = [new SideMatcher(dim, a, b, tolerance), new SideMatcher(dim, b, a, tolerance, true)];
  const misfits = rotations.map((rotation) => forth.misfit(rotation));
  const rotation = rotations[misfits.indexOf(misfits.reduce((least, misfit) => Math.min(least, misfit)))];
  const refusal = (why: string): InputError => {
    const [first, second] = [a.size, b.size].map((size) => Number(size.toPrecision(7)));
    const differ = Math.abs(a.size - b.size) > (10 * tolerance * a.size) / a.radius;
    const sizes = differ ? ` Their ${dim === 2 ? 'lengths' : 'areas'} are ${first} and ${second}.` : '';
    return new InputError('periodic-mismatch', `Periodic sides ${a.tag} and ${b.tag} do not match: ${why}.${sizes}`);
  };
  for (const [matcher, from, to] of [
    [forth, a, b],
    [back, b, a],
  ] as const) {
    const v = matcher.firstUnmatchedVertex(rotation);
    if (v < 0) continue;
    const vertex = from.vertices[v];
    const wanted = placeOf({ dim, points: matcher.move(rotation, [v]) }, [0]);
    return refusal(
      `vertex ${vertex} (counting from 0) of side ${from.tag}, at ${placeOf(mesh, [vertex])}, has no partner on side ${to.tag} at ${wanted}`,
    );
  }
  const facet = forth.firstUnmatchedFacet(rotation);
  const [side, lone] = facet >= 0 ? [a, facet] : [b, Math.max(0, back.firstUnmatchedFacet(rotation))];
  const vertices = side.nodes.slice(dim * lone, dim * lone + dim).map((v) => side.vertices[v]);
  return refusal(
    `the vertices do, but the facet of side ${side.tag} with vertices ${vertices.join(', ')} (counting from 0), near ${placeOf(mesh, vertices)}, has no partner that faces it`,
  );
}

/** As `findFeatures`, but a corner or ridge on one side of a pair is one on the other too, through chains of pairs. */
export function findPeriodicFeatures(
  mesh: CheckedMesh,
  pairs: PeriodicPair[],
  settings: FeatureSettings = {},
): Features {
  const corners = [...(settings.corners ?? [])],
    seams = [...(settings.seams ?? [])];
  const count = vertexCount(mesh);
  const edgeKey = (v: number, w: number): number => Math.min(v, w) * count + Math.max(v, w);
  for (;;) {
    const features = findFeatures(mesh, {
      ...settings,
      corners: Int32Array.from(corners),
      seams: Int32Array.from(seams),
    });
    const { corner, ridges } = features;
    const isRidge = new Set(Array.from(ridges.entity, (_, r) => edgeKey(ridges.nodes[2 * r], ridges.nodes[2 * r + 1])));
    const known = corners.length + seams.length;
    for (const { facets, image } of pairs) {
      facets.forEach((v, at) => {
        if (corner[v] !== corner[image[v]]) corners.push(v, image[v]);
        if (mesh.dim === 2) return;
        const w = facets[at % 3 === 2 ? at - 2 : at + 1];
        if (isRidge.has(edgeKey(v, w)) !== isRidge.has(edgeKey(image[v], image[w])))
          seams.push(v, w, image[v], image[w]);
      });
    }
    if (corners.length + seams.length === known) return features;
  }
}
