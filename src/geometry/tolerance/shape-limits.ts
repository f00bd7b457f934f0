// How far facets may stray from a wall if it is to keep its shape, and be rebuilt from them in the next cycle.
import { distance } from '../../math/vectors.js';
import { type BoundaryGeometry, centreOf } from '../boundary-geometry.js';
import { buildElementTree } from '../element-tree.js';
import { widestTriangle } from '../primitives/circles.js';
import { reliefOf, verticesOf } from '../primitives/recognise.js';
import { ThicknessGauge } from './thickness.js';
import type { WallSamples } from './wall-samples.js';

/** Of the radius of curvature. An edge then turns by about 10°, over which a cubic is a hundred times nearer than that. */
const SHARE_OF_RADIUS = 0.008;
/** Of the wall's relief, so that a shallow bump keeps seven facets across it. */
const SHARE_OF_RELIEF = 0.02;
/**
 * Of the thickness of the body or gap behind the wall, which keeps a wing's volume to 0.2%. A thickness below the wall's
 * relief counts as that relief: the two sides of a thin shell stray the same way, and a trailing edge has no thickness.
 */
const SHARE_OF_THICKNESS = 0.002;
/** Of the wall's extent. Less relief than this is the roughness of a flat wall. */
const LEAST_SHARE_OF_EXTENT = 1e-5;
/** Of the facet's own deviation. A curvature that is spoilt by noise or a kink refines a wall by at most four times. */
const LEAST_SHARE_OF_DEVIATION = 1 / 16;

/** For each element. It is infinite on flat ones. */
export function shapeLimits({ points }: BoundaryGeometry, samples: WallSamples, onRidge: boolean): Float64Array {
  const { elements, deviation, larger, directions } = samples;
  const { nodes, width } = elements;
  const limits = new Float64Array(deviation.length).fill(Infinity);
  const gauge = onRidge ? undefined : new ThicknessGauge(buildElementTree(points, nodes, width));
  const centre = new Float64Array(3);
  for (const wall of samples.walls) {
    const widest = widestTriangle(points, verticesOf(nodes, width, wall));
    const worst = wall.reduce((most, element) => Math.max(most, deviation[element]), 0);
    const relief = Math.max(worst, width === 3 ? reliefOf({ points, nodes }, wall) : widest.relief);
    const roughness = LEAST_SHARE_OF_EXTENT * distance(points, widest.corners[0], widest.corners[1]);
    // A wall of a few facets, such as a piece of a jagged border between tags, is not refined for being small.
    const byRelief = Math.max(SHARE_OF_RELIEF * relief, worst, roughness);
    const thinnest = Math.max(SHARE_OF_THICKNESS * relief, roughness);
    for (const element of wall) {
      let limit = Math.min(byRelief, SHARE_OF_RADIUS / larger[element]);
      if (gauge && thinnest < limit) {
        centreOf(points, elements, element, centre);
        const normal = directions.subarray(3 * element, 3 * element + 3);
        const thickness = gauge.measure(element, centre, normal, limit / SHARE_OF_THICKNESS);
        // A body that is as thick as it is round, such as a pin, is held by its radius alone.
        const roundness = 1 + (thickness * larger[element]) ** 2;
        limit = Math.min(limit, Math.max(thinnest, SHARE_OF_THICKNESS * thickness * roundness));
      }
      limits[element] = Math.max(limit, LEAST_SHARE_OF_DEVIATION * deviation[element]);
    }
  }
  return limits;
}
