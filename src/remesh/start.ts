import type { Context } from '../context.js';
import { ALL_WORK, CURVED, FROZEN, NONE, ON_FROZEN } from '../kernel/shared.js';
import { type CheckedMesh, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { distinctTags } from '../mesh/sizes.js';
import { inSharedMemory } from '../tasks.js';
import type { Entities, Features } from './boundary/features.js';
import type { PeriodicPair } from './boundary/periodic.js';
import { Course } from './course.js';
import { cellsOf, type Draft, pickVertices, type Simplices } from './draft.js';
import { type CurvedSource, featureEntity, type PeriodicSource, type Problem } from './problem.js';

/** What must come out untouched: 1 for each such element of the features, or cell. */
export interface Frozen {
  ridges?: Uint8Array;
  facets?: Uint8Array;
  cells?: Uint8Array;
}

/** A valid mesh with all that remeshing must keep of it. */
export interface Layout {
  mesh: CheckedMesh;
  features: Features;
  frozen: Frozen;
  curved?: CurvedSource;
  periodic?: PeriodicPair[];
}

interface Level {
  nodes: Int32Array;
  entity: Int32Array;
  curved: Uint8Array;
  frozen?: Uint8Array;
}

function levelsOf({ mesh, features, frozen, curved }: Layout): Level[] {
  const slots = new Map(distinctTags(mesh.cellTags).map((tag, slot) => [tag, slot]));
  const regions = new Int32Array(mesh.cellTags.length);
  for (let cell = 0; cell < regions.length; cell++) {
    regions[cell] =
      cell > 0 && mesh.cellTags[cell] === mesh.cellTags[cell - 1] ? regions[cell - 1] : slots.get(mesh.cellTags[cell])!;
  }
  return [
    { ...features.ridges, curved: curved?.shape.curved.ridges ?? features.ridges.curved, frozen: frozen.ridges },
    { ...features.facets, curved: curved?.shape.curved.facets ?? features.facets.curved, frozen: frozen.facets },
    { nodes: mesh.cells, entity: regions, curved: new Uint8Array(slots.size), frozen: frozen.cells },
  ].slice(3 - mesh.dim);
}

/** The problem of fitting a layout to a nodal metric, and its mesh as the first draft. Unused vertices are left out. */
export function startRemeshing(layout: Layout, metric: Float64Array, context: Context): Course {
  // Every pass sends the background to the other threads.
  const shared = <Numbers extends Float64Array | Int32Array>(array: Numbers): Numbers =>
    context.threads > 1 ? inSharedMemory(array) : array;
  const { dim } = layout.mesh,
    points = shared(layout.mesh.points);
  const background = { dim, points, cells: shared(layout.mesh.cells), neighbours: shared(layout.mesh.neighbours) };
  const count = vertexCount(layout.mesh),
    levels = levelsOf({ ...layout, mesh: { ...layout.mesh, ...background } });
  const rank = new Uint8Array(count),
    flags = new Uint8Array(count).fill(ALL_WORK);
  const host = new Int32Array(count).fill(NONE),
    anchor = new Int32Array(count);
  for (let level = dim; level > 0; level--) {
    const { nodes, entity, frozen } = levels[level - 1];
    const elementAt = level === dim ? host : anchor;
    for (let element = 0, at = 0; element < entity.length; element++) {
      for (let i = 0; i <= level; i++, at++) {
        rank[nodes[at]] = level;
        elementAt[nodes[at]] = element;
        if (frozen?.[element]) flags[nodes[at]] |= ON_FROZEN;
      }
    }
  }
  const numbers = new Int32Array(count),
    origin = new Int32Array(count);
  let used = 0;
  for (let v = 0; v < count; v++) {
    if (layout.features.corner[v] || flags[v] & ON_FROZEN) [rank[v], anchor[v]] = [0, v];
    if (host[v] !== NONE) origin[(numbers[v] = used++)] = v;
  }
  const simplices = levels.map(({ nodes, entity, frozen }) => ({
    nodes: used === count ? nodes : nodes.map((v) => numbers[v]),
    entity: frozen ? entity.map((e, element) => 2 * e + frozen[element]) : entity.map((e) => 2 * e),
  }));
  const all = { dim, points, rank, flags, host, anchor, origin };
  const kept = origin.subarray(0, used);
  const traits = levels.map(({ curved, frozen }) =>
    Uint8Array.from(
      { length: 2 * curved.length },
      (_, e) => (curved[e >> 1] ? CURVED : 0) | (frozen && e & 1 ? FROZEN : 0),
    ),
  );
  const matches = layout.periodic?.map(({ facets, image }) =>
    Int32Array.from([...new Set(facets)].flatMap((v) => [numbers[v], numbers[image[v]]])),
  );
  const problem: Problem = {
    background,
    metric: shared(metric),
    traits,
    curved: layout.curved,
    periodic: layout.periodic?.map((pair) => periodicSource(pair, layout.features.facets)),
  };
  const vertices = used === count ? all : { ...pickVertices(all, kept), origin: kept };
  return new Course(problem, { ...vertices, simplices, matches }, context);
}

function periodicSource({ rotation, shift, tags }: PeriodicPair, { tag, listed }: Entities): PeriodicSource {
  const sideOf = (entity: number): number => (listed[entity] ? tags.indexOf(tag[entity]) : NONE);
  return { rotation, shift, side: Int8Array.from({ length: 2 * tag.length }, (_, e) => sideOf(featureEntity(e))) };
}

/** The elements of a draft that belong to listed entities, with their tags. */
export function listedElements(
  { nodes, entity }: Simplices,
  { listed, tag }: Entities,
  width: number,
): { nodes: Int32Array; tags: Int32Array; entity: Int32Array } {
  const isListed = (element: number): boolean => listed[featureEntity(entity[element])] === 1;
  const kept = entity.filter((_, element) => isListed(element));
  return {
    nodes: nodes.filter((_, at) => isListed(Math.floor(at / width))),
    tags: kept.map((e) => tag[featureEntity(e)]),
    entity: kept,
  };
}

export function meshOfDraft(draft: Draft, { mesh, features }: Layout): SimplexMesh {
  const { dim, points } = draft;
  const tags = distinctTags(mesh.cellTags),
    cells = cellsOf(draft);
  const facets = listedElements(draft.simplices[dim - 2], features.facets, dim);
  const cellTags = cells.entity.map((e) => tags[featureEntity(e)]);
  return { dim, points, cells: cells.nodes, cellTags, facets: facets.nodes, facetTags: facets.tags };
}
