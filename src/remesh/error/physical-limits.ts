import type { Dim } from '../../mesh/mesh.js';
import { SIMPLEX_EDGES, squaredDistance } from '../../mesh/simplex.js';

/** The limits that the caller set. The metric obeys them, and the error stage departs from the metric. */
export interface GivenLimits {
  minSize?: number;
  maxSize?: number;
  maxAspect?: number;
}

/** Edges of a mesh that fits a metric pass its sizes by up to √2, so the barriers begin to rise a little before. */
const SIZE_SLACK = 1.25;
const ASPECT_SLACK = 1.8;
const BARRIER_HEIGHT = 0.5;

/** Steep barriers against cells that pass a limit on size or aspect. */
export class PhysicalLimits {
  /** Set by `measure`. */
  penalty = 0.5;

  private readonly mesh: { dim: Dim; points: Float64Array };
  private readonly shortest: number;
  private readonly longest: number;
  private readonly flattest: number;
  private readonly corners = new Int32Array(4);

  constructor(
    mesh: { dim: Dim; points: Float64Array },
    { minSize = 0, maxSize = Infinity, maxAspect = Infinity }: GivenLimits,
  ) {
    this.mesh = mesh;
    this.shortest = (minSize / SIZE_SLACK) ** 2;
    this.longest = (maxSize * SIZE_SLACK) ** 2;
    this.flattest = ASPECT_SLACK * maxAspect;
  }

  /** `jacobian` is dim! times the cell's volume. */
  measure(a: number, b: number, c: number, d: number, jacobian: number): void {
    const { mesh, corners } = this,
      ends = SIMPLEX_EDGES[mesh.dim];
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    corners[3] = d;
    let least = Infinity,
      most = 0,
      sum = 0;
    for (let k = 0; k < ends.length; k += 2) {
      const squared = squaredDistance(mesh, corners[ends[k]], corners[ends[k + 1]]);
      least = Math.min(least, squared);
      most = Math.max(most, squared);
      sum += squared;
    }
    // About the longest size over the shortest: 1 for a regular cell, and exact to a factor for needles and pancakes.
    const aspect =
      mesh.dim === 2
        ? (most * Math.sqrt(0.75)) / jacobian
        : Math.max(Math.sqrt(most / least), (Math.sqrt((most * least) / 2) * sum) / (6 * jacobian));
    this.penalty =
      barrier(most / this.longest) + barrier(this.shortest / least) + barrier((aspect / this.flattest) ** 2);
  }
}

/** Flat up to 0.8, then steep, and only linear far out, where the domain itself forces the excess. */
function barrier(ratio: number): number {
  const excess = Math.max(0, 5 * (ratio - 0.8));
  return BARRIER_HEIGHT * excess * Math.min(excess, 4);
}
