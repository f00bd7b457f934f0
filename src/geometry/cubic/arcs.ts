import { elementsAroundVertices, type VertexLists } from '../../mesh/adjacency.js';
import type { ExactCurves } from '../primitives/exact-curves.js';
import { CONIC_CHORDS, turnOntoConic } from './conic-tangent.js';
import type { Grouping } from '../detection/tolerances.js';
import { addScaled, between, cross, dot, length3, normalise, setScaled } from '../../math/vectors.js';

/** Chords of nearly one length would magnify the noise in their directions. */
const LEAST_CHORD_GROWTH = 1.01;
/** Only data that no smooth curve fits turn the tangent over 60° from the chord. */
const LEAST_TANGENT_COSINE = 0.5;

/**
 * Lines as cubic Hermite arcs. With weights p and q = 1 - p on its ends a and b, an arc is
 * `p a + q b + p q (E + (p - q) F)`. End `2 * line + i` is at vertex `nodes[2 * line + i]`.
 */
export interface CubicArcs extends Grouping {
  nodes: Int32Array;
  around: VertexLists;
  /** For each end: the end that meets it in the same model edge, or -1 at a corner. */
  opposite: Int32Array;
  /** E and F, six numbers for each line. */
  controlOffsets: Float64Array;
  /** The model edges that are circles or lie on primitives. Their arcs are then only a first approximation. */
  exact?: ExactCurves;
}

export function buildCubicArcs(
  points: Float64Array,
  nodes: Int32Array,
  edges: Grouping,
  corner: Uint8Array,
): CubicArcs {
  const around = elementsAroundVertices(nodes, 2, corner.length);
  const opposite = nodes.map((v, end) => {
    if (corner[v]) return -1;
    const line = around.items[around.starts[v]] + around.items[around.starts[v] + 1] - (end >> 1);
    return nodes[2 * line] === v ? 2 * line : 2 * line + 1;
  });
  const { entity, curved } = edges;
  const arcs = { nodes, around, opposite, entity, curved, controlOffsets: new Float64Array(3 * nodes.length) };
  const tangents = new Float64Array(6),
    span = new Float64Array(3);
  for (let line = 0; line < entity.length; line++) {
    if (!curved[entity[line]]) continue;
    tangentAt(points, arcs, 2 * line, tangents, 0);
    tangentAt(points, arcs, 2 * line + 1, tangents, 3);
    between(points, nodes[2 * line], nodes[2 * line + 1], span, 0);
    fitArc(span, tangents, arcs.controlOffsets, 6 * line);
  }
  return arcs;
}

const chord = new Float64Array(3);

/**
 * Writes E and F for the arc over `span`. `tangents` holds a unit vector at each end that points into the arc; for a
 * zero vector, the arc mirrors its other end. The speed at the ends is the one that best follows a circle.
 */
export function fitArc(span: Float64Array, tangents: Float64Array, controlOffsets: Float64Array, at: number): void {
  setScaled(chord, 0, 1, span, 0);
  const length = normalise(chord, 0);
  for (let end = 0; end < 6; end += 3) {
    if (dot(tangents, end, tangents, end) > 0) continue;
    setScaled(tangents, end, 1, tangents, 3 - end);
    addScaled(tangents, end, -2 * dot(tangents, end, chord, 0), chord, 0);
  }
  if (dot(tangents, 0, tangents, 0) === 0) return;
  const first = 2 / (1 + Math.abs(dot(tangents, 0, chord, 0))),
    second = 2 / (1 + Math.abs(dot(tangents, 3, chord, 0)));
  for (let i = 0; i < 3; i++) {
    const atA = first * tangents[i] - chord[i],
      atB = second * tangents[3 + i] + chord[i];
    controlOffsets[at + i] = (length * (atA + atB)) / 2;
    controlOffsets[at + 3 + i] = (length * (atA - atB)) / 2;
  }
}

const directions = new Float64Array(12);
const reaches = new Float64Array(4);

/**
 * Extrapolates the directions of the chords to the nearest few vertices to a chord of no length, by Lagrange
 * interpolation. On a circle their part across the tangent is linear in their length, so circles come out exact at any
 * spacing.
 */
function tangentAt(points: Float64Array, arcs: CubicArcs, end: number, out: Float64Array, at: number): void {
  const behind = arcs.opposite[end];
  let count = addChords(points, arcs, end, 1, 0, behind < 0 ? 3 : 2);
  count = addChords(points, arcs, behind, -1, count, count + 2);
  out.fill(0, at, at + 3);
  for (let j = 0; j < count; j++) {
    let weight = 1;
    for (let k = 0; k < count; k++) if (k !== j) weight *= reaches[k] / (reaches[k] - reaches[j]);
    addScaled(out, at, weight, directions, 3 * j);
  }
  normalise(out, at);
  if (!(dot(out, at, directions, 0) > LEAST_TANGENT_COSINE)) return setScaled(out, at, 1, directions, 0);
  // At a corner and next to one, the chords that are missing on one side are taken from the other.
  if (count < CONIC_CHORDS)
    count = addChords(points, arcs, end, 1, addChords(points, arcs, behind, -1, 0, 3), CONIC_CHORDS);
  if (count === CONIC_CHORDS) turnOntoConic(directions, reaches, out, at);
}

function addChords(
  points: Float64Array,
  arcs: CubicArcs,
  first: number,
  sign: number,
  count: number,
  most: number,
): number {
  const { nodes, opposite } = arcs;
  for (let end = first, previous = 0; end >= 0 && count < most; end = opposite[end ^ 1]) {
    between(points, nodes[first], nodes[end ^ 1], directions, 3 * count);
    const length = normalise(directions, 3 * count);
    if (length <= LEAST_CHORD_GROWTH * previous) break;
    setScaled(directions, 3 * count, sign, directions, 3 * count);
    reaches[count++] = sign * (previous = length);
  }
  return count;
}

/** Writes the point of an arc relative to its first end, then the first and second derivatives by q. */
export function evaluateArc(points: Float64Array, arcs: CubicArcs, line: number, q: number, out: Float64Array): void {
  const { nodes, controlOffsets } = arcs;
  const product = (1 - q) * q,
    difference = 1 - 2 * q;
  between(points, nodes[2 * line], nodes[2 * line + 1], chord, 0);
  for (let i = 0; i < 3; i++) {
    const even = controlOffsets[6 * line + i],
      odd = controlOffsets[6 * line + 3 + i];
    out[i] = q * chord[i] + product * (even + difference * odd);
    out[3 + i] = chord[i] + difference * even + (1 - 6 * product) * odd;
    out[6 + i] = -2 * even - 6 * difference * odd;
  }
}

const jet = new Float64Array(9);

export function arcCurvature(points: Float64Array, arcs: CubicArcs, line: number, q: number): number {
  evaluateArc(points, arcs, line, q, jet);
  const speed = normalise(jet, 3);
  cross(jet, 3, jet, 6, jet, 0);
  return length3(jet[0], jet[1], jet[2]) / (speed * speed);
}
