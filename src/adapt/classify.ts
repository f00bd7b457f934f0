// From the plan, and the marks that a mesh carries, to what remeshing must keep.
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { elementHolding, elementsAroundVertices } from '../mesh/adjacency.js';
import { type CheckedMesh, type Mesh, vertexCount } from '../mesh/mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import { type TagName, tagsNamed } from '../mesh/tags.js';
import { type Features, type FeatureSettings, findFeatures } from '../geometry/features.js';
import { type ToleranceSettings, wallTolerances } from '../geometry/tolerance/tolerance.js';
import { findPeriodicFeatures, matchPeriodic, type PeriodicPair } from '../geometry/periodic.js';
import { buildBoundaryModel } from '../geometry/boundary-model.js';
import { modelVertices } from '../geometry/boundary-geometry.js';
import { flattenKept, keepWallsApart } from '../geometry/clearance.js';
import { findWalls } from '../geometry/pull-back.js';
import {
  type ClassifiedMesh,
  classifyVertices,
  type ConstrainedMesh,
  type Frozen,
  type SmoothBoundary,
} from '../geometry/classified-mesh.js';
import { localBounds, type LocalSize, localTolerances } from './local-sizes.js';
import { referenceOf } from './reference-mesh.js';
import { markAll } from './marks.js';
import { keyOf } from '../mesh/sides.js';

/** Two facets that each tilt by this share of the feature angle meet at less than it, so no false ridge appears. */
const TILT_SHARE = 0.45;
/**
 * The share of the feature angle that an edge of unit length may turn by, so that the next cycle still sees a curve. The
 * default tolerance is only that loose where the input was, and the longest edges are then held by the tilt.
 */
const TURN_SHARE = { stated: Math.SQRT2 / 3, byDefault: 0.8 };

export interface BoundaryPlan extends Omit<ToleranceSettings, 'local'> {
  mode: 'exact' | 'smooth' | 'frozen';
  localSizes?: LocalSize[];
  /** In degrees. */
  featureAngle: number;
  reference?: Mesh;
  frozenTags: TagName[];
  frozenRegions: TagName[];
  periodic: TagName[][];
  /** More that must stay, by its numbers in the prepared mesh: corners, ridges of two vertices each, and frozen facets. */
  held?: { corners: Int32Array; seams: Int32Array; facets: Int32Array };
}

/** Finds what each part of the mesh lies on, and what is frozen. `frozenCells` marks cells of the given mesh. */
export function classify(
  given: Mesh,
  prepared: Prepared,
  plan: BoundaryPlan,
  frozenCells: Uint8Array | undefined,
  context: Context,
): ClassifiedMesh {
  const { mesh } = prepared;
  const settings = featureSettings(given, plan);
  if (settings.lines) checkLines(settings.lines.nodes, mesh);
  const pairs = plan.periodic.map((pair) => tagsNamed('periodic', pair, mesh.facetTags, given.facetTagNames));
  const periodic = pairs.length > 0 ? matchPeriodic(mesh, pairs as [number, number][]) : undefined;
  const constrain = (settings: FeatureSettings, kept?: Uint8Array): ConstrainedMesh => {
    const features = periodic ? findPeriodicFeatures(mesh, periodic, settings) : findFeatures(mesh, settings);
    const frozen = frozenParts(given, prepared, features, plan, frozenCells);
    if (periodic) freezeBothSides(frozen, features, periodic, mesh.dim);
    const curved = settings.smooth ? smoothBoundary(given, prepared, features, plan, kept, context) : undefined;
    return { mesh, features, frozen, periodic, curved };
  };
  const bounds = localBounds(plan.localSizes ?? [], given, mesh);
  return classifyVertices({ ...keepWallsApart(constrain, settings, context), localBounds: bounds }, context);
}

export const featureSettings = (given: Mesh, { mode, featureAngle, held }: BoundaryPlan): FeatureSettings => ({
  smooth: mode === 'smooth',
  featureAngle,
  // A corner never moves, which is all that a required vertex asks.
  corners: Int32Array.from([...(given.corners ?? []), ...(given.required?.vertices ?? []), ...(held?.corners ?? [])]),
  lines: linesOf(given),
  seams: held?.seams,
});

function linesOf({ edges, ridges }: Mesh): FeatureSettings['lines'] {
  if (!edges) return undefined;
  const nodes = Int32Array.from(
    { length: 2 * edges.tags.length },
    (_, at) => edges.nodes[edges.offsets[at >> 1] + (at & 1)],
  );
  return { nodes, tags: edges.tags, ridge: markAll(edges.tags.length, ridges) };
}

