import { noiseAlong, noiseAt } from './precision.js';
import { cutRoundPrimitives } from '../primitives/segment.js';
import { elementsByLabel, facetOf, labelComponents, sideEnd, sideStart, type TriangleSurface } from '../topology.js';
import {
  CLEAR_TURN,
  FEWEST_CURVED_PIECES,
  type Grouping,
  LARGEST_NOISE_TURN,
  type Tolerances,
  WIDE_PIECE,
} from './tolerances.js';
import { angle, setScaled, TriangleFrame } from '../../math/vectors.js';

/** A vertex replaces one of a piece's three if that widens their triangle by this factor, so trades are few. */
const WIDER_SUPPORT = 1.5;
/** A turn this near a neighbour's sharpest is one more step of the same curve, not a tangent joint. */
const NEARLY_SHARPEST = 0.9;

export interface Patches extends Grouping {
  /** For each side: the one across it, or -1 on a ridge. */
  opposite: Int32Array;
  /** Three numbers for each facet. */
  normals: Float64Array;
}

/** A surface with the measures that sort it into patches. */
interface FacetedSurface extends TriangleSurface {
  noise: Float64Array;
  opposite: Int32Array;
  /** For each side with an opposite: the angle between the two facets. */
  turns: Float64Array;
  areas: Float64Array;
}

/** Sorts facets into patches. No patch runs across a side for which `joins` is false. */
export function findPatches(
  surface: TriangleSurface,
  joins: (side: number, other: number) => boolean,
  { noise, smooth, featureAngle }: Tolerances,
): Patches {
  const { nodes, ring } = surface;
  const { normals, areas } = measureFacets(surface);
  const opposite = new Int32Array(nodes.length).fill(-1);
  const turns = new Float64Array(nodes.length);
  for (let side = 0; side < nodes.length; side++) {
    const other = ring[side];
    if (other <= side || ring[other] !== side || !joins(side, other)) continue;
    turns[side] = turns[other] = turnAcross(nodes, normals, side, other);
    if (turns[side] > (smooth ? featureAngle : LARGEST_NOISE_TURN)) continue;
    opposite[side] = other;
    opposite[other] = side;
  }
  const faceted = { ...surface, noise, opposite, turns, areas };
  const piece = growFlatPieces(faceted);
  if (smooth) {
    const flat = flatByDesign(faceted, piece);
    cutRoundPieces(opposite, piece, (facet) => flat[piece[facet]] === 1);
    const smoothParts = labelComponents(opposite);
    const partPieces = countPieces(smoothParts.label, smoothParts.count, piece);
    const curvedParts = elementsByLabel(smoothParts.label, smoothParts.count).filter((_, part) => partPieces[part] > 1);
    cutRoundPrimitives(faceted, curvedParts, featureAngle);
    const { label, count } = labelComponents(opposite);
    const pieces = countPieces(label, count, piece);
    cutRoundPieces(opposite, piece, (facet) => pieces[label[facet]] < FEWEST_CURVED_PIECES);
  } else cutRoundPieces(opposite, piece, () => true);
  const { label, count } = labelComponents(opposite);
  const curved = Uint8Array.from(countPieces(label, count, piece), (pieces) => (pieces > 1 ? 1 : 0));
  return { entity: label, curved, opposite, normals };
}

/** The angle by which a surface turns between two sides on one edge, however their facets are oriented. */
function turnAcross(nodes: Int32Array, normals: Float64Array, side: number, other: number): number {
  const apart = angle(normals, 3 * facetOf(side), normals, 3 * facetOf(other));
  return nodes[sideStart(side)] === nodes[sideStart(other)] ? Math.PI - apart : apart;
}

function measureFacets({ points, nodes }: TriangleSurface): { normals: Float64Array; areas: Float64Array } {
  const frame = new TriangleFrame();
  const normals = new Float64Array(nodes.length);
  const areas = new Float64Array(nodes.length / 3);
  for (let facet = 0; facet < areas.length; facet++) {
    frame.setFacet(points, nodes, facet);
    setScaled(normals, 3 * facet, 1, frame.axes, 6);
    areas[facet] = (frame.base * frame.height) / 2;
  }
  return { normals, areas };
}

/**
 * Names each facet's flat piece by its first facet. A piece's plane is held by three of its vertices, which are
 * traded for wider ones as it grows, so the bound on flatness holds for the whole piece and tightens with its size.
 */
