// The error in a goal, from its adjoint solution z (Becker and Rannacher, "An optimal control approach to a posteriori
// error estimation", 2001). By Galerkin orthogonality it is a(u - uₕ, z - zₕ), so at most the sum over the cells of the
// product of the two errors in the energy norm. A product pq is the least of (αp² + q²/α) / 2, at α = q / p. So with
// each field scaled by the root of the ratio of their curvatures, the bound is an ordinary squared norm.
import type { VertexLists } from '../mesh/adjacency.js';
import { type CurvedField, impliedRange } from './curved-field.js';
import type { Domain } from './domain.js';

/** Each field counts as curved by this share of its mean, so that the mesh also serves where one of them is flat. */
const CURVATURE_FLOOR = 1e-3;

/** One field of all the components of both, whose squared H1 or energy norm bounds the error in the goal. */
export function goalField(
  domain: Domain,
  around: VertexLists,
  primal: CurvedField[],
  adjoint: CurvedField[],
): CurvedField {
  const [ofPrimal, ofAdjoint] = [primal, adjoint].map((fields) => curvatureSizes(domain, around, fields));
  const scaled = (kind: 'hessians' | 'thirdDerivatives'): Float64Array[] =>
    [primal, adjoint].flatMap((fields) =>
      fields.flatMap(({ weight, [kind]: components = [] }) =>
        components.map((rows) => {
          const width = rows.length / ofPrimal.length,
            exponent = fields === primal ? 0.5 : -0.5;
          const factors = ofAdjoint.map((size, v) => weight * (size / ofPrimal[v]) ** exponent);
          return rows.map((entry, at) => entry * factors[Math.floor(at / width)]);
        }),
      ),
    );
  const hessians = scaled('hessians');
  return {
    hessians,
    thirdDerivatives: primal[0].thirdDerivatives && scaled('thirdDerivatives'),
    weight: Math.SQRT1_2,
    range: Math.max(...hessians.map((rows) => impliedRange(domain, rows))),
    noisy: [...primal, ...adjoint].some(({ noisy }) => noisy),
  };
}

/** The size of the derivatives that make the fields' error: a mean over each ring, since they pass through zero. */
function curvatureSizes(domain: Domain, { starts, items }: VertexLists, fields: CurvedField[]): Float64Array {
  const squares = new Float64Array(starts.length - 1);
  for (const { weight, hessians, thirdDerivatives } of fields) {
    for (const rows of thirdDerivatives ?? hessians) {
      const width = rows.length / squares.length;
      rows.forEach((entry, at) => (squares[Math.floor(at / width)] += (weight * entry) ** 2));
    }
  }
  const own = squares.map(Math.sqrt);
  const mean = domain.vertexVolumes.reduce((sum, volume, v) => sum + volume * own[v], 0) / domain.volume;
  return own.map((size, v) => {
    for (let at = starts[v]; at < starts[v + 1]; at++) size += own[items[at]];
    return size / (1 + starts[v + 1] - starts[v]) + CURVATURE_FLOOR * (mean || 1);
  });
}
