import { pickRows } from '../math/arrays.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import { extentOf } from '../mesh/sizes.js';
import { findPatches } from './detection/patches.js';
import {
  COARSEST_ROUNDING,
  coordinateNoise,
  detectRounding,
  mixesPrecisions,
  type Rounding,
} from './detection/precision.js';
import { collectRidges, markApexes, markEdge, markLinesOnCurves, markPinches } from './detection/ridges.js';
import { findModelEdges } from './detection/model-edges.js';
import {
  connectSurface,
  facetOf,
  facetsAndBorders,
  findSide,
  renumber,
  type Renumbering,
  type TriangleSurface,
} from './topology.js';
import type { Grouping, Tolerances } from './detection/tolerances.js';

/** In degrees. */
export const DEFAULT_FEATURE_ANGLE = 45;
/** A chamfer at just the feature angle is sharp all along, however its coordinates were rounded. */
const ANGLE_MARGIN = 0.999;

/** Facets or ridges, sorted into the model edges or patches within which vertices may slide and collapse. */
export interface Entities {
  nodes: Int32Array;
  /** For each element. */
  entity: Int32Array;
  /** For each entity; 0 where it is not listed. */
  tag: Int32Array;
  /** For each entity: whether it goes to the output. */
  listed: Uint8Array;
  /** For each entity. */
  curved: Uint8Array;
}

/**
 * A vertex that is no corner lies on exactly one model edge, with two of its elements; or else on exactly one patch, with
 * one closed fan; or else on neither. At a vertex on a model edge, each fan of facets reaches from one of the two
 * elements to the other.
 */
export interface Features {
  /** The mesh's facets in their order, then the unlisted borders between cell tags. */
  facets: Entities;
  /** Two nodes each: the given lines in their order, less repeats, then those that were found. Empty in 2D. */
  ridges: Entities;
  /** For each vertex. */
  corner: Uint8Array;
}

export interface FeatureSettings {
  smooth?: boolean;
  /** In degrees. Under `smooth`, a turn of this much or more is a corner or a ridge. */
  featureAngle?: number;
  corners?: Int32Array;
  /** Edges of a volume mesh to keep. Lines share a model edge only if they agree in both `tags` and `ridge`. */
  lines?: { nodes: Int32Array; tags: Int32Array; ridge?: Uint8Array };
  /** More edges to make ridges of, two nodes each, that do not go to the output. */
  seams?: Int32Array;
}

const NONE = new Int32Array(0);

export function findFeatures(mesh: CheckedMesh, settings: FeatureSettings = {}): Features {
  const facets = facetsAndBorders(mesh);
  const lines = distinctLines(mesh.dim === 3 ? settings : {}, vertexCount(mesh));
  const boundary = { ...renumber(mesh, [facets, lines.nodes]), facets, lines };
  const cornersOf = ({ corner }: Features): Float64Array =>
    pickRows(
      boundary.points,
      3,
      Int32Array.from(boundary.vertices.keys()).filter((v) => corner[boundary.vertices[v]]),
    );
  const features = sortIntoEntities(mesh, boundary, settings);
  if (!mixesPrecisions(cornersOf(features))) return features;
  // Remeshing puts vertices with all their digits on sides that were rounded, and then only the true corners show it.
  const plain = cornersOf(sortIntoEntities(mesh, boundary, settings, COARSEST_ROUNDING));
  const { min, max } = extentOf({ dim: 3, points: plain });
  const rounding = detectRounding(plain, Math.hypot(...max.map((x, i) => x - min[i])) / (plain.length / 3));
  return rounding ? sortIntoEntities(mesh, boundary, settings, (size) => 2 * rounding(size)) : features;
}

/** The facets and lines, and both again on vertices of their own. */
interface LocalBoundary extends Renumbering {
  facets: Int32Array;
  lines: Lines;
}

