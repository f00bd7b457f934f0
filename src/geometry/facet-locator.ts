import { facetOf, type TriangleSurface } from './topology.js';

/** A walk can go round in circles among slivers, and is slow across many. */
const MOST_STEPS = 48;
/** A point lies on a side if it is this far beyond it, in barycentric coordinates. */
const ROUND_OFF = 1e-9;
/** And this far beyond a ridge, since a curved ridge bulges past its chord. */
const PAST_RIDGE = 0.1;

/** Finds the flat facet of a patch that a point lies over, by a visibility walk (Devillers, Pion and Teillaud, 2002). */
export class FacetLocator {
  /** The barycentric coordinates in the facet that was found. None is negative. */
  readonly weights = new Float64Array(3);
  /** Whether the point lay past a ridge of that facet. */
  pastRidge = false;
  private readonly surface: TriangleSurface & { opposite: Int32Array };

  constructor(surface: TriangleSurface & { opposite: Int32Array }) {
    this.surface = surface;
  }

  /**
   * Looks along `view`. A facet's `sense` is the sign of its normal along that, if it is on the near side of the patch.
   * Returns -1 if a ridge or the horizon is in the way.
   */
  locate(start: number, point: Float64Array, view: Float64Array, senses?: Int8Array): number {
    const { weights } = this;
    const { opposite } = this.surface;
    for (let step = 0, facet = start; step < MOST_STEPS; step++) {
      const area = this.weigh(facet, point, view);
      if (!(senses ? area * senses[facet] > 0 : area !== 0)) return -1;
      let exit = -1;
      for (let i = 0, least = -ROUND_OFF; i < 3; i++) {
        if (!(weights[i] < least) || opposite[3 * facet + i] < 0) continue;
        least = weights[i];
        exit = 3 * facet + i;
      }
      if (exit < 0) return this.clamp() ? facet : -1;
      facet = facetOf(opposite[exit]);
    }
    return -1;
  }

  /** Sets `weights`, and returns twice the facet's signed area as it is seen. */
  private weigh(facet: number, point: Float64Array, view: Float64Array): number {
    const { points, nodes } = this.surface;
    const { weights } = this;
    const a = 3 * nodes[3 * facet],
      b = 3 * nodes[3 * facet + 1],
      c = 3 * nodes[3 * facet + 2];
    const px = point[0] - points[a],
      py = point[1] - points[a + 1],
      pz = point[2] - points[a + 2];
    const bx = points[b] - points[a],
      by = points[b + 1] - points[a + 1],
      bz = points[b + 2] - points[a + 2];
    const cx = points[c] - points[a],
      cy = points[c + 1] - points[a + 1],
      cz = points[c + 2] - points[a + 2];
    const x = cy * view[2] - cz * view[1],
      y = cz * view[0] - cx * view[2],
      z = cx * view[1] - cy * view[0];
    const area = bx * x + by * y + bz * z;
    weights[1] = (px * x + py * y + pz * z) / area;
    weights[2] = (view[0] * (by * pz - bz * py) + view[1] * (bz * px - bx * pz) + view[2] * (bx * py - by * px)) / area;
    weights[0] = 1 - weights[1] - weights[2];
    return area;
  }

  private clamp(): boolean {
    const { weights } = this;
    this.pastRidge = Math.min(weights[0], weights[1], weights[2]) < -ROUND_OFF;
    let sum = 0;
    for (let i = 0; i < 3; i++) {
      if (!(weights[i] > -PAST_RIDGE)) return false;
      sum += weights[i] = Math.max(0, weights[i]);
    }
    for (let i = 0; i < 3; i++) weights[i] /= sum;
    return true;
  }
}
