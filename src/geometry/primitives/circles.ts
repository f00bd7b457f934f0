// Finds circles among chains of vertices, in the plane or in space. A loop repeats its first vertex.
import { addScaled, between, cross, distance, dot, length3, normalise } from '../../math/vectors.js';
import { noiseAt } from '../detection/precision.js';
import { FEWEST_CURVED_PIECES } from '../detection/tolerances.js';
import { createPrimitive, type Primitive, PrimitiveProbe } from './primitive.js';
import { NOISE_MARGIN, WHOLE_TOLERANCE } from './recognise.js';
import { ABRUPT_END, PART_TOLERANCE } from './segment.js';

/** Any three points lie on a circle, and so do four that are symmetric. */
const FEWEST_ARC_VERTICES = 5;

const probe = new PrimitiveProbe();

/** The circle through three vertices, as the cylinder across it. It has no finite radius if they are in line. */
function circleThrough(points: Float64Array, a: number, b: number, c: number): Primitive {
  const [edges, axis, origin] = [new Float64Array(6), new Float64Array(3), new Float64Array(3)];
  between(points, a, b, edges, 0);
  between(points, a, c, edges, 3);
  cross(edges, 0, edges, 3, axis, 0);
  const twiceArea = normalise(axis, 0);
  addScaled(origin, 0, dot(edges, 0, edges, 0) / (2 * twiceArea), edges, 3);
  addScaled(origin, 0, -dot(edges, 3, edges, 3) / (2 * twiceArea), edges, 0);
  cross(origin, 0, axis, 0, origin, 0);
  const radius = length3(origin[0], origin[1], origin[2]);
  addScaled(origin, 0, 1, points, 3 * a);
  return createPrimitive('cylinder', origin, axis, [radius, 0]);
}

const gapTo = (circle: Primitive, points: Float64Array, v: number): number =>
  length3(probe.measure(circle, points, 3 * v), probe.height, 0);

const farthest = (vertices: number[], measure: (v: number) => number): number =>
  vertices.reduce((best, v) => (measure(v) > measure(best) ? v : best));

/** Three vertices that span a wide triangle. Its height says how far the curve is from being straight. */
export function widestTriangle(points: Float64Array, vertices: number[]): { corners: number[]; relief: number } {
  const a = farthest(vertices, (v) => distance(points, vertices[0], v)),
    b = farthest(vertices, (v) => distance(points, a, v));
  const work = new Float64Array(6);
  between(points, a, b, work, 0);
  normalise(work, 0);
  const height = (v: number): number => {
    between(points, a, v, work, 3);
    cross(work, 0, work, 3, work, 3);
    return normalise(work, 3);
  };
  const c = farthest(vertices, height);
  return { corners: [a, b, c], relief: height(c) };
}

/** The circle that all these vertices lie on, if there is one. */
export function recogniseCircle(points: Float64Array, noise: Float64Array, vertices: number[]): Primitive | undefined {
  if (vertices.length <= FEWEST_CURVED_PIECES) return undefined;
  const { corners, relief } = widestTriangle(points, vertices);
  const circle = circleThrough(points, corners[0], corners[1], corners[2]);
  const holds = (v: number): boolean =>
    gapTo(circle, points, v) <= WHOLE_TOLERANCE * relief + NOISE_MARGIN * noiseAt(noise, v);
  return vertices.every(holds) ? circle : undefined;
}

/** The vertices where a circular arc ends within a chain, as it does in a blend. */
export function arcEnds(points: Float64Array, noise: Float64Array, chain: number[], loop: boolean): number[] {
  if (recogniseCircle(points, noise, chain)) return [];
  const lines = chain.length - 1;
  const vertexAt = (k: number): number | undefined => chain[loop ? (k + lines) % lines : k];
  const arcs: number[][] = [];
  for (let start = 0; start < (loop ? lines + (arcs[0]?.[0] ?? 0) : lines); start++) {
    const { from, to, abrupt } = growArc(points, noise, vertexAt, start, lines);
    if (abrupt) arcs.push([from, to]);
    start = Math.max(start, abrupt ? to - 1 : to - FEWEST_ARC_VERTICES);
  }
  // An arc is not set off where that would leave too few lines beside it to make a curve of.
  const leavesCurve = (gap: number): boolean => gap === 0 || gap >= FEWEST_CURVED_PIECES;
  return arcs
    .filter(([from, to], k) => {
      const before = k > 0 ? arcs[k - 1][1] : loop ? arcs[arcs.length - 1][1] - lines : 0,
        after = k + 1 < arcs.length ? arcs[k + 1][0] : loop ? arcs[0][0] + lines : lines;
      return leavesCurve(from - before) && leavesCurve(after - to);
    })
    .flatMap((ends) => ends.map((k) => vertexAt(k)!));
}

/** The longest stretch round position `start` that lies on one circle, and whether the chain leaves it abruptly. */
function growArc(
  points: Float64Array,
  noise: Float64Array,
  vertexAt: (k: number) => number | undefined,
  start: number,
  lines: number,
): { from: number; to: number; abrupt: boolean } {
  let [from, to] = [start, start + FEWEST_ARC_VERTICES - 1];
  if (to - from >= lines || vertexAt(to) === undefined) return { from, to, abrupt: false };
  const fit = (): Primitive => circleThrough(points, vertexAt(from)!, vertexAt((from + to) >> 1)!, vertexAt(to)!);
  let circle = fit();
  const gapAt = (k: number): number => (vertexAt(k) === undefined ? Infinity : gapTo(circle, points, vertexAt(k)!));
  const holds = (k: number): boolean =>
    gapAt(k) <= PART_TOLERANCE * circle.radius + 2 * NOISE_MARGIN * noiseAt(noise, vertexAt(k) ?? 0);
  if (!holds(from + 1) || !holds(to - 1)) return { from, to, abrupt: false };
  for (; to - from < lines - 1 && holds(to + 1); circle = fit()) to++;
  for (; to - from < lines - 1 && holds(from - 1); circle = fit()) from--;
  let squares = 0;
  for (let k = from; k <= to; k++) squares += gapAt(k) ** 2;
  const clear = ABRUPT_END * Math.sqrt(squares / (to - from + 1 - 3));
  return { from, to, abrupt: gapAt(from - 1) > clear && gapAt(to + 1) > clear };
}
