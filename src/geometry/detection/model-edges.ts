import { elementsAroundVertices, type VertexLists } from '../../mesh/adjacency.js';
import { arcEnds } from '../primitives/circles.js';
import { noiseAlong, noiseAt } from './precision.js';
import {
  CLEAR_TURN,
  FEWEST_CURVED_PIECES,
  type Grouping,
  LARGEST_NOISE_TURN,
  type Tolerances,
  WIDE_PIECE,
} from './tolerances.js';
import { addScaled, angle, between, distance, dot, normalise } from '../../math/vectors.js';

const STRAIGHT = 0;
const BENT = 1;
const CORNER = 2;

/** Lines, with the state of each vertex: STRAIGHT, BENT or CORNER. */
interface Network {
  points: Float64Array;
  noise: Float64Array;
  nodes: Int32Array;
  around: VertexLists;
  state: Uint8Array;
}

/** Sorts lines into model edges, and adds their ends to `corner`. Lines that are not `alike` never share one. */
export function findModelEdges(
  points: Float64Array,
  nodes: Int32Array,
  alike: (first: number, second: number) => boolean,
  corner: Uint8Array,
  { noise, smooth, featureAngle }: Tolerances,
): Grouping {
  const around = elementsAroundVertices(nodes, 2, corner.length);
  const state = new Uint8Array(corner.length);
  const network = { points, noise, nodes, around, state };
  for (let v = 0; v < corner.length; v++) {
    const at = around.starts[v],
      degree = around.starts[v + 1] - at;
    if (degree === 0) continue;
    const joins = degree === 2 && !corner[v] && alike(around.items[at], around.items[at + 1]);
    state[v] = joins ? localState(network, v, featureAngle) : CORNER;
  }
  forEachChain(network, BENT, (chain) => splitAtLargestOffsets(network, chain));
  if (smooth) {
    forEachChain(network, CORNER, (chain) => setOffStraightPieces(network, chain));
    forEachChain(network, CORNER, (chain) => {
      if (pieceEnds(state, chain).length <= FEWEST_CURVED_PIECES) return;
      for (const v of arcEnds(points, noise, chain, state[chain[0]] !== CORNER)) state[v] = CORNER;
    });
    forEachChain(network, CORNER, (chain) => {
      if (pieceEnds(state, chain).length > FEWEST_CURVED_PIECES) return;
      for (const v of chain) if (state[v] === BENT) state[v] = CORNER;
    });
  }
  const ending = smooth ? CORNER : BENT;
  const entity = new Int32Array(nodes.length / 2);
  const curved: number[] = [];
  forEachChain(network, ending, (chain, lines) => {
    for (const line of lines) entity[line] = curved.length;
    curved.push(smooth && chain.some((v) => state[v] === BENT) ? 1 : 0);
  });
  for (let v = 0; v < corner.length; v++) if (state[v] >= ending) corner[v] = 1;
  return { entity, curved: Uint8Array.from(curved) };
}

const farEnd = (nodes: Int32Array, line: number, v: number): number => nodes[2 * line] + nodes[2 * line + 1] - v;

function localState(network: Network, v: number, featureAngle: number): number {
  const { points, nodes, around } = network;
  const a = farEnd(nodes, around.items[around.starts[v]], v),
    b = farEnd(nodes, around.items[around.starts[v] + 1], v);
  const turned = turn(points, a, v, b);
  if (turned < LARGEST_NOISE_TURN && offsetFromChord(network, a, v, b) === 0) return STRAIGHT;
  return turned > featureAngle ? CORNER : BENT;
}

/** Visits the vertices and lines between vertices whose state is at least `ending`. A loop repeats its first vertex. */
function forEachChain(network: Network, ending: number, visit: (chain: number[], lines: number[]) => void): void {
  const { nodes, around, state } = network;
  const done = new Uint8Array(nodes.length / 2);
  for (let least = ending; least >= STRAIGHT; least--) {
    for (let k = 0; k < nodes.length; k++) {
      if (done[k >> 1] || state[nodes[k]] < least) continue;
      const chain = [nodes[k]],
        lines: number[] = [];
      for (let v = nodes[k], line = k >> 1; !done[line];) {
        done[line] = 1;
        lines.push(line);
        chain.push((v = farEnd(nodes, line, v)));
        if (state[v] >= ending) break;
        line = around.items[around.starts[v]] + around.items[around.starts[v] + 1] - line;
      }
      visit(chain, lines);
    }
  }
}

