import type { Context } from '../runtime/context.js';
import { NONE, ON_FROZEN } from '../kernel/shared.js';
import { allocateLike, isShared, pickRows } from '../math/arrays.js';
import { type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { distinctTags } from '../mesh/sizes.js';
import { forJobs, jobArray } from '../runtime/tasks.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import type { Entities } from '../geometry/features.js';
import type { PeriodicPair } from '../geometry/periodic.js';
import { Remesher } from './remesher.js';
import { cellsOf, type MeshArrays, mapVertexArrays, type Simplices, type VertexArrays } from './mesh-arrays.js';
import type { PeriodicSource, RemeshProblem } from './problem.js';

/** By dimension from 1. */
function simplicesOf({ mesh, features, frozen }: ClassifiedMesh, context: Context): Simplices[] {
  const cells = { nodes: forJobs(context, mesh.cells), entity: regionsOf(mesh.cellTags, context) };
  const marks = [frozen.ridges, frozen.facets, frozen.cells];
  return [features.ridges, features.facets, cells]
    .map(({ nodes, entity }, k) => ({
      nodes,
      entity,
      frozen: marks[k] ? forJobs(context, marks[k]) : jobArray(context, Uint8Array, entity.length),
    }))
    .slice(3 - mesh.dim);
}

function regionsOf(cellTags: Int32Array, context: Context): Int32Array {
  const tags = distinctTags(cellTags);
  const entities = new Map(tags.map((tag, slot) => [tag, slot]));
  const regions = jobArray(context, Int32Array, cellTags.length);
  for (let cell = 0; cell < regions.length && tags.length > 1; cell++)
    regions[cell] =
      cell > 0 && cellTags[cell] === cellTags[cell - 1] ? regions[cell - 1] : entities.get(cellTags[cell])!;
  return regions;
}

/** The problem of fitting a classified mesh to a nodal metric. Unused vertices are left out. */
export function startRemeshing(classified: ClassifiedMesh, metric: Float64Array, context: Context): Remesher {
  const { dim, points, neighbours } = classified.mesh,
    simplices = simplicesOf(classified, context);
  const cells = simplices[dim - 1].nodes;
  const problem: RemeshProblem = {
    background: { dim, points: forJobs(context, points), cells, neighbours: forJobs(context, neighbours) },
    metric: forJobs(context, metric),
    curved: classified.curved,
    periodic: classified.periodic?.map((pair) => periodicSource(pair, classified.features.facets)),
  };
  const arrays: MeshArrays = {
    dim,
    cellDim: dim,
    points: problem.background.points,
    ...vertexArraysOf(classified, context),
    simplices,
    matches: classified.periodic?.map(({ facets, image }) =>
      Int32Array.from([...new Set(facets)].flatMap((v) => [v, image[v]])),
    ),
  };
  const unused = arrays.backgroundCell.reduce((count, cell) => (cell === NONE ? count + 1 : count), 0);
  if (unused > 0) context.warn('unused-vertices', `${unused} vertices belong to no cell, and are left out.`);
  return new Remesher(problem, unused > 0 ? withoutUnused(arrays) : arrays, context);
}

function vertexArraysOf(
  { mesh, classDim, geometryElement, onFrozen }: ClassifiedMesh,
  context: Context,
): Omit<VertexArrays, 'points'> {
  const count = vertexCount(mesh),
    { dim, cells } = mesh;
  const flags = jobArray(context, Uint16Array, count),
    origin = jobArray(context, Int32Array, count),
    backgroundCell = jobArray(context, Int32Array, count).fill(NONE);
  for (let cell = 0, at = 0; at < cells.length; cell++)
    for (let i = 0; i <= dim; i++) backgroundCell[cells[at++]] = cell;
  for (let v = 0; v < count; v++) {
    origin[v] = v;
    if (onFrozen[v]) flags[v] = ON_FROZEN;
  }
  return { classDim, flags, backgroundCell, geometryElement, origin };
}

function withoutUnused(arrays: MeshArrays): MeshArrays {
  const used = arrays.origin.filter((v) => arrays.backgroundCell[v] !== NONE),
    numbers = new Int32Array(arrays.origin.length);
  used.forEach((v, number) => (numbers[v] = number));
  const renumbered = (nodes: Int32Array): Int32Array => nodes.map((v) => numbers[v]);
  return {
    ...arrays,
    ...mapVertexArrays(arrays, (array, width) => pickRows(array, width, used)),
    simplices: arrays.simplices.map((simplices) => ({ ...simplices, nodes: renumbered(simplices.nodes) })),
    matches: arrays.matches?.map(renumbered),
  };
}

function periodicSource({ rotation, shift, tags }: PeriodicPair, { tag, listed }: Entities): PeriodicSource {
  const sideOf = (entity: number): number => (listed[entity] ? tags.indexOf(tag[entity]) : NONE);
  return { rotation, shift, side: Int8Array.from(tag, (_, entity) => sideOf(entity)) };
}

/** The elements of a mesh that belong to listed entities, with their tags. */
export function listedElements(
  { nodes, entity }: Simplices,
  { listed, tag }: Entities,
  width: number,
): { nodes: Int32Array; tags: Int32Array; entity: Int32Array } {
  const isListed = (element: number): boolean => listed[entity[element]] === 1;
  const kept = entity.filter((_, element) => isListed(element));
  return {
    nodes: nodes.filter((_, at) => isListed(Math.floor(at / width))),
    tags: kept.map((e) => tag[e]),
    entity: kept,
  };
}

export function toSimplexMesh(arrays: MeshArrays, { mesh, features }: ClassifiedMesh): SimplexMesh {
  const { dim, cellDim, points } = arrays;
  const tags = distinctTags(mesh.cellTags),
    cells = cellsOf(arrays);
  const facets = listedElements(arrays.simplices[cellDim - 2], features.facets, cellDim);
  const cellTags = allocateLike(cells.entity, cells.entity.length, isShared(cells.entity)).fill(tags[0]);
  for (let cell = 0; cell < cellTags.length && tags.length > 1; cell++) cellTags[cell] = tags[cells.entity[cell]];
  return { dim, points, cells: cells.nodes, cellTags, facets: facets.nodes, facetTags: facets.tags };
}
