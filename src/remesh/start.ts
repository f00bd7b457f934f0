import type { Context } from '../context.js';
import { CURVED, FROZEN, NONE, ON_FROZEN } from '../kernel/shared.js';
import { allocateLike, isShared, pickRows } from '../math/arrays.js';
import { type CheckedMesh, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { distinctTags } from '../mesh/sizes.js';
import { forJobs, jobArray } from '../tasks.js';
import type { Entities, Features } from './boundary/features.js';
import type { PeriodicPair } from './boundary/periodic.js';
import { Course } from './course.js';
import { cellsOf, type Draft, mapVertexArrays, type Simplices, type VertexArrays } from './draft.js';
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

/** By dimension from 1. */
function levelsOf({ mesh, features, frozen, curved }: Layout, context: Context): Level[] {
  const draftEntities = (entity: Int32Array): Int32Array => entity.map((e) => 2 * e);
  const tags = distinctTags(mesh.cellTags);
  const levels = [
    { ...features.ridges, curved: curved?.shape.curved.ridges ?? features.ridges.curved, frozen: frozen.ridges },
    { ...features.facets, curved: curved?.shape.curved.facets ?? features.facets.curved, frozen: frozen.facets },
  ].map((level): Level => ({ ...level, entity: draftEntities(level.entity) }));
  const entity = regionsOf(mesh.cellTags, tags, context);
  levels.push({
    nodes: forJobs(context, mesh.cells),
    entity,
    curved: new Uint8Array(tags.length),
    frozen: frozen.cells,
  });
  for (const { entity, frozen } of levels) frozen?.forEach((bit, element) => (entity[element] += bit));
  return levels.slice(3 - mesh.dim);
}

function regionsOf(cellTags: Int32Array, tags: number[], context: Context): Int32Array {
  const entities = new Map(tags.map((tag, slot) => [tag, 2 * slot]));
  const regions = jobArray(context, Int32Array, cellTags.length);
  for (let cell = 0; cell < regions.length && tags.length > 1; cell++)
    regions[cell] =
      cell > 0 && cellTags[cell] === cellTags[cell - 1] ? regions[cell - 1] : entities.get(cellTags[cell])!;
  return regions;
}

/** The problem of fitting a layout to a nodal metric, and its mesh as the first draft. Unused vertices are left out. */
export function startRemeshing(layout: Layout, metric: Float64Array, context: Context): Course {
  const { dim, points, neighbours } = layout.mesh,
    levels = levelsOf(layout, context);
  const cells = levels[dim - 1].nodes;
  const problem: Problem = {
    background: { dim, points: forJobs(context, points), cells, neighbours: forJobs(context, neighbours) },
    metric: forJobs(context, metric),
    traits: levels.map(({ curved, frozen }) =>
      Uint8Array.from(
        { length: 2 * curved.length },
        (_, e) => (curved[e >> 1] ? CURVED : 0) | (frozen && e & 1 ? FROZEN : 0),
      ),
    ),
    curved: layout.curved,
    periodic: layout.periodic?.map((pair) => periodicSource(pair, layout.features.facets)),
  };
  const draft: Draft = {
    dim,
    points: problem.background.points,
    ...rolesOf(layout, levels, context),
    simplices: levels.map(({ nodes, entity }) => ({ nodes, entity })),
    matches: layout.periodic?.map(({ facets, image }) =>
      Int32Array.from([...new Set(facets)].flatMap((v) => [v, image[v]])),
    ),
  };
  return new Course(problem, draft.host.includes(NONE) ? withoutUnused(draft) : draft, context);
}

function rolesOf({ mesh, features, curved }: Layout, levels: Level[], context: Context): Omit<VertexArrays, 'points'> {
  const count = vertexCount(mesh),
    { dim, cells } = mesh;
  const rank = jobArray(context, Uint8Array, count).fill(dim),
    flags = jobArray(context, Uint8Array, count);
  const [host, anchor, origin] = [count, curved ? count : 0, count].map((length) =>
    jobArray(context, Int32Array, length),
  );
  host.fill(NONE);
  for (let cell = 0, at = 0; at < cells.length; cell++) for (let i = 0; i <= dim; i++) host[cells[at++]] = cell;
  for (let level = dim - 1; level > 0; level--) {
    levels[level - 1].nodes.forEach((v, at) => {
      rank[v] = level;
      if (curved) anchor[v] = Math.floor(at / (level + 1));
    });
  }
  for (const [k, { nodes, frozen }] of levels.entries())
    for (let at = 0; frozen && at < nodes.length; at++) if (frozen[(at / (k + 2)) | 0]) flags[nodes[at]] = ON_FROZEN;
  for (let v = 0; v < count; v++) {
    origin[v] = v;
    if (features.corner[v] === 0 && flags[v] === 0) continue;
    rank[v] = 0;
    if (curved) anchor[v] = v;
  }
  return { rank, flags, host, anchor, origin };
}

function withoutUnused(draft: Draft): Draft {
  const used = draft.origin.filter((v) => draft.host[v] !== NONE),
    numbers = new Int32Array(draft.origin.length);
  used.forEach((v, number) => (numbers[v] = number));
  const renumbered = (nodes: Int32Array): Int32Array => nodes.map((v) => numbers[v]);
  return {
    dim: draft.dim,
    ...mapVertexArrays(draft, (array, width) => pickRows(array, width, used)),
    simplices: draft.simplices.map(({ nodes, entity }) => ({ nodes: renumbered(nodes), entity })),
    matches: draft.matches?.map(renumbered),
  };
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
  const cellTags = allocateLike(cells.entity, cells.entity.length, isShared(cells.entity)).fill(tags[0]);
  for (let cell = 0; cell < cellTags.length && tags.length > 1; cell++)
    cellTags[cell] = tags[featureEntity(cells.entity[cell])];
  return { dim, points, cells: cells.nodes, cellTags, facets: facets.nodes, facetTags: facets.tags };
}
