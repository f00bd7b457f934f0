// After remeshing: a new vertex takes the label of the line, face or region that it lies in.
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { Barycentric } from '../../mesh/barycentric.js';
import { labelOf } from '../../mesh/groups.js';
import { type Mesh, vertexCount, type VertexGroup } from '../../mesh/mesh.js';
import { partnersOf } from '../../mesh/partners.js';
import { sectionsThatStillFit } from '../../mesh/renumber.js';
import { keyOf } from '../../mesh/sides.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import type { Context } from '../../runtime/context.js';
import { survivors } from '../marks.js';
import type { Strata } from './extent.js';
import type { HeldSet, HeldSets } from './hold.js';
import { renewLink } from './links.js';

/** The adapted mesh with the given one's points, node sets, point tags, periodic links and format sections. */
export function carrySets(
  given: Mesh,
  adapted: Mesh,
  held: HeldSets,
  arrays: MeshArrays,
  classified: ClassifiedMesh,
  context: Context,
): Mesh {
  const { pointTags, pointGroups, nodeSets, periodicLinks, sections } = given;
  if (!pointTags && !pointGroups && !nodeSets && !periodicLinks && !sections) return adapted;
  const numbers = survivors(arrays, vertexCount(classified.mesh));
  const carry = (set: HeldSet): Int32Array => carryLabels(set, held.strata!, arrays, classified);
  const members = (labels: Int32Array): Int32Array => labels.map((_, v) => v).filter((v) => labels[v]);
  const partners = partnersOf(periodicLinks && arrays.matches);
  const links = held.links.map(({ link, copies, sources }) =>
    renewLink(link, [copies, sources].map(carry), numbers, partners, context),
  );
  return {
    ...adapted,
    ...(adapted.corners && { corners: withoutWitnesses(adapted.corners, held, numbers) }),
    ...(pointTags && { pointTags: carry(held.pointTags!).map((tag, v) => pointTags[arrays.origin[v]] ?? tag) }),
    ...(pointGroups && { pointGroups: pointGroups.map((group) => keptPoints(group, numbers, context)) }),
    ...(nodeSets && { nodeSets: nodeSets.map((set, k) => ({ ...set, vertices: members(carry(held.nodeSets[k])) })) }),
    ...(periodicLinks && { periodicLinks: links }),
    ...(sections && { sections: sectionsThatStillFit(sections, context) }),
  };
}

/** A vertex that was held only to show a set's label is no corner of the shape. */
function withoutWitnesses(corners: Int32Array, { pointTags, nodeSets }: HeldSets, numbers: Int32Array): Int32Array {
  const witnesses = new Set([pointTags, ...nodeSets].flatMap((set) => set?.witnesses.map((v) => numbers[v]) ?? []));
  return corners.filter((v) => !witnesses.has(v));
}

/** A point that belongs to no cell, such as the centre of a circle, is not in the adapted mesh. */
function keptPoints(group: VertexGroup, numbers: Int32Array, context: Context): VertexGroup {
  const kept = group.vertices.map((v) => numbers[v]).filter((v) => v >= 0);
  if (kept.length < group.vertices.length) {
    context.warn('points-dropped', `Points of the group ${labelOf(group)} belong to no cell, and are left out.`);
  }
  return { ...group, vertices: kept };
}

/** An entity whose elements have different labels. */
const MIXED = Infinity;

function carryLabels(set: HeldSet, strata: Strata, arrays: MeshArrays, classified: ClassifiedMesh): Int32Array {
  const labels = new Float64Array(arrays.origin.length);
  // Lower dimensions come last, and so decide.
  for (let k = strata.levels.length - 1; k >= 0; k--) {
    const ofEntity = labelsOfEntities(set, strata, k, classified),
      { nodes, entity } = arrays.simplices[k];
    const labelAt = (at: number): number | undefined => ofEntity[entity[Math.floor(at / (k + 2))]];
    nodes.forEach((v, at) => labelAt(at) !== undefined && (labels[v] = 0));
    nodes.forEach((v, at) => (labels[v] ||= labelAt(at) ?? 0));
  }
  const nearest = labels.includes(MIXED) ? labelNear(set, strata, arrays, classified) : undefined;
  return arrays.origin.map((from, v) => (from >= 0 ? set.labels[from] : labels[v] === MIXED ? nearest!(v) : labels[v]));
}

/** For the entities that were remeshed, which the seams have cut finer. A seam of another set has no label. */
function labelsOfEntities(
  set: HeldSet,
  { levels }: Strata,
  k: number,
  { features }: ClassifiedMesh,
): (number | undefined)[] {
  const isRidges = k === levels.length - 3;
  const { nodes, entity } = isRidges ? features.ridges : k === levels.length - 2 ? features.facets : levels[k];
  const ofLine = new Map<string, number>();
  if (isRidges) {
    for (const seam of set.seams) ofLine.set(keyOf(seam), set.labels[seam[0]]);
    set.elements[0].forEach((label, e) => ofLine.set(keyOf(levels[0].nodes.subarray(2 * e, 2 * e + 2)), label));
  }
  const labels: (number | undefined)[] = [];
  entity.forEach((own, e) => {
    const label = isRidges ? ofLine.get(keyOf(nodes.subarray(2 * e, 2 * e + 2))) : set.elements[k][e];
    if (label !== undefined) labels[own] = (labels[own] ?? label) === label ? label : MIXED;
  });
  return labels;
}

/**
 * Where no border was kept, as inside a region: the label that has most of the weight in the old cell. Only vertices
 * of cells that are wholly in the set count, so that neither a wall nor a point spreads.
 */
function labelNear(
  set: HeldSet,
  { levels }: Strata,
  arrays: MeshArrays,
  { mesh }: ClassifiedMesh,
): (v: number) => number {
  const width = levels.length + 1,
    solid = new Int32Array(set.labels.length);
  mesh.cells.forEach((v, at) => (solid[v] ||= set.elements.at(-1)![Math.floor(at / width)]));
  const barycentric = new Barycentric(mesh);
  return (v) => {
    const cell = arrays.backgroundCell[v],
      labels = mesh.cells.slice(width * cell, width * (cell + 1)).map((corner) => solid[corner]);
    barycentric.weigh(cell, arrays.points, arrays.dim * v);
    const weightOf = (label: number): number =>
      labels.reduce((sum, each, i) => sum + (each === label ? barycentric.weights[i] : 0), 0);
    return labels.find((label) => weightOf(label) > 0.5) ?? 0;
  };
}