function sortIntoEntities(
  mesh: CheckedMesh,
  boundary: LocalBoundary,
  settings: FeatureSettings,
  rounding?: Rounding,
): Features {
  const { smooth = false, featureAngle = DEFAULT_FEATURE_ANGLE, corners = NONE } = settings;
  const { points, vertices, lists, lines } = boundary;
  const noise = coordinateNoise(points, lists[0], mesh.dim, rounding);
  const tolerances = { noise, smooth, featureAngle: (ANGLE_MARGIN * featureAngle * Math.PI) / 180 };
  const corner = new Uint8Array(vertexCount(mesh));
  for (const v of corners) corner[v] = 1;
  const local = Uint8Array.from(vertices, (v) => corner[v]);
  const facetsAlike = alikeBy(mesh.facetTags);
  let facets: Grouping,
    ridges = describe(NONE, { entity: NONE, curved: new Uint8Array(0) }, NONE);
  if (mesh.dim === 2) facets = findModelEdges(points, lists[0], facetsAlike, local, tolerances);
  else {
    const found = findPatchesAndRidges(points, lists[0], lists[1], facetsAlike, local, tolerances);
    const [sameTag, sameKind] = [alikeBy(lines.tags), alikeBy(lines.kinds)];
    const edges = findModelEdges(points, found.ridges, (e, f) => sameTag(e, f) && sameKind(e, f), local, tolerances);
    facets = found.patches;
    if (smooth) markLinesOnCurves(found.surface, found.patches, found.ridges, edges);
    ridges = describe(
      found.ridges.map((v) => vertices[v]),
      edges,
      lines.tags,
    );
  }
  for (let v = 0; v < vertices.length; v++) corner[vertices[v]] = local[v];
  return { facets: describe(boundary.facets, facets, mesh.facetTags), ridges, corner };
}

function findPatchesAndRidges(
  points: Float64Array,
  nodes: Int32Array,
  lines: Int32Array,
  alike: (first: number, second: number) => boolean,
  corner: Uint8Array,
  tolerances: Tolerances,
): { surface: TriangleSurface; patches: Grouping; ridges: Int32Array } {
  const surface = connectSurface(points, nodes);
  const ridgeOf = new Int32Array(nodes.length).fill(-1);
  for (let line = 0; line < lines.length / 2; line++) {
    markEdge(surface.ring, findSide(surface, lines[2 * line], lines[2 * line + 1]), ridgeOf, line);
  }
  const joins = (side: number, other: number): boolean => ridgeOf[side] < 0 && alike(facetOf(side), facetOf(other));
  const patches = findPatches(surface, joins, tolerances);
  const ridges = collectRidges(surface, patches.opposite, lines, ridgeOf);
  markPinches(surface, patches.opposite, ridges, ridgeOf, corner);
  if (tolerances.smooth) markApexes(surface, patches, tolerances.featureAngle, corner);
  return { surface, patches, ridges };
}

/**
 * Listed elements come first and have a label each; the rest are all alike. Regions need no test: where just two
 * facets meet, they part the same two regions.
 */
const alikeBy =
  (labels: Int32Array) =>
  (first: number, second: number): boolean =>
    first < labels.length && second < labels.length
      ? labels[first] === labels[second]
      : first >= labels.length && second >= labels.length;

/** The given lines and then the seams, each edge once. Only the former have tags and kinds. */
interface Lines {
  nodes: Int32Array;
  tags: Int32Array;
  kinds: Int32Array;
}

function distinctLines({ lines, seams = NONE }: FeatureSettings, vertices: number): Lines {
  const seen = new Set<number>();
  const nodes: number[] = [],
    tags: number[] = [],
    kinds: number[] = [];
  const add = (a: number, b: number): boolean => {
    const key = Math.min(a, b) * vertices + Math.max(a, b);
    if (a === b || seen.has(key)) return false;
    seen.add(key);
    nodes.push(a, b);
    return true;
  };
  lines?.tags.forEach((tag, line) => {
    if (!add(lines.nodes[2 * line], lines.nodes[2 * line + 1])) return;
    tags.push(tag);
    kinds.push(lines.ridge?.[line] ?? 0);
  });
  for (let k = 0; k < seams.length; k += 2) add(seams[k], seams[k + 1]);
  return { nodes: Int32Array.from(nodes), tags: Int32Array.from(tags), kinds: Int32Array.from(kinds) };
}

function describe(nodes: Int32Array, { entity, curved }: Grouping, listedTags: Int32Array): Entities {
  const tag = new Int32Array(curved.length);
  const listed = new Uint8Array(curved.length);
  for (let element = 0; element < listedTags.length; element++) {
    tag[entity[element]] = listedTags[element];
    listed[entity[element]] = 1;
  }
  return { nodes, entity, tag, listed, curved };
}
