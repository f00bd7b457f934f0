import { addScaled, cross, dot, normalise, setScaled } from '../../math/vectors.js';
import { recogniseCircle } from './circles.js';
import { type Primitive, PrimitiveProbe } from './primitive.js';
import { verticesOf } from './recognise.js';

/** Surfaces that meet at a flatter angle than this fix their line of intersection poorly. */
const LEAST_SINE = 0.05;
/** Newton steps. An arc starts within a thousandth of its length, and each step squares that. */
const STEPS = 3;

/** A model edge that lies on a primitive, or where two meet. */
export interface ExactCurve {
  on: Primitive;
  within?: Primitive;
}

export interface ExactCurves {
  /** For each model edge. */
  curves: (ExactCurve | undefined)[];
  /** For each end of each line: how far its vertex is from `on`, and from `within`. */
  residuals: Float64Array;
}

const first = new PrimitiveProbe();
const second = new PrimitiveProbe();
const along = new Float64Array(3);

/** `linesOf` lists each model edge's lines, and `beside` gives the planes and primitives that meet on a line. */
export function recogniseCurves(
  points: Float64Array,
  noise: Float64Array,
  { nodes, curved }: { nodes: Int32Array; curved: Uint8Array },
  linesOf: Int32Array[],
  beside: (line: number) => Primitive[],
): ExactCurves {
  const residuals = new Float64Array(2 * nodes.length);
  const curves = linesOf.map((lines, edge) => {
    if (!curved[edge]) return undefined;
    const curve = recogniseCurve(points, noise, verticesOf(nodes, 2, lines), beside(lines[0]));
    for (const line of curve ? lines : []) {
      for (const end of [2 * line, 2 * line + 1]) {
        residuals[2 * end] = first.measure(curve!.on, points, 3 * nodes[end]);
        if (curve!.within) residuals[2 * end + 1] = second.measure(curve!.within, points, 3 * nodes[end]);
      }
    }
    return curve;
  });
  return { curves, residuals };
}

function recogniseCurve(
  points: Float64Array,
  noise: Float64Array,
  vertices: number[],
  surfaces: Primitive[],
): ExactCurve | undefined {
  const on = surfaces.find(({ kind }) => kind !== 'plane');
  const crosses = (other: Primitive): boolean =>
    vertices.some((v) => {
      first.measure(on!, points, 3 * v);
      second.measure(other, points, 3 * v);
      cross(first.normal, 0, second.normal, 0, along, 0);
      return normalise(along, 0) > 2 * LEAST_SINE;
    });
  const within = on && surfaces.find(crosses);
  const surface = within ? on : (recogniseCircle(points, noise, vertices) ?? on);
  return surface && { on: surface, within };
}

/** Moves a point of the cubic arc on a line, `share` of the way along it, onto the exact curve. */
export function moveOntoCurve(
  { on, within }: ExactCurve,
  residuals: Float64Array,
  line: number,
  share: number,
  point: Float64Array,
): void {
  const at = 4 * line;
  for (let step = 0; step < (within ? STEPS : 1); step++) {
    if (within) {
      const wanted = residuals[at + 1] + share * (residuals[at + 3] - residuals[at + 1]);
      addScaled(point, 0, wanted - second.measure(within, point, 0), second.normal, 0);
    }
    const shortfall = residuals[at] + share * (residuals[at + 2] - residuals[at]) - first.measure(on, point, 0);
    setScaled(along, 0, 1, first.normal, 0);
    if (within) addScaled(along, 0, -dot(along, 0, second.normal, 0), second.normal, 0);
    const squaredSine = dot(along, 0, along, 0);
    if (squaredSine > LEAST_SINE ** 2) addScaled(point, 0, shortfall / squaredSine, along, 0);
    else addScaled(point, 0, shortfall, first.normal, 0);
  }
}
