import { tensorIndex, tensorWidth } from '../math/symmetric.js';
import { UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { jobArray } from '../runtime/tasks.js';
import { CELL_FILL, CELLS_PER_VERTEX } from './calibration.js';
import { complexity } from './count.js';
import type { Domain } from './domain.js';
import { intersectAll } from './intersect.js';
import { applyLimits, type MetricLimits } from './limits.js';

/** Metrics from coarse to fine. One more `level` makes the metric about e times larger. */
export interface MetricFamily {
  /** Roughly the level at which the metric has this complexity. */
  levelFor(complexity: number): number;
  /** Writes the nodal metric, within the size and aspect limits, into an array from `emptyMetric`. */
  fill(level: number, metric: Float64Array): void;
}

/** The complexity of a metric that gives this many vertices, leaving the boundary aside. */
export const complexityFor = ({ dim }: Domain, vertices: number): number =>
  vertices * CELLS_PER_VERTEX[dim] * CELL_FILL[dim] * UNIT_SIMPLEX_VOLUME[dim];

export const emptyMetric = ({ dim, vertices, team }: Domain): Float64Array =>
  jobArray(team, Float64Array, tensorWidth(dim) * vertices);

/** Writes the metric that asks for one size in all directions, kept within the limits. */
export function setSize(dim: number, metric: Float64Array, vertex: number, size: number, limits: MetricLimits): void {
  const eigenvalue = Math.min(Math.max(size, limits.minSize), limits.maxSize) ** -2;
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j <= i; j++) metric[tensorWidth(dim) * vertex + tensorIndex(i, j)] = i === j ? eigenvalue : 0;
  }
}

export function uniformFamily({ dim, vertices, volume }: Domain, limits: MetricLimits): MetricFamily {
  return {
    levelFor: (wanted) => (2 / dim) * Math.log(wanted / volume),
    fill(level, metric) {
      const size = Math.exp(-level / 2);
      for (let v = 0; v < vertices; v++) setSize(dim, metric, v, size, limits);
    },
  };
}

/** Multiples of one metric, which is level 0. */
export function scaledFamily(domain: Domain, base: Float64Array, limits: MetricLimits): MetricFamily {
  return {
    levelFor: (wanted) => (2 / domain.dim) * Math.log(wanted / complexity(domain, base)),
    fill(level, metric) {
      const scale = Math.exp(level);
      for (let k = 0; k < base.length; k++) metric[k] = scale * base[k];
      applyLimits(domain.dim, metric, limits);
    },
  };
}

/** A family that stays at one level. */
export const heldAt = (family: MetricFamily, level: number): MetricFamily => ({
  levelFor: () => Infinity,
  fill: (_, metric) => family.fill(level, metric),
});

/** What all the families ask for at once, level by level. */
export function intersectedFamily(domain: Domain, families: MetricFamily[], limits: MetricLimits): MetricFamily {
  if (families.length === 1) return families[0];
  const other = emptyMetric(domain);
  return {
    levelFor: (wanted) => Math.min(...families.map((family) => family.levelFor(wanted))),
    fill(level, metric) {
      families[0].fill(level, metric);
      for (const family of families.slice(1)) {
        family.fill(level, other);
        intersectAll(domain.dim, metric, other);
      }
      applyLimits(domain.dim, metric, limits);
    },
  };
}

/** A family that runs some levels ahead. */
export const shifted = (family: MetricFamily, levels: number): MetricFamily => ({
  levelFor: (wanted) => family.levelFor(wanted) - levels,
  fill: (level, metric) => family.fill(level + levels, metric),
});