const work = new Float64Array(6);

function turn(points: Float64Array, a: number, v: number, b: number): number {
  between(points, a, v, work, 0);
  between(points, v, b, work, 3);
  return angle(work, 0, work, 3);
}

/** The distance of v from the line through a and b, or 0 if noise explains it. */
function offsetFromChord({ points, noise }: Network, a: number, v: number, b: number): number {
  between(points, a, b, work, 0);
  between(points, a, v, work, 3);
  const length = normalise(work, 0),
    along = dot(work, 0, work, 3);
  addScaled(work, 3, -along, work, 0);
  const gap = normalise(work, 3),
    share = length > 0 ? along / length : 0;
  const allowed =
    noiseAlong(noise, v, work, 3) +
    Math.abs(1 - share) * noiseAlong(noise, a, work, 3) +
    Math.abs(share) * noiseAlong(noise, b, work, 3);
  return gap > allowed + 4 * Number.EPSILON * length ? gap : 0;
}

/** Turns too slight to see between neighbours can add up, so each piece is tested whole, as in Douglas-Peucker. */
function splitAtLargestOffsets(network: Network, chain: number[]): void {
  network.state[chain[0]] ||= BENT;
  const spans = [[0, chain.length - 1]];
  for (const [from, to] of spans) {
    let worst = -1,
      largest = 0;
    for (let k = from + 1; k < to; k++) {
      const gap = offsetFromChord(network, chain[from], chain[k], chain[to]);
      if (gap <= largest) continue;
      largest = gap;
      worst = k;
    }
    if (worst < 0) continue;
    network.state[chain[worst]] = BENT;
    spans.push([from, worst], [worst, to]);
  }
}

/** The positions in the chain where straight pieces start and end. */
function pieceEnds(state: Uint8Array, chain: number[]): number[] {
  const ends: number[] = [];
  for (let k = 0; k < chain.length; k++) if (state[chain[k]] !== STRAIGHT) ends.push(k);
  return ends;
}

/** Puts corners on the pieces that are straight by design, which makes them model edges of their own. */
function setOffStraightPieces(network: Network, chain: number[]): void {
  const { points, noise, state } = network;
  const ends = pieceEnds(state, chain);
  const pieces = ends.length - 1;
  const loop = state[chain[0]] !== CORNER;
  const joint = (k: number): number => chain[ends[loop ? (k + 2 * pieces) % pieces : k]];
  const isSoft = (k: number): boolean => loop || (k > 0 && k < pieces);
  const turnAt = (k: number): number => (isSoft(k) ? turn(points, joint(k - 1), joint(k), joint(k + 1)) : 0);
  const lengthOf = (k: number): number => distance(points, joint(k), joint(k + 1));
  const isStraight = (k: number): boolean => {
    const isClear = (end: number): boolean =>
      !isSoft(end) || turnAt(end) * lengthOf(k) > CLEAR_TURN * noiseAt(noise, joint(end));
    const isWide = (end: number, piece: number, beyond: number): boolean =>
      !isSoft(end) || (lengthOf(k) > WIDE_PIECE * lengthOf(piece) && turnAt(end) <= turnAt(beyond));
    if (!isClear(k) || !isClear(k + 1)) return false;
    const lines = ends[k + 1] - ends[k];
    if (lines === 1) return isWide(k, k - 1, k - 1) && isWide(k + 1, k + 1, k + 2);
    if (lines > 2 || !isSoft(k) || !isSoft(k + 1)) return true;
    // Three points in line are no accident at an inflection, where the turns at the two ends undo each other.
    between(points, joint(k - 1), joint(k), work, 0);
    between(points, joint(k + 1), joint(k + 2), work, 3);
    return angle(work, 0, work, 3) > Math.max(turnAt(k), turnAt(k + 1));
  };
  for (let k = 0; k < pieces; k++) if (isStraight(k)) state[joint(k)] = state[joint(k + 1)] = CORNER;
}
