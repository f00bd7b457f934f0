// Borouchaki and Laug's metrics, which bound the gap between the mesh and the solution surface. At each level the gap
// allowed is exp(-level).
import { congruence } from '../math/congruence.js';
import { localDeformation, principalCurvatures, type SolutionSurface } from '../recovery/surface.js';
import { complexity } from './count.js';
import type { Domain } from './domain.js';
import { emptyMetric, type MetricFamily, setSize } from './family.js';
import { applyLimits, type MetricLimits } from './limits.js';

/** Bending below this, times the domain's diameter, counts as flat. */
const LEAST_BEND = 1e-9;

function withEstimate(domain: Domain, fill: MetricFamily['fill'], guess: (wanted: number) => number): MetricFamily {
  return {
    fill,
    levelFor(wanted) {
      const metric = emptyMetric(domain);
      fill(guess(wanted), metric);
      return guess(wanted) + (2 / domain.dim) * Math.log(wanted / complexity(domain, metric));
    },
  };
}

/**
 * Isotropic sizes from the local deformation; the gap is a length. A gap grows with the square of the size, so sizes
 * change by the root of the ratio of gaps. The plain ratio overshoots, and repeated adaptation would never settle.
 */
export function deformationFamily(domain: Domain, surface: SolutionSurface, limits: MetricLimits): MetricFamily {
  const { dim, vertices, diameter } = domain;
  const { gaps, sizes } = localDeformation(surface, domain.around);
  const bends = gaps.map((gap, v) => Math.max(gap > 0 ? gap / sizes[v] ** 2 : 0, LEAST_BEND / diameter));
  const fill = (level: number, metric: Float64Array): void => {
    const gap = Math.exp(-level);
    for (let v = 0; v < vertices; v++) setSize(dim, metric, v, Math.sqrt(gap / bends[v]), limits);
  };
  return withEstimate(domain, fill, (wanted) => (2 / dim) * Math.log(wanted) - Math.log(diameter));
}

/** The squared chord of a unit circle whose arc stands `gap` above it, continued past the half circle. */
const squaredChord = (gap: number): number => 4 * gap * Math.max(1, 2 - gap);

/**
 * Sizes on the surface from its principal curvatures, projected on the plane; the gap is a share of the least radius
 * of curvature. `isotropic` uses that radius in both directions. 2D only.
 */
export function curvatureFamily(
  domain: Domain,
  surface: SolutionSurface,
  isotropic: boolean,
  limits: MetricLimits,
): MetricFamily {
  const { curvatures, directions } = principalCurvatures(surface);
  const { gradients, heightScale } = surface;
  const least = LEAST_BEND / domain.diameter;
  const onSurface = new Float64Array(3),
    lift = new Float64Array(4);
  const fill = (level: number, metric: Float64Array): void => {
    const gap = Math.exp(-level);
    for (let v = 0; v < domain.vertices; v++) {
      const first = Math.max(least, Math.abs(curvatures[2 * v]));
      const second = isotropic ? first : Math.max(least, Math.abs(curvatures[2 * v + 1]));
      onSurface[0] = (first * first) / squaredChord(gap);
      onSurface[2] = (second * second) / squaredChord((gap * second) / first);
      // Row k takes a step in the plane to its length along principal direction k on the surface.
      for (let k = 0; k < 4; k++) {
        const direction = directions[k >> 1];
        lift[k] = direction[3 * v + (k & 1)] + direction[3 * v + 2] * heightScale * gradients[2 * v + (k & 1)];
      }
      congruence(2, lift, true, onSurface, 0, metric, 3 * v);
    }
    applyLimits(2, metric, limits);
  };
  return withEstimate(domain, fill, Math.log);
}
