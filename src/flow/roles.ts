// Tells what each part of the boundary is to a flow, from its shape and from the velocity on it.
import type { Dim } from '../mesh/mesh.js';

export const ROLES = ['viscous-wall', 'slip-wall', 'symmetry', 'open'] as const;
export type Role = (typeof ROLES)[number];

/** A wall holds the fluid if the speed on it is below this share of the free stream's. */
const NO_SLIP = 0.02;
/** A solver may impose a slip wall weakly, so up to this share of the speed may seem to go through it. */
const MOST_LEAK = 0.12;
/** A boundary that nowhere leans into the free stream by more than this (a sine) does not turn the flow. */
const PARALLEL = 0.01;

/** The outer boundary, with three numbers for each unit normal. */
export interface FlowBoundary {
  dim: Dim;
  /** `dim` vertices of the mesh for each facet. */
  facets: Int32Array;
  tags: Int32Array;
  normals: Float64Array;
  sizes: Float64Array;
}

interface Sums {
  size: number;
  speed: number;
  through: number;
  velocity: number[];
  facets: number[];
}

/** The role of each tag, and the speed of the free stream: the mean over the open boundaries. */
export function findRoles(boundary: FlowBoundary, velocity: Float64Array): { roles: Map<number, Role>; speed: number } {
  const { dim, normals } = boundary,
    sums = sumByTag(boundary, velocity);
  const fastest = Math.max(...[...sums.values()].map(({ speed, size }) => speed / size));
  const holds = ({ speed, size }: Sums): boolean => speed / size <= NO_SLIP * fastest;
  const isOpen = (sum: Sums): boolean => !holds(sum) && sum.through > MOST_LEAK * sum.speed;
  const open = [...sums.values()].filter(isOpen),
    openSize = open.reduce((total, { size }) => total + size, 0);
  const freeStream = Array.from({ length: dim }, (_, i) =>
    open.reduce((total, sum) => total + sum.velocity[i] / openSize, 0),
  );
  const roleOf = (sum: Sums): Role => {
    if (holds(sum)) return 'viscous-wall';
    if (isOpen(sum)) return 'open';
    if (!(Math.hypot(...freeStream) > 0)) return 'slip-wall';
    const leans = sum.facets.map(
      (facet) =>
        freeStream.reduce((total, part, i) => total + part * normals[3 * facet + i], 0) / Math.hypot(...freeStream),
    );
    if (leans.every((lean) => Math.abs(lean) < PARALLEL)) return 'symmetry';
    // The free stream goes through the side of a far field at a flat angle, where a wall would turn it away.
    const unturned =
      sum.facets.reduce((total, facet, k) => total + boundary.sizes[facet] * Math.abs(leans[k]), 0) / sum.size;
    return sum.through / sum.speed > unturned / 2 ? 'open' : 'slip-wall';
  };
  const speed = open.length > 0 ? open.reduce((total, sum) => total + sum.speed / openSize, 0) : fastest;
  return { roles: new Map([...sums].sort(([a], [b]) => a - b).map(([tag, sum]) => [tag, roleOf(sum)])), speed };
}

function sumByTag({ dim, facets, tags, normals, sizes }: FlowBoundary, velocity: Float64Array): Map<number, Sums> {
  const sums = new Map<number, Sums>();
  tags.forEach((tag, facet) => {
    if (!sums.has(tag))
      sums.set(tag, { size: 0, speed: 0, through: 0, velocity: new Array<number>(dim).fill(0), facets: [] });
    const sum = sums.get(tag)!,
      corners = facets.subarray(dim * facet, dim * (facet + 1));
    const mean = sum.velocity.map((_, i) => corners.reduce((total, v) => total + velocity[dim * v + i] / dim, 0));
    sum.size += sizes[facet];
    sum.speed += sizes[facet] * Math.hypot(...mean);
    sum.through += sizes[facet] * Math.abs(mean.reduce((total, part, i) => total + part * normals[3 * facet + i], 0));
    mean.forEach((part, i) => (sum.velocity[i] += sizes[facet] * part));
    sum.facets.push(facet);
  });
  return sums;
}