function growFlatPieces({ points, nodes, noise, opposite, turns, areas }: FacetedSurface): Int32Array {
  const piece = new Int32Array(areas.length).fill(-1);
  const queue = new Int32Array(areas.length);
  const frame = new TriangleFrame();
  const support = new Int32Array(3);
  const admits = (v: number): boolean => {
    const gap = Math.abs(frame.locate(points, 3 * v));
    let allowed = noiseAlong(noise, v, frame.axes, 6),
      farthest = 0;
    for (let k = 0; k < 3; k++) {
      allowed += Math.abs(frame.weights[k]) * noiseAlong(noise, support[k], frame.axes, 6);
      if (Math.abs(frame.weights[k]) > Math.abs(frame.weights[farthest])) farthest = k;
    }
    if (!(gap <= allowed)) return false;
    if (Math.abs(frame.weights[farthest]) > WIDER_SUPPORT) {
      support[farthest] = v;
      frame.setFacet(points, support, 0);
    }
    return true;
  };
  // Large facets go first, since they know their plane best.
  for (const seed of Int32Array.from(areas.keys()).sort((f, g) => areas[g] - areas[f] || f - g)) {
    if (piece[seed] >= 0) continue;
    for (let k = 0; k < 3; k++) support[k] = nodes[3 * seed + k];
    frame.setFacet(points, support, 0);
    queue[0] = piece[seed] = seed;
    for (let head = 0, tail = 1; head < tail; head++) {
      for (let side = 3 * queue[head], end = side + 3; side < end; side++) {
        const other = opposite[side];
        if (other < 0 || piece[facetOf(other)] >= 0 || turns[side] > LARGEST_NOISE_TURN) continue;
        if (admits(nodes[other])) piece[(queue[tail++] = facetOf(other))] = seed;
      }
    }
  }
  return piece;
}

const isBend = (opposite: Int32Array, piece: Int32Array, side: number): boolean =>
  opposite[side] >= 0 && piece[facetOf(side)] !== piece[facetOf(opposite[side])];

function cutRoundPieces(opposite: Int32Array, piece: Int32Array, chosen: (facet: number) => boolean): void {
  for (let side = 0; side < opposite.length; side++) {
    if (!isBend(opposite, piece, side) || !chosen(facetOf(side))) continue;
    opposite[opposite[side]] = -1;
    opposite[side] = -1;
  }
}

function countPieces(label: Int32Array, count: number, piece: Int32Array): Int32Array {
  const pieces = new Int32Array(count);
  for (let facet = 0; facet < piece.length; facet++) if (piece[facet] === facet) pieces[label[facet]]++;
  return pieces;
}

/** Tells the faces of the domain from the strips and quadrilaterals that happen to be flat on a curved surface. */
function flatByDesign(faceted: FacetedSurface, piece: Int32Array): Uint8Array {
  const { points, nodes, noise, opposite, turns, areas } = faceted;
  const onBend = new Uint8Array(points.length / 3),
    onRidge = new Uint8Array(points.length / 3);
  const area = new Float64Array(piece.length),
    sharpest = new Float64Array(piece.length);
  for (let side = 0; side < opposite.length; side++) {
    const own = piece[facetOf(side)];
    area[own] += areas[facetOf(side)] / 3;
    if (opposite[side] < 0) onRidge[nodes[sideStart(side)]] = onRidge[nodes[sideEnd(side)]] = 1;
    if (!isBend(opposite, piece, side)) continue;
    onBend[nodes[sideStart(side)]] = onBend[nodes[sideEnd(side)]] = 1;
    sharpest[own] = Math.max(sharpest[own], turns[side]);
  }
  const joined = new Uint8Array(piece.length),
    broad = new Uint8Array(piece.length),
    narrow = new Uint8Array(piece.length);
  const clearVotes = new Int32Array(piece.length);
  for (let side = 0; side < opposite.length; side++) {
    if (opposite[side] < 0) continue;
    const facet = facetOf(side),
      next = facetOf(opposite[side]),
      own = piece[facet];
    const a = nodes[sideStart(side)],
      b = nodes[sideEnd(side)];
    if (own === piece[next]) {
      joined[own] = 1;
      // An inner vertex or inner edge that keeps away from every bend: a strip has neither.
      if (!onBend[a] && (!onBend[b] || !onRidge[a])) broad[own] = 1;
      continue;
    }
    clearVotes[own] += turns[side] * Math.sqrt(area[own]) > CLEAR_TURN * noiseAt(noise, a) ? 1 : -1;
    if (areas[facet] <= WIDE_PIECE * areas[next] || turns[side] >= NEARLY_SHARPEST * sharpest[piece[next]])
      narrow[own] = 1;
  }
  return broad.map((isBroad, p) => ((isBroad || (joined[p] && !narrow[p])) && clearVotes[p] >= 0 ? 1 : 0));
}
