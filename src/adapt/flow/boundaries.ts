import { findRoles, type Role } from '../../flow/roles.js';
import type { FlowState } from '../../flow/state.js';
import { pickRows } from '../../math/arrays.js';
import { extentOf } from '../../mesh/sizes.js';
import { type TagName, tagsNamed } from '../../mesh/tags.js';
import type { Peeled } from '../layers/peel.js';
import { facetNormals } from '../layers/wall.js';

/** With no velocity to go by, a boundary this much smaller than the domain is a body. */
const BODY_SHARE = 1 / 3;

export interface StatedRole {
  tag: TagName;
  /** `wall` leaves it to the flow whether the wall is viscous. */
  role: Role | 'wall' | 'far-field';
}

export interface BoundaryReport {
  tag: number;
  name?: string;
  role: Role;
  source: 'stated' | 'flow' | 'geometry';
}

/** What each tag of the outer boundary is to the flow, and the speed of the free stream. */
export function classifyBoundaries(
  peeled: Peeled,
  state: FlowState | undefined,
  stated: StatedRole[],
): { boundaries: BoundaryReport[]; speed: number } {
  const {
      given,
      prepared: { mesh },
    } = peeled,
    { boundary } = peeled.found!;
  const tags = boundary.facets.map((facet) => mesh.facetTags[facet]),
    facets = boundary.nodes.map((v) => boundary.vertices[v]);
  const { roles, speed } = state
    ? findRoles({ dim: mesh.dim, facets, tags, ...facetNormals(boundary) }, state.velocity)
    : { roles: rolesByGeometry(peeled, tags), speed: 0 };
  const named = tagsNamed(
    'boundaryRoles',
    stated.map(({ tag }) => tag),
    tags,
    given.facetTagNames,
  );
  const boundaries = [...roles].map(([tag, found]): BoundaryReport => {
    const told = stated[named.lastIndexOf(tag)]?.role;
    const role =
      told === 'wall'
        ? found === 'viscous-wall'
          ? found
          : 'slip-wall'
        : told === 'far-field'
          ? 'open'
          : (told ?? found);
    return {
      tag,
      ...(given.facetTagNames?.has(tag) && { name: given.facetTagNames.get(tag) }),
      role,
      source: told ? 'stated' : state ? 'flow' : 'geometry',
    };
  });
  return { boundaries, speed };
}

function rolesByGeometry({ found }: Peeled, tags: Int32Array): Map<number, Role> {
  const { boundary, rows, whole } = found!,
    { dim, nodes, points } = boundary;
  const diagonalOf = (vertices: Int32Array): number => {
    const { min, max } = extentOf({ dim: 3, points: pickRows(points, 3, vertices) });
    return Math.hypot(...max.map((high, axis) => high - min[axis]));
  };
  const roleOf = (tag: number): Role => {
    if (tags.some((own, facet) => own === tag && rows[facet] > 0 && whole[facet])) return 'viscous-wall';
    return diagonalOf(nodes.filter((_, at) => tags[Math.floor(at / dim)] === tag)) < BODY_SHARE * diagonalOf(nodes)
      ? 'slip-wall'
      : 'open';
  };
  return new Map([...new Set(tags)].sort((a, b) => a - b).map((tag) => [tag, roleOf(tag)]));
}
