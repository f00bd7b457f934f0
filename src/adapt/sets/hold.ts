// Before remeshing: turns a mesh's points, node sets, point tags and periodic links into what the boundary must keep.
import { findFeatures } from '../../geometry/features.js';
import { placeOf } from '../../mesh/defects.js';
import { labelOf } from '../../mesh/groups.js';
import { type Mesh, type PeriodicLink, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import type { Context } from '../../runtime/context.js';
import { type BoundaryPlan, featureSettings } from '../classify.js';
import { type Extent, extentOfSet, type Strata, strataOf, type VertexSet } from './extent.js';
import { obeyLinks } from './links.js';
import { type Outline, outlineOf } from './outline.js';

export type HeldSet = VertexSet & Extent & Outline;

/** A mesh's sets in its own order, and the plan that keeps them. */
export interface HeldSets {
  boundary: BoundaryPlan;
  strata?: Strata;
  pointTags?: HeldSet;
  nodeSets: HeldSet[];
  links: { link: PeriodicLink; copies: HeldSet; sources: HeldSet }[];
}

/** Point tags that would pin more vertices than this share, and than a few, number the vertices and mark no places. */
const MAX_PINNED_SHARE = 0.1;
const FEW = 64;

export function holdSets(
  given: Mesh,
  { mesh, addedVertices }: Prepared,
  plan: BoundaryPlan,
  context: Context,
): HeldSets {
  const { pointTags, pointGroups = [], nodeSets = [], periodicLinks = [] } = given;
  const points = pointGroups.flatMap(({ vertices }) => [...vertices]);
  const pinned = alsoHolding(plan, points, [], []);
  if (!pointTags && nodeSets.length + periodicLinks.length === 0) return { boundary: pinned, nodeSets: [], links: [] };
  const strata = strataOf(mesh, findFeatures(mesh, featureSettings(given, pinned))),
    cellDim = strata.levels.length;
  const hold = (fill: (labels: Int32Array) => void, maxDim: number, isPointTags = false): HeldSet => {
    const labels = new Int32Array(vertexCount(mesh));
    fill(labels);
    labelAddedVertices(labels, addedVertices, strata);
    const extent = extentOfSet(strata, { labels, maxDim, isPointTags });
    return { labels, maxDim, ...extent, ...outlineOf(strata, labels, extent) };
  };
  const holdList = (vertices: Int32Array, maxDim: number): HeldSet =>
    hold((labels) => vertices.forEach((v) => (labels[v] = 1)), maxDim);
  // The tag of a single point does not spread.
  const fillTags = (labels: Int32Array): void => {
    labels.set(pointTags!);
    for (const v of points) labels[v] = 0;
  };
  const sets = {
    strata,
    pointTags: pointTags && hold(fillTags, cellDim, true),
    nodeSets: nodeSets.map(({ vertices }) => holdList(vertices, cellDim)),
    links: periodicLinks.map((link) => {
      const [copies, sources] = [0, 1].map((side) =>
        holdList(
          link.pairs.filter((_, k) => k % 2 === side),
          link.dimension,
        ),
      );
      return { link, copies, sources };
    }),
  };
  sets.nodeSets.forEach(({ lone }, k) => {
    if (lone.length <= 1) return;
    context.warn(
      'node-set-points',
      `Node set ${labelOf(nodeSets[k])} has vertices (${lone.length}, as at ${placeOf(mesh, [lone[0]])}) that span no ` +
        'listed line or face, wall or region. They are kept, but new vertices between them do not join the set.',
    );
  });
  const outlines = [...sets.nodeSets, ...sets.links.flatMap(({ copies, sources }) => [copies, sources])];
  const limit = Math.max(FEW, MAX_PINNED_SHARE * vertexCount(mesh));
  if (sets.pointTags && sets.pointTags.corners.length + sets.pointTags.seams.length <= limit)
    outlines.push(sets.pointTags);
  const { periodic, frozenFacets } = obeyLinks(given, mesh, sets.links, plan.periodic, context);
  const corners = outlines.flatMap((outline) => outline.corners),
    seams = outlines.flatMap((outline) => outline.seams.flat());
  return { ...sets, boundary: { ...alsoHolding(pinned, corners, seams, frozenFacets), periodic } };
}

function alsoHolding(plan: BoundaryPlan, corners: number[], seams: number[], facets: number[]): BoundaryPlan {
  if (corners.length + seams.length + facets.length === 0) return plan;
  const joined = (old: Iterable<number> = [], more: number[]): Int32Array => Int32Array.from([...old, ...more]);
  const { held } = plan;
  return {
    ...plan,
    held: {
      corners: joined(held?.corners, corners),
      seams: joined(held?.seams, seams),
      facets: joined(held?.facets, facets),
    },
  };
}

/** A vertex that splitting added is in a set if the corners round it are, those on its own entity first. */
function labelAddedVertices(labels: Int32Array, added: number[][], { dimOf }: Strata): void {
  added.forEach((corners, k) => {
    const v = labels.length - added.length + k,
      alike = corners.filter((corner) => dimOf[corner] === dimOf[v]);
    const [first, ...others] = (alike.length > 0 ? alike : corners).map((corner) => labels[corner]);
    labels[v] = others.every((label) => label === first) ? first : 0;
  });
}
