// What a cut must leave as it is.
import { findFeatures } from '../../geometry/features.js';
import { matchPeriodic } from '../../geometry/periodic.js';
import { cellFinder } from '../../mesh/edit.js';
import { type CheckedMesh, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { partnersOf } from '../../mesh/partners.js';
import { cornerNodes, isSimplexKind } from '../../mesh/sides.js';
import { tagsNamed } from '../../mesh/tags.js';
import { type BoundaryPlan, featureSettings, frozenCellsOf } from '../classify.js';
import { markAll } from '../marks.js';
import { strataOf } from '../sets/extent.js';
import type { Restraints } from './warp.js';

/** `mesh` has the simplices of `given`. Its flat faces and straight lines are the entities, so no move changes its shape. */
export function restraintsOf(given: Mesh, mesh: CheckedMesh, plan: BoundaryPlan): Restraints {
  const features = findFeatures(mesh, featureSettings(given, { ...plan, mode: 'exact' }));
  const { required = {}, pointGroups = [], nodeSets = [], periodicLinks = [] } = given;
  const pairs = plan.periodic.map((pair) => tagsNamed('periodic', pair, mesh.facetTags, given.facetTagNames));
  const matches = matchPeriodic(mesh, pairs as [number, number][]).map(({ facets, image }) =>
    Int32Array.from([...new Set(facets)].flatMap((v) => [v, image[v]])),
  );
  const frozenTags = new Set(
    tagsNamed('frozenTags', plan.frozenTags, mesh.facetTags, given.facetTagNames, given.facetGroups),
  );
  const frozen = {
    cells: frozenCellsOf(given, plan.frozenRegions),
    facets: markAll(given.facets.tags.length, required.facets).map((mark, f) =>
      Number(mark === 1 || plan.mode === 'frozen' || frozenTags.has(given.facets.tags[f])),
    ),
    edges: given.edges && markAll(given.edges.tags.length, required.edges),
  };
  const isFixed = new Uint8Array(vertexCount(mesh));
  const tests = (['cells', 'facets', 'edges'] as const).flatMap((role) => {
    const marks = frozen[role];
    if (!marks?.includes(1)) return [];
    marks.forEach((mark, e) => mark && cornerNodes(given[role]!, e).forEach((v) => (isFixed[v] = 1)));
    const elementsWith = cellFinder({ ...given, cells: given[role]! });
    return [(a: number, b: number): boolean => elementsWith([a, b]).some((e) => marks[e])];
  });
  for (const { vertices } of [...pointGroups, ...nodeSets]) for (const v of vertices) isFixed[v] = 1;
  given.cells.kinds.forEach((kind, cell) => {
    if (!isSimplexKind(kind)) for (const v of cornerNodes(given.cells, cell)) isFixed[v] = 1;
  });
  return {
    strata: strataOf(mesh, features),
    partners: partnersOf([...matches, ...periodicLinks.map((link) => link.pairs)]),
    isFixed,
    isFrozen: (a, b) => tests.some((test) => test(a, b)),
  };
}
