// Quadratic transfer from linear cells. It blends the corners' Taylor expansions with the gradient term halved, which is
// exact for quadratics (Xuli Han, 2003), and limits the result to the values at the corners and their neighbours.
import type { Field } from '../mesh/mesh.js';
import { recoverDerivatives, type RecoveryGraph, recoveryGraph } from '../recovery/derivatives.js';
import type { Context } from '../runtime/context.js';
import { type Bounds, clampAll, keepDefinite, widen, widenAll } from './bounds.js';
import { StateLimiter } from './coupled.js';
import { interpolateLinearly } from './interpolate.js';
import type { NodalField } from './nodal-field.js';
import { equalise } from './periodic-values.js';
import type { Placement } from './placement.js';

export function reconstructQuadratically(placement: Placement, fields: NodalField[], context: Context): Float64Array[] {
  const { source } = placement,
    graph = recoveryGraph(source);
  // Each region has its own copy of the vertices on its border, and its own gradients there.
  const { points, cells } = graph.opened;
  const inRegions = { ...placement, source: { ...source, points, cells } };
  return fields.map(({ field, kind, interpolant, fixed, firstPartner }) => {
    const { gradients, field: byRegion } = recoverDerivatives(source, field, context, { graph, noise: 0 }).byRegion;
    // The corners' bounds are blended as their values are. A corner far from a crack's face, whose neighbours may lie
    // across the crack, then has no say on that face.
    const rings = ringBounds(byRegion, graph);
    const [low, high] = [rings.low, rings.high].map((values) =>
      interpolateLinearly(inRegions, { ...byRegion, values }, context),
    );
    const bounds = { low, high };
    widenAll(bounds, interpolant);
    if (kind === 'definite') keepDefinite(source.dim, interpolant, bounds);
    const wanted = withGradientTerms(inRegions, gradients, interpolant, fixed);
    if (kind === 'coupled') new StateLimiter(field, bounds).approach(interpolant, wanted);
    else clampAll(wanted, bounds);
    const values = kind === 'coupled' ? interpolant : wanted;
    if (firstPartner) equalise(values, firstPartner);
    return values;
  });
}

function withGradientTerms(
  { source, backgroundCell, weights, sameVertex }: Placement,
  gradients: Float64Array[],
  interpolant: Float64Array,
  fixed: Uint8Array,
): Float64Array {
  const { dim, points, cells } = source,
    width = gradients.length;
  const result = interpolant.slice(),
    steps = new Float64Array(dim * (dim + 1));
  for (let v = 0; v < backgroundCell.length; v++) {
    if (sameVertex[v] >= 0) continue;
    const base = (dim + 1) * backgroundCell[v];
    // Steps lead to the point that the weights stand for, which is not the vertex itself if that was projected.
    for (let axis = 0; axis < dim; axis++) {
      const origin = points[dim * cells[base] + axis];
      let offset = 0;
      for (let i = 1; i <= dim; i++)
        offset += weights[(dim + 1) * v + i] * (points[dim * cells[base + i] + axis] - origin);
      for (let i = 0; i <= dim; i++) {
        steps[dim * i + axis] =
          (weights[(dim + 1) * v + i] * (offset - (points[dim * cells[base + i] + axis] - origin))) / 2;
      }
    }
    for (let k = 0, at = width * v; k < width; k++, at++) {
      let change = 0;
      for (let i = 0; i <= dim; i++) {
        for (let axis = 0; axis < dim; axis++)
          change += steps[dim * i + axis] * gradients[k][dim * cells[base + i] + axis];
      }
      if (!fixed[at]) result[at] += change;
    }
  }
  return result;
}

/** The range of each vertex and its neighbours. A tip's neighbours lie on both faces, so they do not count. */
function ringBounds({ width, values }: Field, { around: { starts, items }, crackTips }: RecoveryGraph): Bounds {
  const ring = { low: values.slice(), high: values.slice() };
  for (let v = 0; v < starts.length - 1; v++) {
    for (let n = starts[v]; n < starts[v + 1] && !crackTips[v]; n++) widen(ring, v, values, values, items[n], width);
  }
  return ring;
}