function checkLines(nodes: Int32Array, mesh: CheckedMesh): void {
  const around = elementsAroundVertices(mesh.cells, mesh.dim + 1, vertexCount(mesh));
  for (let line = 0; 2 * line < nodes.length; line++) {
    const ends = nodes.subarray(2 * line, 2 * line + 2);
    if (ends[0] !== ends[1] && elementHolding(around, mesh.cells, mesh.dim + 1, ends) >= 0) continue;
    throw new InputError(
      'stray-edge',
      `Listed edge ${line}, with vertices ${ends.join(', ')} (counting from 0), is no edge of a cell.`,
    );
  }
}

/** Marks the given mesh's cells that are required, or lie in a frozen region. */
export function frozenCellsOf(
  { cells, cellTagNames, cellGroups, required }: Mesh,
  regions: TagName[],
): Uint8Array | undefined {
  if (regions.length === 0 && !required?.cells?.length) return undefined;
  // Points without cells are triangulated, and get the tag 0.
  const known = cells.tags.length > 0 ? cells.tags : Int32Array.of(0);
  const tags = new Set(tagsNamed('frozenRegions', regions, known, cellTagNames, cellGroups));
  return markAll(cells.tags.length, required?.cells).map((mark, cell) => (tags.has(cells.tags[cell]) ? 1 : mark));
}

function frozenParts(
  given: Mesh,
  { mesh, parentCell, facetOrigin }: Prepared,
  features: Features,
  plan: BoundaryPlan,
  frozenCells: Uint8Array | undefined,
): Frozen {
  const { required = {} } = given;
  const facetTags = new Set(
    tagsNamed('frozenTags', plan.frozenTags, mesh.facetTags, given.facetTagNames, given.facetGroups),
  );
  const where = (count: number, test: (index: number) => boolean): Uint8Array | undefined => {
    const marks = new Uint8Array(count).map((_, index) => Number(test(index)));
    return marks.includes(1) ? marks : undefined;
  };
  const requiredFacets = markAll(given.facets.tags.length, required.facets);
  const heldFacets = markAll(features.facets.entity.length, plan.held?.facets);
  const facets = where(
    features.facets.entity.length,
    (f) =>
      plan.mode === 'frozen' ||
      facetTags.has(mesh.facetTags[f]) ||
      requiredFacets[facetOrigin[f]] === 1 ||
      heldFacets[f] === 1,
  );
  const lines = linesOf(given)?.nodes;
  const requiredLines = new Set(
    Array.from(lines ? (required.edges ?? []) : [], (e) => keyOf(lines!.subarray(2 * e, 2 * e + 2))),
  );
  const ridges = where(requiredLines.size > 0 ? features.ridges.entity.length : 0, (r) =>
    requiredLines.has(keyOf(features.ridges.nodes.subarray(2 * r, 2 * r + 2))),
  );
  const cells = frozenCells && (parentCell ? Uint8Array.from(parentCell, (cell) => frozenCells[cell]) : frozenCells);
  return { facets, ridges, cells };
}

/** A frozen facet holds its periodic copy too. Frozen cells need nothing: a change that one side refuses is not made. */
function freezeBothSides({ facets }: Frozen, features: Features, pairs: PeriodicPair[], dim: number): void {
  if (!facets) return;
  const { nodes } = features.facets;
  const numbers = new Map(Array.from(facets, (_, f) => [keyOf(nodes.subarray(dim * f, dim * f + dim)), f]));
  for (const pair of pairs) {
    for (let at = 0; at < pair.facets.length; at += dim) {
      const facet = pair.facets.subarray(at, at + dim);
      const [one, other] = [facet, facet.map((v) => pair.image[v])].map((vertices) => numbers.get(keyOf(vertices))!);
      facets[one] = facets[other] = facets[one] | facets[other];
    }
  }
}

function smoothBoundary(
  given: Mesh,
  { mesh }: Prepared,
  features: Features,
  plan: BoundaryPlan,
  kept: Uint8Array | undefined,
  context: Context,
): SmoothBoundary | undefined {
  const { featureAngle } = plan;
  const shape = buildBoundaryModel(
    mesh,
    features,
    plan.reference && referenceOf(plan.reference, mesh.dim, context),
    featureAngle,
  );
  if (kept) flattenKept(shape, features, kept);
  if (shape.reference?.missed.length) {
    context.warn(
      'reference-incomplete',
      'The reference mesh does not cover every curved part of the boundary. The rest is rebuilt from the mesh itself.',
    );
  }
  if (!shape.curved.facets.includes(1) && !shape.curved.ridges.includes(1)) return undefined;
  const isStated = (plan.hausdorff ?? plan.hausdorffDistance) !== undefined;
  const local = localTolerances(plan.localSizes ?? [], given, mesh, features);
  return {
    shape,
    meshVertices: modelVertices(mesh, features).vertices,
    featureAngle,
    walls: findWalls(mesh, features, shape),
    tolerance: wallTolerances(shape, { ...plan, local }),
    unitTurn: ((isStated ? TURN_SHARE.stated : TURN_SHARE.byDefault) * featureAngle * Math.PI) / 180,
    tilt: (TILT_SHARE * featureAngle * Math.PI) / 180,
  };
}
