// From the options, and the marks that a mesh carries, to what remeshing must keep.
import { type Context, createContext } from '../../context.js';
import { InputError } from '../../errors.js';
import { elementHolding, elementsAroundVertices } from '../../mesh/adjacency.js';
import { noElements } from '../../mesh/elements.js';
import { type CheckedMesh, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { prepare, type Prepared } from '../../mesh/prepare.js';
import { distinctTags } from '../../mesh/sizes.js';
import { cellDimension, splitIntoSimplices } from '../../mesh/split.js';
import {
  DEFAULT_FEATURE_ANGLE,
  type Features,
  type FeatureSettings,
  findFeatures,
} from '../../remesh/boundary/features.js';
import { hausdorffDistances } from '../../remesh/boundary/hausdorff.js';
import { findPeriodicFeatures, matchPeriodic, type PeriodicPair } from '../../remesh/boundary/periodic.js';
import type { ReferenceMesh } from '../../remesh/boundary/reference.js';
import { buildShape } from '../../remesh/boundary/shape.js';
import type { CurvedSource } from '../../remesh/problem.js';
import { findWalls } from '../../remesh/constraints/pull-back.js';
import type { Frozen, Layout } from '../../remesh/start.js';
import { quote } from '../../words.js';
import type { Input } from '../operation.js';
import { isLayerKind } from './layers.js';
import { keyOf, markAll } from './marks.js';
import { type AdaptOptions, DEFAULT_HAUSDORFF } from './schema.js';

export function planLayout(input: Input, prepared: Prepared, options: AdaptOptions, context: Context): Layout {
  const { mesh } = prepared;
  const smooth = options.boundary === 'smooth';
  checkBoundaryOptions(input, options, context);
  const settings = {
    smooth,
    featureAngle: options.featureAngle,
    corners: cornersOf(input.mesh),
    lines: linesOf(input.mesh),
  };
  if (settings.lines) checkLines(settings.lines.nodes, mesh);
  const pairs = (options.periodic ?? []).map((pair) =>
    tagsNamed('periodic', pair, mesh.facetTags, input.mesh.facetTagNames),
  );
  const periodic = pairs.length > 0 ? matchPeriodic(mesh, pairs as [number, number][]) : undefined;
  const features = periodic ? findPeriodicFeatures(mesh, periodic, settings) : findFeatures(mesh, settings);
  const frozen = frozenParts(input.mesh, prepared, features, options);
  if (periodic) freezeBothSides(frozen, features, periodic, mesh.dim);
  return {
    mesh,
    features,
    frozen,
    periodic,
    curved: smooth ? curvedSource(input, prepared, features, options, context) : undefined,
  };
}

function checkBoundaryOptions({ reference }: Input, options: AdaptOptions, context: Context): void {
  if (options.hausdorff !== undefined && options.hausdorffDistance !== undefined) {
    throw new InputError('conflicting-options', 'Give option `hausdorff` or `hausdorffDistance`, not both.');
  }
  if (options.boundary === 'smooth') return;
  if (reference)
    throw new InputError('conflicting-options', 'A `reference` mesh needs option `boundary` to be `smooth`.');
  for (const name of ['hausdorff', 'hausdorffDistance', 'featureAngle'] as const) {
    if (options[name] !== undefined)
      context.warn('unused-option', `Option \`${name}\` has no effect unless \`boundary\` is \`smooth\`.`);
  }
}

function tagsNamed(
  option: string,
  given: (number | string)[],
  tags: Int32Array,
  names: Map<number, string> = new Map(),
): number[] {
  const known = given.length > 0 ? distinctTags(tags) : [];
  return given.map((tag) => {
    const found = known.find((one) => names.get(one) === tag) ?? known.find((one) => String(one) === String(tag));
    if (found !== undefined) return found;
    const list = known.slice(0, 20).map((one) => (names.has(one) ? `${one} (${quote(names.get(one))})` : one));
    throw new InputError(
      'unknown-tag',
      `Option \`${option}\` names tag ${quote(tag)}, but the mesh has only these: ${list.join(', ')}.`,
    );
  });
}

/** A corner never moves, which is all that a required vertex asks. */
const cornersOf = ({ corners = new Int32Array(0), required }: Mesh): Int32Array =>
  Int32Array.from([...corners, ...(required?.vertices ?? [])]);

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

function frozenParts(
  given: Mesh,
  { mesh, parentCell, facetOrigin }: Prepared,
  features: Features,
  options: AdaptOptions,
): Frozen {
  const { required = {} } = given;
  const facetTags = new Set(tagsNamed('frozenTags', options.frozenTags ?? [], mesh.facetTags, given.facetTagNames));
  const cellTags = new Set(tagsNamed('frozenRegions', options.frozenRegions ?? [], mesh.cellTags, given.cellTagNames));
  const where = (count: number, test: (index: number) => boolean): Uint8Array | undefined => {
    const marks = new Uint8Array(count).map((_, index) => Number(test(index)));
    return marks.includes(1) ? marks : undefined;
  };
  const requiredFacets = markAll(given.facets.tags.length, required.facets);
  const facets = where(
    features.facets.entity.length,
    (f) => options.boundary === 'frozen' || facetTags.has(mesh.facetTags[f]) || requiredFacets[facetOrigin[f]] === 1,
  );
  const lines = linesOf(given)?.nodes;
  const requiredLines = new Set(
    Array.from(lines ? (required.edges ?? []) : [], (e) => keyOf(lines!.subarray(2 * e, 2 * e + 2))),
  );
  const ridges = where(requiredLines.size > 0 ? features.ridges.entity.length : 0, (r) =>
    requiredLines.has(keyOf(features.ridges.nodes.subarray(2 * r, 2 * r + 2))),
  );
  if (cellTags.size === 0 && !required.cells?.length && !options.keepLayers) return { facets, ridges };
  const requiredCells = markAll(given.cells.tags.length, required.cells);
  const cells = where(mesh.cellTags.length, (cell) => {
    const parent = parentCell?.[cell] ?? cell;
    const isLayer = options.keepLayers === true && parentCell !== undefined && isLayerKind(given.cells.kinds[parent]);
    return cellTags.has(mesh.cellTags[cell]) || requiredCells[parent] === 1 || isLayer;
  });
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

function curvedSource(
  input: Input,
  { mesh }: Prepared,
  features: Features,
  options: AdaptOptions,
  context: Context,
): CurvedSource | undefined {
  const { featureAngle = DEFAULT_FEATURE_ANGLE, hausdorff = DEFAULT_HAUSDORFF } = options;
  const shape = buildShape(
    mesh,
    features,
    input.reference && referenceOf(input.reference, mesh.dim, context),
    featureAngle,
  );
  if (shape.reference?.missed.length) {
    context.warn(
      'reference-incomplete',
      'The reference mesh does not cover every curved part of the boundary. The rest is rebuilt from the mesh itself.',
    );
  }
  if (!shape.curved.facets.includes(1) && !shape.curved.ridges.includes(1)) return undefined;
  return {
    shape,
    walls: findWalls(mesh, features, shape),
    hausdorff: hausdorffDistances(mesh, features, (diagonal) => options.hausdorffDistance ?? hausdorff * diagonal),
    tilt: (0.45 * featureAngle * Math.PI) / 180,
  };
}

/** A reference may be a whole mesh, or the boundary alone as facets or as cells. */
function referenceOf(reference: Mesh, dim: number, context: Context): ReferenceMesh {
  if (reference.dim !== dim) {
    throw new InputError(
      'dimension-mismatch',
      `The reference mesh has ${reference.dim} coordinates a point, but the mesh has ${dim}.`,
    );
  }
  const hasCells = reference.cells.tags.length > 0;
  if (hasCells && cellDimension(reference) === dim) {
    return prepare(
      { mesh: reference, fields: new Map(), cellFields: new Map() },
      createContext({ limits: context.limits }),
    ).mesh;
  }
  const { points, cells, cellTags } = splitIntoSimplices({
    ...reference,
    cells: hasCells ? reference.cells : reference.facets,
    facets: noElements(),
  });
  if (cellTags.length === 0 || cells.length !== dim * cellTags.length) {
    throw new InputError(
      'no-cells',
      `The reference mesh has no ${dim === 2 ? 'lines' : 'triangles'} to describe the boundary with.`,
    );
  }
  return { dim: reference.dim, points, facets: cells, facetTags: cellTags };
}
